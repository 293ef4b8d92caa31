import { dot } from "../numerics/statistics";
import { toPoint, type FirstStage } from "./first-stage";
import { requireStorable } from "./limits";
import { buildModel, loadScenario, type Model } from "./model";
import { allWealth } from "./pieces";
import { assess, probabilitiesOf, utilityAt } from "./preference";
import { inline, type Runner } from "./runner";
import type { Scenario } from "./scenario";
import type { Study } from "./study";

/** A strategy's final wealth in each scenario, and what the study's objective makes of it. */
export interface Outcome {
  readonly objective: number;
  readonly certaintyEquivalent: number;
  readonly expectedWealth: number;
  readonly wealth: readonly number[];
  readonly probabilities: readonly number[];
}

function outcomeOf(model: Model, wealth: Float64Array): Outcome {
  const probabilities = probabilitiesOf(model.bed);
  const { value } = assess(model.study, wealth, probabilities);
  return {
    objective: utilityAt(model.study, value),
    certaintyEquivalent: value,
    expectedWealth: dot(probabilities, wealth),
    wealth: Array.from(wealth),
    probabilities: Array.from(probabilities),
  };
}

/** The objective of (12) at a fixed first stage. */
export async function evaluateModel(
  model: Model,
  firstStage: FirstStage,
  runner: Runner = inline,
): Promise<Outcome> {
  return outcomeOf(model, await allWealth(model, runner, toPoint(model, firstStage)));
}

function wealthWithoutTrading({ offers, study }: Model, scenario: Scenario): number {
  let balance = study.cash;
  for (let t = 1; t <= scenario.horizon; t++) {
    balance *= balance < 0 ? scenario.borrowingGrowth(t - 1) : scenario.lendingGrowth(t - 1);
    balance -= scenario.outflows[t];
    for (let j = 0; j < offers.length; j++) balance += offers[j].held * scenario.flow(j, t);
  }
  const bonds = offers.reduce(
    (total, { held }, j) => total + held * scenario.sellPrice(j, scenario.horizon),
    0,
  );
  return bonds + (balance < 0 ? scenario.penalty * balance : balance);
}

export function buyAndHoldWealth(model: Model): Float64Array {
  requireStorable(model.bed.count, 4, "A wealth distribution");
  return new Float64Array(model.bed.count).map((_, index) =>
    wealthWithoutTrading(model, loadScenario(model, index)),
  );
}

/** No trade at any step: coupons are lent, and liabilities are met from cash, then by borrowing. */
export function buyAndHold(study: Study): Outcome {
  const model = buildModel(study);
  return outcomeOf(model, buyAndHoldWealth(model));
}
