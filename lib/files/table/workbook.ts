import { InputError } from "../../numerics/errors";
import { HEADER_ROWS, isFilled, requireRowLimit, tidy, type Cell, type Grid } from "./grid";

const MAX_UNPACKED_BYTES = 100_000_000;
const ZIP = 0x504b0304;
const OLD_EXCEL = 0xd0cf11e0;

export function isWorkbook(bytes: Buffer): boolean {
  return bytes.length >= 4 && [ZIP, OLD_EXCEL].includes(bytes.readUInt32BE(0));
}

/** The sizes that the archive's directory declares. Undefined without a directory, which comes last. */
function unpackedSize(bytes: Buffer): number | undefined {
  const end = bytes.lastIndexOf("PK\x05\x06");
  if (end < 0 || end + 22 > bytes.length) return undefined;
  let total = 0;
  let at = bytes.indexOf("PK\x01\x02", bytes.readUInt32LE(end + 16));
  for (; at >= 0 && at + 46 <= end; at = bytes.indexOf("PK\x01\x02", at + 46)) {
    total += bytes.readUInt32LE(at + 24);
  }
  return total;
}

function toCell(value: unknown): Cell {
  if (typeof value === "number") return value;
  if (value instanceof Date) return Number.isNaN(value.getTime()) ? "" : value.toISOString().slice(0, 10);
  return tidy(String(value ?? ""));
}

async function readSheets(path: string, bytes: Buffer): Promise<{ sheet: string; data: unknown[][] }[]> {
  const refusal = (what: string): InputError =>
    new InputError(`${path} ${what}. Save the table as CSV or as .xlsx.`);
  if (bytes.readUInt32BE(0) === OLD_EXCEL) throw refusal("is an old .xls workbook, or has a password");
  const size = unpackedSize(bytes);
  if (size === undefined) throw refusal("is a truncated workbook or archive");
  if (size > MAX_UNPACKED_BYTES) {
    throw new InputError(
      `${path} unpacks to over ${MAX_UNPACKED_BYTES / 1e6} MB, the limit. Keep only the sheet you need.`,
    );
  }
  const read = require("read-excel-file/node") as typeof import("read-excel-file/node").default;
  return read(bytes).catch(() => {
    throw refusal("is an archive or a damaged workbook");
  });
}

export async function workbookGrids(path: string, bytes: Buffer, wanted?: string): Promise<Grid[]> {
  const sheets = await readSheets(path, bytes);
  const chosen = sheets.filter(
    ({ sheet }) => wanted === undefined || sheet.toLowerCase() === wanted.toLowerCase(),
  );
  if (chosen.length === 0) {
    throw new InputError(
      `${path} has no sheet "${wanted}". It has: ${sheets.map(({ sheet }) => sheet).join(", ")}.`,
    );
  }
  return chosen.map(({ sheet, data }) => {
    requireRowLimit(path, data.length);
    const rows = data.map((cells, index) => ({ line: index + 1, cells: cells.map(toCell) })).filter(isFilled);
    return { sheet, head: rows.slice(0, HEADER_ROWS), rows: () => rows };
  });
}
