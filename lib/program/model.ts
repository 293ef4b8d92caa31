import { accruedInterest } from "../bonds/bond";
import { latticeFromCurves } from "../lattice/calibrate";
import type { Lattice } from "../lattice/lattice";
import { InputError } from "../numerics/errors";
import { sum } from "../numerics/statistics";
import { latticeBed, pathBed, type Bed } from "../scenarios/bed";
import { scheduleOf, stepOf, type Schedule } from "../scenarios/schedule";
import { Scenario } from "./scenario";
import type { Position, Study } from "./study";
import { validateStudy } from "./validate";

/** A bond as the first stage sees it. Prices are per unit of face value. */
export interface Offer {
  readonly id: string;
  /** b_j. */
  readonly held: number;
  /** ξ_j0. */
  readonly sellPrice: number;
  /** ζ_j0. */
  readonly buyPrice: number;
  /** The most that may be held after trading; Infinity without a limit. */
  readonly limit: number;
}

/** A checked study, in the form that the solvers use. */
export interface Model {
  readonly study: Study;
  readonly offers: readonly Offer[];
  readonly bed: Bed;
  /** Scratch space that holds one scenario at a time: see `loadScenario`. */
  readonly scenario: Scenario;
  /** All the money in the study, added up: what tolerances are relative to. */
  readonly size: number;
  /** Nothing must be paid out after the first stage, so final wealth is linear in the decision. */
  readonly linearRecourse: boolean;
}

/** Per 100, with accrued interest. */
export function dirtyPriceOf(bond: Position, date: string): number {
  return bond.dirtyPrice ?? bond.cleanPrice! + accruedInterest(bond, date);
}

/** Cash plus the holdings at their dirty prices, before any cost of selling. */
export function marketValue(study: Study): number {
  const value =
    study.cash + sum(study.bonds.map((bond) => (bond.face * dirtyPriceOf(bond, study.date)) / 100));
  // Validation names the key at fault, but is too slow for every call on a study that lists its paths.
  if (!Number.isFinite(value)) validateStudy(study);
  return value;
}

/** What one trade loses against the price, per unit of face value. */
function frictionOf(bond: Position, study: Study): number {
  return ((study.transactionCost ?? 0) + (bond.bidAskSpread ?? study.bidAskSpread ?? 0) / 2) / 100;
}

function offersOf(study: Study): Offer[] {
  const valueLimit = study.positionLimit === undefined ? Infinity : study.positionLimit * marketValue(study);
  return study.bonds.map((bond) => {
    const price = dirtyPriceOf(bond, study.date) / 100;
    const friction = frictionOf(bond, study);
    return {
      id: bond.id,
      held: bond.face,
      sellPrice: Math.max(price - friction, 0),
      buyPrice: price + friction,
      limit: Math.min(bond.maxFace ?? Infinity, valueLimit / price),
    };
  });
}

export function latticeOf({ curve, volatility, lattice, stepsPerYear }: Study): Lattice {
  if (!curve || !volatility || !lattice) {
    throw new InputError("The study has no lattice: that needs the keys curve, volatility and lattice.");
  }
  return latticeFromCurves(curve, volatility, { ...lattice, stepYears: 1 / stepsPerYear });
}

export function buildModel(input: Study): Model {
  const study = validateStudy(input);
  const { scenarios, horizon } = study;
  const bed =
    scenarios.kind === "paths" ? pathBed(scenarios) : latticeBed(latticeOf(study), scenarios, horizon);
  return modelOn(study, bed);
}

/** A study that is known to be valid, on any bed. Worker threads know only the study's own bed. */
export function modelOn(
  study: Study,
  bed: Bed,
  schedules: readonly Schedule[] = study.bonds.map((bond) => scheduleOf(bond, study)),
): Model {
  const { horizon, bonds, borrowingLimit = 0, liabilities = [] } = study;
  const amounts = liabilities.map(({ amount }) => [amount].flat());
  const largest = amounts.map((list) => list.reduce((most, amount) => Math.max(most, Math.abs(amount)), 0));
  return {
    study,
    offers: offersOf(study),
    bed,
    scenario: new Scenario({
      schedules,
      frictions: bonds.map((bond) => frictionOf(bond, study)),
      liabilities: liabilities.map(({ date, amount }) => ({ step: stepOf(study, date), amount })),
      horizon,
      steps: bed.steps,
      lendingSpread: study.lendingSpread ?? 0,
      borrowingSpread: study.borrowingSpread ?? 0,
      terminalPenalty: study.terminalPenalty ?? 1,
    }),
    size: marketValue(study) + borrowingLimit + sum(largest) || 1,
    linearRecourse: borrowingLimit === 0 && amounts.every((list) => list.every((amount) => amount <= 0)),
  };
}

/** The coefficients of one scenario. They last until the model's next scenario is loaded. */
export function loadScenario(model: Model, index: number): Scenario {
  model.scenario.load(model.bed, index);
  return model.scenario;
}
