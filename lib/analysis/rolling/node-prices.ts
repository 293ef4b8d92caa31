// A simulated market: prices at the nodes of a lattice, which know nothing of the path ahead.
import { nodeRate, type Lattice } from "../../lattice/lattice";
import { InputError } from "../../numerics/errors";
import { findRoot } from "../../numerics/roots";
import { range } from "../../numerics/statistics";
import { dirtyPriceOf, latticeOf } from "../../program/model";
import type { Task } from "../../program/runner";
import type { BondEvent, Schedule } from "../../scenarios/schedule";

/** A bond's price per unit of face value, by step and node: after the step's payment, before its option. */
export type NodePrices = readonly Float64Array[];

/** Per step. The longest bond, of 2,400 steps, does not overflow at it. */
const WIDEST_SPREAD: number = 0.25;

/** The price at which an option ends the bond, if it is used at this market price. */
export function exercisePrice(events: readonly BondEvent[], price: number): number | undefined {
  return events.find(({ kind, amount }) =>
    kind === "put" ? price < amount : kind === "call" && price > amount,
  )?.amount;
}

export function eventsAt(schedule: Schedule, step: number): BondEvent[] {
  return schedule.filter((event) => event.step === step);
}

export function paymentOf(events: readonly BondEvent[]): number {
  return events.reduce((total, { kind, amount }) => total + (kind === "payment" ? amount : 0), 0);
}

/** Backward induction to the nodes of `step`, with each step's discount factor multiplied by e^(−spread). */
function pricesAt(
  discounts: readonly number[][],
  schedule: Schedule,
  step: number,
  spread: number,
): Float64Array {
  const lastStep = discounts.length - 1;
  const values = new Float64Array(lastStep + 2);
  const extra = Math.exp(-spread);
  let next = schedule.length;
  for (let t = schedule[next - 1].step; t > step; t--) {
    const until = next;
    while (next > 0 && schedule[next - 1].step === t) next--;
    if (next < until) {
      const events = schedule.slice(next, until);
      const payment = paymentOf(events);
      values.forEach((value, node) => (values[node] = payment + (exercisePrice(events, value) ?? value)));
    }
    // After the lattice's last step the rate stays, so a node leads only to itself.
    const up = t <= lastStep ? 1 : 0;
    const factors = discounts[Math.min(t - 1, lastStep)];
    for (let node = 0; node < factors.length; node++) {
      values[node] = ((values[node] + values[node + up]) / 2) * factors[node] * extra;
    }
  }
  return values.slice(0, step + 1);
}

/**
 * Today's price differs from the lattice's by a spread over the short rate. The market keeps the share
 * `persistence` of that spread from each step to the next.
 */
export const marketTask: Task<{ readonly bond: number; readonly persistence: number }, NodePrices> = {
  name: "market",
  run({ study, scenario }, { bond, persistence }) {
    const lattice = latticeOf(study);
    const discounts = lattice.baseRates.map((_, t) =>
      range(t + 1).map((ups) => 1 / (1 + nodeRate(lattice, t, ups))),
    );
    const schedule = scenario.terms.schedules[bond];
    const today = dirtyPriceOf(study.bonds[bond], study.date) / 100;
    const excess = (spread: number): number => Math.log(pricesAt(discounts, schedule, 0, spread)[0] / today);
    if (persistence > 0 && !(excess(-WIDEST_SPREAD) > 0 && excess(WIDEST_SPREAD) < 0)) {
      throw new InputError(
        `The price of ${study.bonds[bond].id}, ${100 * today}, is too far from the lattice's to be a spread over ` +
          "its rates. Check it, or set persistence to 0.",
      );
    }
    const spread = persistence > 0 ? findRoot(excess, -WIDEST_SPREAD, WIDEST_SPREAD) : 0;
    return range(study.horizon + 1).map((step) =>
      step === 0 ? Float64Array.of(today) : pricesAt(discounts, schedule, step, spread * persistence ** step),
    );
  },
};

/** The part of a lattice that can still be reached from a node. */
export function latticeFrom(lattice: Lattice, step: number, ups: number): Lattice {
  const factors = lattice.factors.slice(step);
  return { ...lattice, factors, baseRates: factors.map((k, l) => lattice.baseRates[step + l] * k ** ups) };
}
