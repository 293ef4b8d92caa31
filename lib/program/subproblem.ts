import { Basis, type Column } from "../numerics/basis";
import { InputError } from "../numerics/errors";
import type { Point } from "./first-stage";
import type { Duals } from "./recursion";
import type { Scenario } from "./scenario";

/** One way to move money through time. A trip holds a bond from one step to a later one, and sells it. */
export type Activity = Column &
  (
    | { readonly kind: "lend" | "borrow"; readonly step: number }
    /** From step 0, it uses up a first-stage holding instead of cash. */
    | { readonly kind: "trip"; readonly bond: number; readonly from: number; readonly to: number }
  );

/** Final wealth gained for each unit of money, below which an activity is not worth a pivot. */
const NEGLIGIBLE_PROFIT: number = 1e-12;

/**
 * The recourse (8)–(11) for any liabilities, as a program with one row for the cash of each step and one
 * for each bond held. Its columns are loans and trips. Given the cash values π, one backward pass through
 * each bond finds its best trip, so the columns are never listed.
 */
export class Subproblem {
  /** Row of each bond that is held, after the rows 0…T₀ − 1 of the steps 1…T₀; −1 for the others. */
  private readonly bondRows: number[];
  private readonly basis: Basis<Activity>;

  /** `size` is the money at stake, for tolerances. */
  constructor(
    private readonly scenario: Scenario,
    point: Point,
    private readonly size: number,
  ) {
    const { horizon, bondCount, outflows } = scenario;
    const rightSide: number[] = [];
    for (let t = 1; t <= horizon; t++) rightSide.push(-outflows[t]);
    rightSide[0] += point[bondCount] * scenario.lendingGrowth(0);
    rightSide[0] -= point[bondCount + 1] * scenario.borrowingGrowth(0);
    this.bondRows = [];
    for (let j = 0; j < bondCount; j++) this.bondRows.push(point[j] > 0 ? rightSide.push(point[j]) - 1 : -1);
    this.basis = new Basis(new Float64Array(rightSide), this.buyAndHold(rightSide), 1e-13 * size);
  }

  /** Solves the program and writes its marginal values. */
  solve(duals: Duals): void {
    const { basis } = this;
    for (let pivots = 0; pivots < 1000 * basis.duals.length; pivots++) {
      const entering = this.mostProfitable(duals);
      if (!entering) {
        if (basis.residual() <= 1e-9 * this.size) return;
        break;
      }
      if (!basis.enter(entering)) break;
    }
    throw new InputError(
      "A scenario's rebalancing could not be solved to full accuracy. Check its rates and prices for " +
        "extreme values, or use the method extensive.",
    );
  }

  /** The activities of the solution, with their amounts. */
  activities(): { activity: Activity; amount: number }[] {
    const amounts = this.basis.solution();
    return this.basis.columns.map((activity, position) => ({ activity, amount: amounts[position] }));
  }

  /** A feasible start: keep every bond, and lend or borrow the running balance. */
  private buyAndHold(rightSide: readonly number[]): Activity[] {
    const { scenario, bondRows } = this;
    const income = rightSide.slice(0, scenario.horizon);
    const trips: Activity[] = [];
    bondRows.forEach((row, bond) => {
      if (row < 0) return;
      const trip = this.trip(bond, 0, scenario.horizon);
      trip.rows.forEach((at, entry) => {
        if (at !== row) income[at] -= trip.values[entry] * rightSide[row];
      });
      trips.push(trip);
    });
    let balance = 0;
    const loans = income.map((amount, row) => {
      balance =
        amount + balance * (balance < 0 ? scenario.borrowingGrowth(row) : scenario.lendingGrowth(row));
      return this.loan(balance < 0 ? "borrow" : "lend", row + 1);
    });
    return loans.concat(trips);
  }

  private loan(kind: "lend" | "borrow", step: number): Activity {
    const { scenario } = this;
    const sign = kind === "lend" ? 1 : -1;
    if (step === scenario.horizon) {
      return { kind, step, rows: [step - 1], values: [sign], objective: sign > 0 ? 1 : -scenario.penalty };
    }
    const growth = sign > 0 ? scenario.lendingGrowth(step) : scenario.borrowingGrowth(step);
    return { kind, step, rows: [step - 1, step], values: [sign, -sign * growth], objective: 0 };
  }

  private trip(bond: number, from: number, to: number): Activity {
    const { scenario } = this;
    const rows = [from === 0 ? this.bondRows[bond] : from - 1, to - 1];
    const values = [from === 0 ? 1 : scenario.buyPrice(bond, from), -scenario.sellPrice(bond, to)];
    for (let t = from + 1; t <= to; t++) {
      if (scenario.flow(bond, t) === 0) continue;
      rows.push(t - 1);
      values.push(-scenario.flow(bond, t));
    }
    return { kind: "trip", bond, from, to, rows, values, objective: 0 };
  }

  /** The activity that gains most at the basis's cash values, if any does. Writes those values. */
  private mostProfitable({ cash, bonds }: Duals): Activity | undefined {
    const { scenario, basis, bondRows } = this;
    const { horizon, bondCount } = scenario;
    for (let t = 1; t <= horizon; t++) cash[t] = basis.duals[t - 1];
    let best = NEGLIGIBLE_PROFIT * Math.max(1, Math.abs(cash[1]), Math.abs(cash[horizon]));
    let loan: ["lend" | "borrow", number] | undefined;
    for (let t = 1; t <= horizon; t++) {
      const lend = (t < horizon ? scenario.lendingGrowth(t) * cash[t + 1] : 1) - cash[t];
      const borrow = cash[t] - (t < horizon ? scenario.borrowingGrowth(t) * cash[t + 1] : scenario.penalty);
      if (Math.max(lend, borrow) <= best) continue;
      best = Math.max(lend, borrow);
      loan = [lend > borrow ? "lend" : "borrow", t];
    }

    let [bestBond, bestFrom, bestTo] = [-1, 0, 0];
    for (let bond = 0; bond < bondCount; bond++) {
      let kept = -Infinity;
      let to = horizon;
      for (let from = horizon - 1; from >= 0; from--) {
        const sold = scenario.sellPrice(bond, from + 1) * cash[from + 1];
        if (sold > kept) {
          kept = sold;
          to = from + 1;
        }
        kept += scenario.flow(bond, from + 1) * cash[from + 1];
        if (from > 0 ? scenario.price(bond, from) === 0 : bondRows[bond] < 0) continue;
        const cost = from > 0 ? scenario.buyPrice(bond, from) * cash[from] : basis.duals[bondRows[bond]];
        if (kept - cost <= best) continue;
        best = kept - cost;
        bestBond = bond;
        bestFrom = from;
        bestTo = to;
      }
      bonds[bond] = kept;
    }
    return bestBond >= 0 ? this.trip(bestBond, bestFrom, bestTo) : loan && this.loan(...loan);
  }
}
