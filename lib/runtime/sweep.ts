import { errorAt, type SweepCase } from "../analysis/sweep";
import { LatticeError } from "../lattice/errors";
import { InputError } from "../numerics/errors";
import { dot } from "../numerics/statistics";
import { buyAndHoldWealth } from "../program/evaluate";
import { buildModel, type Model } from "../program/model";
import { probabilitiesOf } from "../program/preference";
import type { Task } from "../program/runner";
import { solveModel, type Solution } from "../program/solve";
import { withRunner, type RunOptions } from "./session";

/** A case with its answer, or with the reason why no lattice fits it. */
export type SweepPoint = SweepCase &
  (
    | {
        readonly solution: Solution;
        /** Expected final wealth without trading. */
        readonly buyAndHold: number;
        readonly failure?: undefined;
      }
    | { readonly solution?: undefined; readonly buyAndHold?: undefined; readonly failure: LatticeError }
  );

async function solveCase(given: SweepCase, options: RunOptions): Promise<SweepPoint> {
  try {
    const model = buildModel(given.study);
    const quiet = { ...options, progress: false };
    const solution = await withRunner("Sweeping", quiet, (runner) => solveModel(model, {}, runner));
    return { ...given, solution, buyAndHold: dot(probabilitiesOf(model.bed), buyAndHoldWealth(model)) };
  } catch (error) {
    if (error instanceof LatticeError) return { ...given, failure: error };
    throw errorAt(given.values, error);
  }
}

function firstModel(cases: readonly SweepCase[]): Model {
  let first: unknown;
  for (const { study, values } of cases) {
    try {
      return buildModel(study);
    } catch (error) {
      if (!(error instanceof LatticeError)) throw errorAt(values, error);
      first ??= errorAt(values, error);
    }
  }
  throw new InputError(`No point of the sweep has a lattice. ${(first as Error).message}`);
}

/** Solves the cases in turn under one progress bar. A large case spreads over the threads by itself. */
export async function solveCases(cases: readonly SweepCase[], options: RunOptions): Promise<SweepPoint[]> {
  const task: Task<SweepCase, SweepPoint> = { name: "sweep", run: (_, given) => solveCase(given, options) };
  const points: SweepPoint[] = [];
  await withRunner("Sweeping", { ...options, threads: 1 }, (runner) =>
    runner.each(task, firstModel(cases), cases, (point) => points.push(point)),
  );
  return points;
}
