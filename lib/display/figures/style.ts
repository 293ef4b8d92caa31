import { escapePlotly } from "../text";

/** Okabe and Ito's palette, which colour-blind readers can tell apart, in the order that marks take it. */
export const COLORS = {
  blue: "#0072b2",
  red: "#d55e00",
  green: "#009e73",
  purple: "#cc79a7",
  orange: "#e69f00",
  sky: "#56b4e9",
  black: "#222222",
  grey: "#8a8f98",
  yellow: "#f0e442",
} as const;

/** A name from the palette, a place in it (0 is the first), or "#rrggbb". */
export type Color = keyof typeof COLORS | number | `#${string}`;

export function hexOf(color: Color): string {
  const palette = Object.values(COLORS);
  if (typeof color === "number") return palette[color % palette.length];
  return (COLORS as Readonly<Record<string, string>>)[color] ?? color;
}

export function translucent(hex: string, opacity: number): string {
  const channels = [1, 3, 5].map((at) => parseInt(hex.slice(at, at + 2), 16));
  return `rgba(${channels.join(",")},${opacity})`;
}

/** Numbers, with null or NaN for a gap; or text, for categories and YYYY-MM-DD dates. */
export type Values = ArrayLike<number | string | null>;

/** Values as a figure stores them: text escaped, and numbers rounded to five digits of their spread. */
export function stored(values: Values): (number | string | null)[] {
  const all = Array.from(values);
  const [least, most] = extent(all.filter((value) => typeof value === "number"));
  const size = Math.max(-least, most);
  const digits =
    most > least ? Math.min(15, 5 + Math.max(0, Math.round(Math.log10(size / (most - least))))) : 9;
  return all.map((value) => {
    if (typeof value === "string") return escapePlotly(value);
    return value !== null && Number.isFinite(value) ? Number(value.toPrecision(digits)) + 0 : null;
  });
}

/** The least and greatest finite values; [Infinity, -Infinity] if there are none. */
export function extent(values: ArrayLike<number>): [number, number] {
  let [least, most] = [Infinity, -Infinity];
  for (let at = 0; at < values.length; at++) {
    if (!Number.isFinite(values[at])) continue;
    least = Math.min(least, values[at]);
    most = Math.max(most, values[at]);
  }
  return [least, most];
}
