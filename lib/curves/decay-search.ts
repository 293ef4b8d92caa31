/**
 * Finds the τ of Nelson–Siegel and Svensson curves without starting values. Given τ the β are linear, so a
 * grid over τ alone sees every valley, and Levenberg–Marquardt descends the best few.
 */
import { linearLeastSquares, minimizeSquares, type LinearSolution } from "../numerics/least-squares";
import { linspace, range } from "../numerics/statistics";
import { nelsonSiegelLoadings } from "./curve";

/** A continuously compounded yield, taken as a weighted mean of the zero rates at `times`. */
export interface RateMean {
  readonly rate: number;
  readonly times: readonly number[];
  readonly weights: readonly number[];
}

/** Limits of ln τ. */
export interface DecayRange {
  readonly low: number;
  readonly high: number;
}

export interface DecayFit extends LinearSolution {
  readonly logTaus: number[];
}

const GRID_POINTS: number = 20;
const VALLEYS: number = 5;
/** Closer than this in ln τ, Svensson's two humps cancel each other with huge β. */
const SEPARATION: number = 0.2;

/** A hump peaks at 1.8τ. One far short of the shortest bond is free to wreck the short rates. */
export function decayRange(maturities: readonly number[]): DecayRange {
  const low = Math.log(Math.max(0.1, maturities.reduce((a, b) => Math.min(a, b)) / 2));
  return { low, high: Math.max(low + 1, Math.log(maturities.reduce((a, b) => Math.max(a, b)))) };
}

/** The nearest τ that are allowed. */
export function allowedTaus(logTaus: readonly number[], { low, high }: DecayRange): number[] {
  const [first, second] = logTaus.map((value) => Math.min(high, Math.max(low, value)));
  if (second === undefined) return [Math.exp(first)];
  const apart = second >= first ? Math.max(second, first + SEPARATION) : Math.min(second, first - SEPARATION);
  return [Math.exp(first), Math.exp(apart)];
}

export function meanLoadings(means: readonly RateMean[], taus: readonly number[]): number[][] {
  return means.map(({ times, weights }) => {
    const row = new Array<number>(taus.length + 2).fill(0);
    times.forEach((years, payment) => {
      nelsonSiegelLoadings(years, taus).forEach(
        (loading, index) => (row[index] += weights[payment] * loading),
      );
    });
    return row;
  });
}

/** The grid's local minima, lowest first, as ln τ. */
function valleys(means: readonly RateMean[], humps: number, { low, high }: DecayRange): number[][] {
  const grid = linspace(low, high, GRID_POINTS);
  const rates = means.map((mean) => mean.rate);
  const designs = grid.map((logTau) => meanLoadings(means, [Math.exp(logTau)]));
  const heights = designs.map((first) =>
    range(humps === 1 ? 1 : GRID_POINTS).map((second) => {
      const design = humps === 1 ? first : first.map((row, index) => [...row, designs[second][index][2]]);
      return linearLeastSquares(design, rates)?.sumOfSquares ?? Infinity;
    }),
  );
  const isLowest = (i: number, j: number): boolean =>
    [heights[i - 1]?.[j], heights[i + 1]?.[j], heights[i][j - 1], heights[i][j + 1]].every(
      (neighbour = Infinity) => heights[i][j] <= neighbour,
    );
  return heights
    .flatMap((row, i) => row.map((height, j) => ({ i, j, height })))
    .filter(({ i, j, height }) => height < Infinity && isLowest(i, j))
    .sort((a, b) => a.height - b.height)
    .slice(0, VALLEYS)
    .map(({ i, j }) => [grid[i], grid[j]].slice(0, humps));
}

/** The best τ found and their β; undefined if the maturities cannot tell the β apart. */
export function searchDecays(
  means: readonly RateMean[],
  humps: number,
  limits: DecayRange,
): DecayFit | undefined {
  const rates = means.map((mean) => mean.rate);
  const solve = (logTaus: readonly number[]): LinearSolution | undefined =>
    linearLeastSquares(meanLoadings(means, allowedTaus(logTaus, limits)), rates);
  const starts = valleys(means, humps, limits);
  // Starting from the best single hump keeps Svensson's fit at least as close as Nelson–Siegel's.
  const single = humps === 2 ? searchDecays(means, 1, limits) : undefined;
  if (single) starts.push([single.logTaus[0], limits.high]);
  return starts
    .flatMap((start) => {
      const logTaus = minimizeSquares((trial) => solve(trial)?.residuals ?? rates, start, 30);
      const solution = solve(logTaus);
      return solution ? [{ ...solution, logTaus: allowedTaus(logTaus, limits).map(Math.log) }] : [];
    })
    .sort((a, b) => a.sumOfSquares - b.sumOfSquares)[0];
}
