const ENTITIES: Readonly<Record<string, string>> = { "&": "&amp;", "<": "&lt;", ">": "&gt;", '"': "&quot;" };

export function escapeHtml(text: string): string {
  return text.replace(/[&<>"]/g, (character) => ENTITIES[character]);
}

/** Text that plotly shows as it is: it reads tags, and knows no entity for a quotation mark. */
export function escapePlotly(text: string): string {
  return text.replace(/[&<>]/g, (character) => ENTITIES[character]);
}

/** Text that Markdown shows as it is, on one line. */
export function escapeMarkdown(text: string): string {
  return escapePlotly(text)
    .replace(/[\\`*_[\]$|~]/g, "\\$&")
    .replace(/\s*\n\s*/g, " ");
}

const fixedFormats = new Map<number, Intl.NumberFormat>();

/**
 * A number for reading: 11,499.12, with commas from 10,000 up so that years stay plain. Without `digits`
 * (decimals) it has up to six significant digits, and an exponent if it is under 0.0001.
 */
export function formatNumber(value: number, digits?: number): string {
  if (!Number.isFinite(value)) return Number.isNaN(value) ? "–" : value > 0 ? "∞" : "-∞";
  const size = Math.abs(value);
  if (digits === undefined && size !== 0 && size < 1e-4) return value.toExponential(1);
  const decimals = digits ?? decimalsNeeded(value);
  if (size < 10_000) return value.toFixed(decimals).replace(/^-(?=[0.]+$)/, "");
  let format = fixedFormats.get(decimals);
  if (!format) {
    format = new Intl.NumberFormat("en-US", {
      minimumFractionDigits: decimals,
      maximumFractionDigits: decimals,
    });
    fixedFormats.set(decimals, format);
  }
  return format.format(value);
}

/** The decimals that show six significant digits, less trailing zeros. */
export function decimalsNeeded(value: number): number {
  return Math.abs(value) < 1e-4 ? 0 : (String(Number(value.toPrecision(6))).split(".")[1]?.length ?? 0);
}

/** A decimal as a percentage: 0.1234 is 12.34%. */
export function formatPercent(value: number, digits: number = 2): string {
  return Number.isFinite(value) ? `${formatNumber(100 * value, digits)}%` : formatNumber(value);
}

export interface TextColumn {
  readonly name: string;
  readonly cells: readonly string[];
  /** Numbers stand to the right, text to the left. */
  readonly numeric: boolean;
}

/** Columns as lines of aligned text under their names. */
export function alignColumns(columns: readonly TextColumn[]): string {
  const padded = columns.map(({ name, cells, numeric }) => {
    const width = cells.reduce((widest, cell) => Math.max(widest, cell.length), name.length);
    return [name, "-".repeat(width), ...cells].map((text) =>
      numeric ? text.padStart(width) : text.padEnd(width),
    );
  });
  const line = (index: number): string => padded.map((column) => column[index]).join("  ");
  return (padded[0] ?? []).map((_, index) => line(index).trimEnd()).join("\n");
}
