import { InputError, requireBetween } from "../../numerics/errors";
import { linspace } from "../../numerics/statistics";
import { toPoint, type FirstStage } from "../../program/first-stage";
import { buildModel, type Model } from "../../program/model";
import { inline, type Runner } from "../../program/runner";
import { solveModel, type Solution } from "../../program/solve";
import type { Study } from "../../program/study";
import { distributionAt, expectedScore, scoreOf } from "./expectation";
import { pooledStudy } from "./pool";

const SCENARIO_KEYS = [
  "scenarios",
  "curve",
  "volatility",
  "lattice",
  "liabilities",
  "terminalPenalty",
] as const;

/** The keys of a study that change to give the distribution Q. The first stage's constraints stay. */
export type Alternative = Partial<Pick<Study, (typeof SCENARIO_KEYS)[number]>>;

export interface ContaminationOptions {
  /** The λ, from 0 to 1, at which the pooled program is solved: 0, 0.1, … 1 unless given. */
  readonly weights?: readonly number[];
}

/** The pooled program at one λ. All but the certainty equivalent are in expected utility. */
export interface ContaminationPoint {
  readonly weight: number;
  /** φ(λ). */
  readonly value: number;
  /** The left side of (14): what the decision for P is worth. */
  readonly lower: number;
  /** The same bound from the other end: what the decision for Q is worth. */
  readonly reverseLower: number;
  /** The right side of (14). */
  readonly upper: number;
  readonly certaintyEquivalent: number;
  readonly firstStage: FirstStage;
}

export interface Contamination {
  /** The program for P alone; its objective is φ(P). */
  readonly original: Solution;
  /** The program for Q alone. */
  readonly alternative: Solution;
  /**
   * (13), and (21) where Q comes from another volatility curve: φ′(0⁺) of the pooled program if the decision
   * for P is unique, and else a lower bound. −Infinity if Q takes that decision out of the utility's domain.
   */
  readonly derivative: number;
  readonly points: readonly ContaminationPoint[];
}

const MAX_WEIGHTS: number = 1001;

function alternativeModel({ study }: Model, alternative: Alternative): Model {
  for (const [key, value] of Object.entries(alternative)) {
    const same = JSON.stringify(value) === JSON.stringify(study[key as keyof Study]);
    if (same || (SCENARIO_KEYS as readonly string[]).includes(key)) continue;
    throw new InputError(`The alternative changes "${key}"; it may change only ${SCENARIO_KEYS.join(", ")}.`);
  }
  const changed = { ...study, ...alternative };
  if (changed.scenarios?.kind === "paths" && !alternative.scenarios) {
    const idle = (["curve", "volatility", "lattice"] as const).find((key) => key in alternative);
    if (idle)
      throw new InputError(`The scenarios are given as paths, so another ${idle} cannot change them.`);
  }
  return buildModel(changed);
}

function requireWeight(weight: number): void {
  requireBetween("A weight λ", weight, 0, 1);
}

function mixture(original: Model, alternative: Model, weight: number): Study {
  const parts = [
    { model: original, weight: 1 - weight },
    { model: alternative, weight },
  ];
  return pooledStudy(parts.filter((part) => part.weight > 0));
}

/** The study on P_λ = (1 − λ)P + λQ: both beds' scenarios, written out with their new probabilities. */
export function contaminatedStudy(study: Study, alternative: Alternative, weight: number): Study {
  requireWeight(weight);
  const model = buildModel(study);
  return mixture(model, alternativeModel(model, alternative), weight);
}

/** The expected utility, in the scenarios of `other`, of the decision that is optimal for `own`. */
async function valueElsewhere(own: Model, solution: Solution, other: Model, runner: Runner): Promise<number> {
  const point = toPoint(own, solution.firstStage);
  const score = scoreOf(own.study, await distributionAt(own, runner, point));
  return expectedScore(score, await distributionAt(other, runner, point));
}

/** (1 − λ)·start + λ·end, where an end that has no weight may be infinite. */
function between(start: number, end: number, weight: number): number {
  return weight === 0 ? start : weight === 1 ? end : (1 - weight) * start + weight * end;
}

export async function contaminateModel(
  model: Model,
  changes: Alternative,
  { weights = linspace(0, 1, 11) }: ContaminationOptions = {},
  runner: Runner = inline,
): Promise<Contamination> {
  if (weights.length > MAX_WEIGHTS) {
    throw new InputError(`The limit is ${MAX_WEIGHTS} weights; got ${weights.length}.`);
  }
  weights.forEach(requireWeight);
  const other = alternativeModel(model, changes);
  const original = await solveModel(model, {}, runner);
  const alternative = await solveModel(other, {}, runner);
  const originalUnderQ = await valueElsewhere(model, original, other, runner);
  const alternativeUnderP = await valueElsewhere(other, alternative, model, runner);

  const points: ContaminationPoint[] = [];
  for (const weight of weights) {
    runner.note(`λ = ${weight.toPrecision(3)}`);
    const end = weight === 0 ? original : weight === 1 ? alternative : undefined;
    const pooled = end ?? (await solveModel(buildModel(mixture(model, other, weight)), {}, runner));
    points.push({
      weight,
      value: pooled.objective,
      lower: between(original.objective, originalUnderQ, weight),
      reverseLower: between(alternativeUnderP, alternative.objective, weight),
      upper: between(original.objective, alternative.objective, weight),
      certaintyEquivalent: pooled.certaintyEquivalent,
      firstStage: pooled.firstStage,
    });
  }
  return { original, alternative, derivative: originalUnderQ - original.objective, points };
}
