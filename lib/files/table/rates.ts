import { mapColumn, readNumbers, type Column } from "./numbers";
import type { Table } from "./table";

/** Lower than any market's rates have been, as a decimal. */
const LOWEST_RATE = -0.03;

/** Whether a column says that it is in percent, in its heading or by a sign in any cell. */
export function marksPercent(table: Table, column: string | number): boolean {
  return (
    /%|pct|percent|prozent/i.test(table.heading(column)) ||
    table.rows.some((row) => table.text(row, column).endsWith("%"))
  );
}

export function largest(columns: readonly Column<number>[]): number {
  let most = 0;
  for (const column of columns) for (const value of column.values()) most = Math.max(most, Math.abs(value));
  return most;
}

/**
 * Columns of rates that share a unit, as decimals. Unless the file or the user says, they are in percent
 * when any exceeds `percentAbove` or is far below zero.
 */
export function readRates(
  table: Table,
  columns: readonly (string | number)[],
  what: string,
  percentAbove: number,
): Column<number>[] {
  const values = columns.map((column) => readNumbers(table, column));
  const most = largest(values);
  // A workbook stores a cell that shows 4.5% as 0.045, whatever its heading says.
  const mayBeFormatted = table.separator === undefined && most <= percentAbove;
  const signed = table.rows.some((row) => columns.some((column) => table.text(row, column).endsWith("%")));
  const headed = !mayBeFormatted && columns.some((column) => marksPercent(table, column));
  let unit = signed ? "percent" : (table.options.rateUnit ?? (headed ? "percent" : undefined));
  if (!unit) {
    const tooLow = values.some((column) => [...column.values()].some((value) => value < LOWEST_RATE));
    unit = most > percentAbove || tooLow ? "percent" : "decimal";
    const reading = unit === "percent" ? most : Number((most * 100).toPrecision(12));
    const message = `${what} are read as ${unit === "percent" ? unit : "decimals"}: the largest, ${most}, is ${reading}% (--rate-unit).`;
    if (unit === "decimal" && most > percentAbove / 2) table.warn(message);
    else table.assume(message);
  }
  // Dividing by 100 leaves binary dust, which a clean file would not have.
  return values.map((column) =>
    unit === "percent" ? mapColumn(column, (x) => Number((x / 100).toPrecision(15))) : column,
  );
}
