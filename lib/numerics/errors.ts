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

/** Refuses anything but a number from `least` to `most`, both included. */
export function requireBetween(name: string, value: number, least: number, most: number): void {
  if (value >= least && value <= most) return;
  throw new InputError(`${name} must be from ${least} to ${most}; got ${value}.`);
}

export function requireFinite(name: string, value: number): void {
  if (!Number.isFinite(value)) throw new InputError(`${name} must be a finite number; got ${value}.`);
}

export function requireChoice(name: string, value: string, choices: readonly string[]): void {
  if (choices.includes(value)) return;
  throw new InputError(`${name} is "${value}": use ${choices.slice(0, -1).join(", ")} or ${choices.at(-1)}.`);
}
