// The first stage (2), (3) as a program for javascript-lp-solver.
import { InputError } from "../numerics/errors";
import { dot } from "../numerics/statistics";
import { bestPoint, feasiblePoint, toFirstStage, type FirstStage, type Point } from "./first-stage";
import { SOLVER_MONEY } from "./highs";
import { buildModel, type Model } from "./model";
import { meanPiece } from "./pieces";
import { isRiskNeutral } from "./preference";
import { inline } from "./runner";
import { solveSmallProgram, type SmallProgram } from "./small-lp";
import type { Study } from "./study";

/** Maximises the affine function `values`. It borrows nothing. */
function firstStageProgram({ offers, study }: Model, values: Float64Array): SmallProgram {
  const constraints: Record<string, SmallProgram["constraints"][string]> = { budget: { equal: study.cash } };
  const variables: Record<string, Record<string, number>> = {
    cash: { wealth: values[offers.length], budget: 1 },
  };
  offers.forEach(({ id, held, limit, buyPrice, sellPrice }, j) => {
    const stock = `stock ${id}`;
    constraints[stock] = { equal: held };
    variables[`buy ${id}`] = { [stock]: -1, budget: buyPrice };
    variables[`sell ${id}`] = { [stock]: 1, budget: -sellPrice };
    variables[`hold ${id}`] = { [stock]: 1, wealth: values[j] };
    if (limit === Infinity) return;
    constraints[`limit ${id}`] = { max: limit };
    variables[`hold ${id}`][`limit ${id}`] = 1;
  });
  return { optimize: "wealth", opType: "max", constraints, variables };
}

/** The solver's tolerances are absolute, so it gets the program with its money rescaled. */
async function optimalPoint(model: Model, program: SmallProgram): Promise<Point> {
  // A power of two changes no digit.
  const unit = 2 ** Math.round(Math.log2(model.size / SOLVER_MONEY));
  const constraints = Object.entries(program.constraints).map(([row, bounds]) => [
    row,
    Object.fromEntries(Object.entries(bounds).map(([side, amount]) => [side, amount / unit])),
  ]);
  const { values } = await solveSmallProgram({ ...program, constraints: Object.fromEntries(constraints) });
  return feasiblePoint(
    model,
    model.offers.map(({ id }) => values[`hold ${id}`] * unit),
  );
}

/**
 * Form (12) in the open, for a risk-neutral study with nothing to pay out. The backward recursion values
 * each holding, and javascript-lp-solver solves the `program` (2), (3) that is left.
 */
export async function solveFirstStage(study: Study): Promise<{
  readonly program: SmallProgram;
  readonly expectedWealth: number;
  readonly firstStage: FirstStage;
}> {
  const model = buildModel(study);
  if (!model.linearRecourse || !isRiskNeutral(study)) {
    throw new InputError(
      "Form (12) is one small linear program only with linear utility and without liabilities, CVaR or " +
        "first-stage borrowing. Use solve for this study.",
    );
  }
  const values = await meanPiece(model, inline);
  const program = firstStageProgram(model, values);
  const point = await optimalPoint(model, program);
  const [expectedWealth, exact] = [dot(values, point), dot(values, bestPoint(model, values))];
  if (exact - expectedWealth > 1e-7 * model.size) {
    throw new InputError(
      `javascript-lp-solver stopped at ${expectedWealth}, below the optimum ${exact}. Use solve.`,
    );
  }
  return { program, expectedWealth, firstStage: toFirstStage(model, point) };
}
