/**
 * A root of `f` between `low` and `high`, to the last few bits, by Chandrupatla's method: inverse quadratic
 * interpolation where the last three points allow it, else bisection. `f` must change sign between the ends.
 */
export function findRoot(f: (x: number) => number, low: number, high: number): number {
  let [newest, fNewest] = [low, f(low)];
  let [opposite, fOpposite] = [high, f(high)];
  if (fNewest === 0) return low;
  if (fOpposite === 0) return high;
  if (!(Math.sign(fNewest) * Math.sign(fOpposite) < 0)) {
    throw new RangeError(`No root is bracketed: f(${low}) = ${fNewest} and f(${high}) = ${fOpposite}.`);
  }
  const floor = 1e-18 * Math.min(1, Math.abs(high - low));
  for (let share = 0.5; ;) {
    const x = newest + share * (opposite - newest);
    const fx = f(x);
    if (Number.isNaN(fx)) throw new RangeError(`The function has no value at ${x}.`);
    const sameSide = Math.sign(fx) === Math.sign(fNewest);
    const dropped = sameSide ? newest : opposite;
    const fDropped = sameSide ? fNewest : fOpposite;
    if (!sameSide) [opposite, fOpposite] = [newest, fNewest];
    [newest, fNewest] = [x, fx];

    const best = Math.abs(fNewest) < Math.abs(fOpposite) ? newest : opposite;
    const leastShare = (2 * Number.EPSILON * Math.abs(best) + floor) / Math.abs(opposite - newest);
    if (fx === 0 || leastShare > 0.5) return best;

    const position = (newest - opposite) / (dropped - opposite);
    const height = (fNewest - fOpposite) / (fDropped - fOpposite);
    share = 0.5;
    if (height ** 2 < position && (1 - height) ** 2 < 1 - position) {
      const reach = (dropped - newest) / (opposite - newest);
      share =
        (fNewest / (fOpposite - fNewest)) * (fDropped / (fOpposite - fDropped)) +
        reach * (fNewest / (fDropped - fNewest)) * (fOpposite / (fDropped - fOpposite));
    }
    share = Math.min(1 - leastShare, Math.max(leastShare, share));
  }
}
