/** The arithmetic of the explorer's axes and histograms. */

export type Domain = readonly [number, number];

/** Round values inside a domain, at most about `count` of them. */
export function ticks([from, to]: Domain, count: number): { values: number[]; step: number } {
  const rough = (to - from) / Math.max(count, 2);
  const power = 10 ** Math.floor(Math.log10(rough));
  const step = power * ([1, 2, 5].find((multiple) => multiple * power >= 0.8 * rough) ?? 10);
  const first = Math.ceil(from / step - 1e-9);
  const length = Math.floor(to / step + 1e-9) - first + 1;
  return { values: Array.from({ length }, (_, at) => (first + at) * step + 0), step };
}

/**
 * A domain around the data. The previous one is kept while the data fill a good part of it, so that a moving
 * control moves the line and not the axis.
 */
export function steadyDomain([least, most]: Domain, previous?: Domain): Domain {
  const span = Math.max(most - least, Math.abs(most) / 500) || 1;
  const fits = previous && least >= previous[0] && most <= previous[1];
  if (fits && span > 0.5 * (previous[1] - previous[0])) return previous;
  const middle = (least + most) / 2;
  return [Math.max(middle - 0.58 * span, least < 0 ? -Infinity : 0), middle + 0.58 * span];
}

/** The share of the values in each of `count` equal bins. The domain holds them all. */
export function binShares(values: readonly number[], [from, to]: Domain, count: number): number[] {
  const shares = new Array<number>(count).fill(0);
  for (const value of values) {
    shares[Math.min(count - 1, Math.floor((count * (value - from)) / (to - from)))] += 1 / values.length;
  }
  return shares;
}
