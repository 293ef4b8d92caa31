/** A recombining binomial lattice of short rates, whose up and down moves are equally likely. */
export interface Lattice {
  /** Lowest short rate at each step, per step, before the shift is taken off: r_l0 in (15). */
  readonly baseRates: readonly number[];
  /** Ratio between neighbouring nodes at each step: k_l in (15). At least 1. */
  readonly factors: readonly number[];
  /** Length of a step in years: Δ. */
  readonly stepYears: number;
  /** Taken off every rate, per step; 0 for the paper's lattice. */
  readonly shift: number;
}

/** Over which life a yield is taken one step ahead: what remains (`standard`), or all of it (`paper`). */
export type Convention = "standard" | "paper";

export interface CalibrationOptions {
  /** `standard` by default; `paper` reproduces Tables 1 and 2. */
  readonly convention?: Convention;
  /** What the volatilities describe; `yield` by default. */
  readonly volatilityOf?: "yield" | "short-rate";
  /** Annual. Rates stay above −shift, and volatilities are those of ln(rate + shift). */
  readonly shift?: number;
}

/** The `lattice` key of a study. */
export interface LatticeOptions extends CalibrationOptions {
  /** Number of rates along a path, r₀ included. */
  readonly steps: number;
}

export const MAX_STEPS: number = 1200;

/** The simple rate per step after `ups` up moves in `step` steps: equation (15), less the shift. */
export function nodeRate(lattice: Lattice, step: number, ups: number): number {
  return lattice.baseRates[step] * lattice.factors[step] ** ups - lattice.shift;
}

/** Every node's rate: one array for each step, lowest node first. */
export function nodeRates(lattice: Lattice): number[][] {
  return lattice.baseRates.map((_, step) =>
    Array.from({ length: step + 1 }, (_, ups) => nodeRate(lattice, step, ups)),
  );
}
