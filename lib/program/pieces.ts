import { InputError } from "../numerics/errors";
import { dot } from "../numerics/statistics";
import { pointLength, type Point } from "./first-stage";
import { requireStorable } from "./limits";
import { loadScenario, type Model } from "./model";
import { backwardRecursion, emptyDuals, type Duals } from "./recursion";
import { chunks, type Chunk, type Runner, type Task } from "./runner";
import type { Scenario } from "./scenario";
import { Subproblem } from "./subproblem";

// Final wealth in a scenario is the least of finitely many affine functions of the first stage: its pieces.
// The piece that is least at a point gives the wealth there, its slopes, and a bound everywhere else.

/** Writes the piece that the marginal values define. */
function writePiece(scenario: Scenario, { cash, bonds }: Duals, piece: Float64Array, at: number): void {
  const { bondCount, horizon, outflows } = scenario;
  for (let j = 0; j < bondCount; j++) piece[at + j] = bonds[j];
  piece[at + bondCount] = cash[1] * scenario.lendingGrowth(0);
  piece[at + bondCount + 1] = -cash[1] * scenario.borrowingGrowth(0);
  let constant = 0;
  for (let t = 1; t <= horizon; t++) constant -= cash[t] * outflows[t];
  piece[at + bondCount + 2] = constant;
}

/** Whether the single piece of a linear recourse is right at this point. Debt is a liability. */
function isLinearAt(model: Model, point: Point | undefined): boolean {
  return model.linearRecourse && !(point && point[model.offers.length + 1] > 0);
}

/** Every scenario's piece at a point, one after another. A linear recourse needs no point. */
function piecesOf(model: Model, { from, to }: Chunk, point: Point | undefined): Float64Array {
  const length = pointLength(model);
  const linear = isLinearAt(model, point);
  // Holding some of everything makes a linear recourse show all of its slopes.
  const everything = new Float64Array(length).fill(model.size / length, 0, length - 2);
  const duals = emptyDuals(model.scenario);
  const pieces = new Float64Array((to - from) * length);
  for (let index = from; index < to; index++) {
    const scenario = loadScenario(model, index);
    if (!linear || !backwardRecursion(scenario, duals)) {
      new Subproblem(scenario, linear ? everything : point!, model.size).solve(duals);
    }
    const at = (index - from) * length;
    writePiece(scenario, duals, pieces, at);
    let total = 0;
    for (let slot = at; slot < at + length; slot++) total += pieces[slot];
    if (!Number.isFinite(total)) {
      throw new InputError(
        `Prices or wealth overflow in scenario ${index}. Rates are per step, as decimals.`,
      );
    }
  }
  return pieces;
}

/** Σ weight(s)·piece(s). */
export function combinePieces(
  pieces: Float64Array,
  length: number,
  weight: (row: number) => number,
): Float64Array {
  const total = new Float64Array(length);
  for (let row = 0, at = 0; at < pieces.length; row++) {
    const share = weight(row);
    for (let slot = 0; slot < length; slot++) total[slot] += share * pieces[at++];
  }
  return total;
}

/** The value of each piece at a point. */
export function wealthAt(pieces: Float64Array, point: Point): Float64Array {
  const wealth = new Float64Array(pieces.length / point.length);
  for (let row = 0, at = 0; row < wealth.length; row++) {
    let total = 0;
    for (let slot = 0; slot < point.length; slot++) total += pieces[at++] * point[slot];
    wealth[row] = total;
  }
  return wealth;
}

type ChunkAt = Chunk & { readonly point?: Point };

export const piecesTask: Task<ChunkAt, Float64Array> = {
  name: "pieces",
  run: (model, chunk) => piecesOf(model, chunk, chunk.point),
};

export const meanPieceTask: Task<ChunkAt, Float64Array> = {
  name: "meanPiece",
  run: (model, chunk) =>
    combinePieces(piecesOf(model, chunk, chunk.point), pointLength(model), (row) =>
      model.bed.probability(chunk.from + row),
    ),
};

export const wealthTask: Task<Required<ChunkAt>, Float64Array> = {
  name: "wealth",
  run: (model, chunk) => wealthAt(piecesOf(model, chunk, chunk.point), chunk.point),
};

/** Chunks of a few milliseconds each. */
function scenarioChunks<At extends Point | undefined>(model: Model, point: At): (Chunk & { point: At })[] {
  const work = pointLength(model) * model.study.horizon * (isLinearAt(model, point) ? 1 : 32);
  return chunks(model.bed.count, 1e6 / work).map((chunk) => ({ ...chunk, point }));
}

export async function allPieces(model: Model, runner: Runner, point?: Point): Promise<Float64Array> {
  const length = pointLength(model);
  requireStorable(model.bed.count, length, "A risk-averse objective");
  const pieces = new Float64Array(model.bed.count * length);
  await runner.each(piecesTask, model, scenarioChunks(model, point), (part, { from }) => {
    pieces.set(part, from * length);
  });
  return pieces;
}

/** The expected piece. The scenarios stream through, so memory does not grow with their number. */
export async function meanPiece(model: Model, runner: Runner, point?: Point): Promise<Float64Array> {
  const mean = new Float64Array(pointLength(model));
  await runner.each(meanPieceTask, model, scenarioChunks(model, point), (part) => {
    part.forEach((value, slot) => (mean[slot] += value));
  });
  return mean;
}

/** The most final wealth that each scenario can reach from a point: W in (12). */
export async function allWealth(model: Model, runner: Runner, point: Point): Promise<Float64Array> {
  requireStorable(model.bed.count, 4, "A wealth distribution");
  const wealth = new Float64Array(model.bed.count);
  await runner.each(wealthTask, model, scenarioChunks(model, point), (part, { from }) =>
    wealth.set(part, from),
  );
  return wealth;
}

export function wealthOf(scenario: Scenario, duals: Duals, point: Point): number {
  const piece = new Float64Array(point.length);
  writePiece(scenario, duals, piece, 0);
  return dot(piece, point);
}
