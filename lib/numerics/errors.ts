import { withCommas } from "./digits";

/** Input that bondlab refuses. The message names the cause, the value and the remedy; commands exit 2. */
export class InputError extends Error {
  override readonly name: string = "InputError";
}

/** Refuses anything but a whole number from `least` to `most`. */
export function requireInteger(name: string, value: number, least: number, most: number): void {
  if (Number.isInteger(value) && value >= least && value <= most) return;
  throw new InputError(`${name} must be a whole number from ${least} to ${withCommas(most)}; got ${value}.`);
}
