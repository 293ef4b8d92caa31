import { InputError } from "../../numerics/errors";
import { decodeText } from "../decode";
import { readBytes } from "../source";
import { looksLikeDate } from "./dates";
import type { Cell, Grid, Row } from "./grid";
import { matchHeadings, type Vocabulary } from "./headings";
import { bare, toNumber } from "./numbers";
import { shorten, Table, type ReadOptions } from "./table";
import { isWorkbook, workbookGrids } from "./workbook";

/** A kind of file. */
export interface Layout<Field extends string> {
  readonly vocabulary: Vocabulary<Field>;
  /** The fields that a row of headings lacks, to head such a file. */
  lacks(found: Partial<Record<Field, number>>, headings: readonly Cell[]): string[];
}

interface Header<Field extends string> {
  readonly grid: Grid;
  readonly row: Row;
  readonly columns: Partial<Record<Field, number>>;
  readonly lacking: readonly string[];
}

function findHeader<Field extends string>(
  path: string,
  grids: readonly Grid[],
  layout: Layout<Field>,
  mapped: Readonly<Record<string, string>> = {},
): Header<Field> {
  const fields = Object.keys(layout.vocabulary);
  const unknown = Object.keys(mapped).find((field) => !fields.includes(field));
  if (unknown)
    throw new InputError(`${path}: there is no field "${unknown}" to map. The fields: ${fields.join(", ")}.`);
  let best: Header<Field> | undefined;
  const merit = ({ columns, row }: Header<Field>): number =>
    Object.keys(columns).length + row.cells.length / 1e6;
  for (const grid of grids) {
    for (const row of grid.head) {
      const columns = matchHeadings(row.cells, layout.vocabulary, mapped);
      const unmapped = Object.keys(mapped).filter((field) => !(field in columns));
      const lacking = [...new Set([...unmapped, ...layout.lacks(columns, row.cells)])];
      const header = { grid, row, columns, lacking };
      if (lacking.length === 0) return header;
      if (!best || merit(header) > merit(best)) best = header;
    }
  }
  if (!best) throw new InputError(`${path} is empty.`);
  const headings = best.row.cells.slice(0, 20).map((cell) => `"${shorten(cell)}"`);
  throw new InputError(
    `${path}: no column for ${best.lacking.join(", ")}. Line ${best.row.line} has ${headings.join(", ")}. ` +
      `Name a column with --column FIELD=HEADING, or by its number if there are no headings.`,
  );
}

/** Columns given by number need no headings: a first row of dates or numbers there is data. */
function numberedIfHeadless<Field extends string>(
  header: Header<Field>,
  mapped: Readonly<Record<string, string>> = {},
): Header<Field> {
  const { cells, line } = header.row;
  const byNumber = Object.entries(mapped).filter(
    ([field, given]) => header.columns[field as Field] === Number(given) - 1,
  );
  const isValue = (cell: Cell): boolean =>
    looksLikeDate(cell) || Number.isFinite(toNumber(bare(String(cell))));
  if (!byNumber.some(([, given]) => isValue(cells[Number(given) - 1]))) return header;
  const columns = Object.fromEntries(byNumber.map(([field, given]) => [field, Number(given) - 1]));
  const row = { line: line - 1, cells: cells.map((_, at) => `column ${at + 1}`) };
  return { ...header, row, columns: columns as Header<Field>["columns"] };
}

/** Refuses rows whose cells cannot be under their headings, and a last row that breaks off. */
function checkShape({ source, rows, headings }: Table, grid: Grid): void {
  if (grid.separator === undefined) return;
  const width = headings.length;
  const wide = rows.find((row) => row.cells.slice(width).some((cell) => cell !== ""));
  if (wide) {
    throw new InputError(
      `${source.path}, line ${wide.line}: ${wide.cells.length} cells under ${width} headings. ` +
        `Put quotation marks round any value that holds a "${grid.separator}".`,
    );
  }
  const [last, before] = [rows.at(-1), rows.at(-2)?.cells ?? headings];
  if (!last || !grid.endsAbruptly || last.cells.length >= Math.min(width, before.length)) return;
  if (isRemark(last) && /\p{L}{3}.*\s|^`/u.test(String(last.cells[0]))) return;
  throw new InputError(
    `${source.path}, line ${last.line}: the file ends after ${last.cells.length} of ${width} cells. ` +
      `It looks truncated: fetch it again, or delete that line.`,
  );
}

/** A footnote or a section's title: one cell, and that with a word in it. */
function isRemark({ cells }: Row): boolean {
  const filled = cells.filter((cell) => cell !== "");
  return filled.length === 1 && /^[^\d]*$|\p{L}{3}.*\s/u.test(String(filled[0]).slice(0, 200));
}

const TOTAL = /^((grand |sub)?totals?|totale|summe|gesamt|somme)\s*:?$/i;
const UNIT =
  /^[([]?(%|percent|pct|per 100|years?|units?|text|date|[ymd/.-]+|eur|usd|gbp|chf|[€$£]|:?-+:?)?[)\]]?$/i;

function whyNotData(table: Table, row: Row): string | undefined {
  if (row.cells.some((cell) => typeof cell === "string" && TOTAL.test(cell))) return "a total";
  if (row.cells.every((cell, at) => cell === table.headings[at])) return "the headings again";
  const underHeadings = row === table.rows[0] && row.cells.every((cell) => UNIT.test(String(cell)));
  return underHeadings ? "units" : undefined;
}

/** Opens CSV, TSV or xlsx, whatever the file's name, and finds the headings of `layout` in it. */
export async function openTable<Field extends string>(
  path: string,
  layout: Layout<Field>,
  options: ReadOptions,
): Promise<Table<Field>> {
  const { bytes, source } = readBytes(path);
  const remedy = "Save the table as CSV or as .xlsx.";
  const decoded = isWorkbook(bytes)
    ? undefined
    : decodeText(path, bytes, { encoding: options.encoding, remedy });
  const { delimitedGrids } = require("./delimited") as typeof import("./delimited");
  const grids = decoded
    ? delimitedGrids(path, decoded.text)
    : await workbookGrids(path, bytes, options.sheet);
  const found = findHeader(path, grids, layout, options.columns);
  const { grid, row: header, columns } = numberedIfHeadless(found, options.columns);
  const rows = grid.rows().filter((row) => row.line > header.line);
  const table = new Table(source, options, grid.separator, header.cells, columns, rows);
  checkShape(table, grid);
  table.skip((row) => whyNotData(table, row));
  if (decoded?.guess?.doubtful) table.warn(decoded.guess.message);
  else if (decoded?.guess) table.assume(decoded.guess.message);
  if (!decoded && grids.length > 1) table.assume(`The sheet "${grid.sheet}" is read (--sheet).`);
  for (const at of Object.values<number | undefined>(columns) as number[]) {
    const twin = header.cells.findLastIndex((cell) => cell === header.cells[at]);
    if (twin > at)
      table.warn(
        `Columns ${at + 1} and ${twin + 1} are both "${table.heading(at)}"; column ${at + 1} is read (--column).`,
      );
  }
  return table;
}

/** Leaves out footnotes and section titles. `isData` saves a row that has only one cell, but a real one. */
export function skipRemarks(table: Table, isData?: (row: Row) => boolean): void {
  table.skip((row) => isRemark(row) && !isData?.(row) && "a remark, not data");
}
