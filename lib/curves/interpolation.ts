/** A place between two neighbouring knots; `weight` belongs to the right one. */
export interface Segment {
  readonly left: number;
  readonly right: number;
  readonly weight: number;
}

/** Finds `at` among increasing knots. Beyond the ends, both neighbours are the nearest knot. */
export function locate(knots: readonly number[], at: number): Segment {
  const right = knots.findIndex((knot) => knot > at);
  if (right === 0) return { left: 0, right: 0, weight: 0 };
  if (right < 0) return { left: knots.length - 1, right: knots.length - 1, weight: 0 };
  const left = right - 1;
  return { left, right, weight: (at - knots[left]) / (knots[right] - knots[left]) };
}

/** Linear between the knots, flat beyond them. */
export function interpolate(knots: readonly number[], values: readonly number[], at: number): number {
  const { left, right, weight } = locate(knots, at);
  return values[left] + weight * (values[right] - values[left]);
}
