import { range } from "../numerics/statistics";
import { discountFactor, requireMaturity, shiftFor, type Curve } from "./curve";

/** Below this a rate's logarithm exists, but a basis point moves it by 2% or more. */
const NEAR_ZERO = 0.005;
const LONGEST_YEARS = 1000;

/** The annual effective forward rate of each month, up to `years`. A lattice needs them above −shift. */
export function forwardRates(curve: Curve, years: number): number[] {
  requireMaturity(years);
  const price = (month: number): number => (month === 0 ? 1 : discountFactor(curve, month / 12));
  const months = Math.ceil(12 * Math.min(years, LONGEST_YEARS));
  return range(months).map((month) => (price(month) / price(month + 1)) ** 12 - 1);
}

/** 0 if every rate is at least 0.5%; otherwise the least whole percent that lifts them all to 1%. Nulls are skipped. */
export function suggestShift(rates: readonly (number | null)[]): number {
  const lowest = rates.reduce<number>((least, rate) => Math.min(least, rate ?? least), Infinity);
  return lowest < NEAR_ZERO ? shiftFor(lowest) : 0;
}
