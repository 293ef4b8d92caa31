import type { Highs, Model as HighsModel } from "highs";
import { dot } from "../numerics/statistics";
import { bestPoint, feasiblePoint, pointLength, type Point } from "./first-stage";
import { runHighs, SOLVER_MONEY } from "./highs";
import type { Model } from "./model";

/** The master program of the L-shaped method: maximise θ over (2), (3) and the cuts found so far. */
export class Master {
  private readonly program: HighsModel;
  private readonly cuts: { readonly piece: Float64Array; readonly boundsObjective: boolean }[] = [];
  /** Money for each unit in the program. */
  private readonly unit: number;

  /** The columns are the purchases, the sales, cash, debt and θ. */
  constructor(
    private readonly highs: Highs,
    private readonly model: Model,
  ) {
    const { offers, study } = model;
    const unit = (this.unit = model.size / SOLVER_MONEY);
    const program = (this.program = highs.createModel());
    program.options.set({
      output_flag: false,
      presolve: "off",
      primal_feasibility_tolerance: 1e-9,
      dual_feasibility_tolerance: 1e-10,
      small_matrix_value: 1e-12,
    });
    const lower = [
      ...offers.map(() => 0),
      ...offers.map(({ held, limit }) => Math.max(held - limit, 0)),
      0,
      0,
    ];
    const upper = [
      ...offers.map(({ held, limit }) => Math.max(limit - held, 0)),
      ...offers.map(({ held }) => held),
    ];
    program.addVars(
      [...lower, -Infinity].map((bound) => bound / unit),
      [...upper, Infinity, study.borrowingLimit ?? 0, Infinity].map((bound) => bound / unit),
    );
    program.changeColCost(lower.length, -1);
    const budget = [
      ...offers.map(({ buyPrice }) => buyPrice),
      ...offers.map(({ sellPrice }) => -sellPrice),
      1,
      -1,
    ];
    this.addRow(study.cash, study.cash, budget);
  }

  /** θ ≤ piece. */
  addOptimalityCut(piece: Float64Array): void {
    this.addCut(piece, true);
  }

  /** 0 ≤ piece. */
  addFeasibilityCut(piece: Float64Array): void {
    this.addCut(piece, false);
  }

  /**
   * The best point under the cuts, and a bound on the optimum; nothing if HiGHS fails. The bound is the
   * exact maximum of the cuts mixed by their duals, so it holds whatever HiGHS's tolerances let through.
   */
  solve(): { point: Point; upperBound: number } | undefined {
    const { model, program } = this;
    if (runHighs(this.highs, program) !== "optimal") return undefined;
    const { colValue, rowDual } = program.getSolution();
    const count = model.offers.length;
    const holdings = model.offers.map(
      ({ held }, j) => held + (colValue[j] - colValue[count + j]) * this.unit,
    );
    const mixed = new Float64Array(pointLength(model));
    let total = 0;
    this.cuts.forEach(({ piece, boundsObjective }, cut) => {
      const weight = Math.abs(rowDual[cut + 1]);
      piece.forEach((value, slot) => (mixed[slot] += weight * value));
      if (boundsObjective) total += weight;
    });
    return { point: feasiblePoint(model, holdings), upperBound: dot(mixed, bestPoint(model, mixed)) / total };
  }

  dispose(): void {
    this.program.dispose();
  }

  private addCut(piece: Float64Array, boundsObjective: boolean): void {
    const held = this.model.offers.map((offer) => offer.held);
    const slopes = [...piece.subarray(0, held.length)];
    const [cash, debt, constant] = piece.subarray(held.length);
    const row = [...slopes, ...slopes.map((slope) => -slope), cash, debt, boundsObjective ? -1 : 0];
    this.addRow(-constant - dot(held, slopes), Infinity, row);
    this.cuts.push({ piece, boundsObjective });
  }

  private addRow(lower: number, upper: number, row: readonly number[]): void {
    const indices = [...row.keys()].filter((column) => Math.abs(row[column]) > 1e-12);
    const values = indices.map((column) => row[column]);
    this.program.addRow(lower / this.unit, upper / this.unit, { indices, values });
  }
}
