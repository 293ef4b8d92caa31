import { DAY_COUNTS, FREQUENCIES, type DayCount } from "../../bonds/bond";
import { readDates } from "../table/dates";
import type { Row } from "../table/grid";
import { plain } from "../table/headings";
import { isMissing, mapColumn, readNumbers, toNumber, type Column } from "../table/numbers";
import { largest, marksPercent } from "../table/rates";
import type { QuoteField } from "../table/vocabulary";
import { isCalledZero } from "./exclusions";
import type { QuoteTable } from "./options";

const DATE_FIELDS = ["maturity", "issueDate", "firstCouponDate", "callDate", "date"] as const;

const FREQUENCY_WORDS: readonly (readonly [RegExp, number])[] = [
  [/^(s$|s\/?a$|semi|half|semestr|halbj|6 ?m$)/, 2],
  [/^(a$|ann|year|jahr|jaehr|12 ?m$|1 ?y$)/, 1],
  [/^(q$|quart|trimestr|viertelj|3 ?m$)/, 4],
  [/^(m$|month|mens|monat|1 ?m$)/, 12],
];

function toFrequency(text: string): number | undefined {
  return (
    FREQUENCIES.find((count) => count === Number(text)) ??
    FREQUENCY_WORDS.find(([words]) => words.test(text))?.[1]
  );
}

export function toDayCount(text: string): DayCount | undefined {
  const name = text
    .toUpperCase()
    .replaceAll("ACTUAL", "ACT")
    .replace(/ICMA|ISMA|FIXED|F$|BOND BASIS|[ ()]/g, "");
  return DAY_COUNTS.find((dayCount) => dayCount === name);
}

function readWords<Value>(
  table: QuoteTable,
  field: QuoteField,
  convert: (text: string) => Value | undefined,
  known: readonly Value[],
): Column<Value> {
  const rows = table.rows.filter(
    (row) => !isMissing(table.cell(row, field)) && table.text(row, field) !== "0",
  );
  const refuse = (row: Row): never => table.refuseCell(row, field, `is not one of ${known.join(", ")}.`);
  return new Map(rows.map((row) => [row, convert(plain(table.text(row, field))) ?? refuse(row)]));
}

export function readDateField(
  table: QuoteTable,
  field: (typeof DATE_FIELDS)[number],
  settle: string,
): Column<string> {
  // A maturity lies mostly ahead of settlement, and an issue behind it.
  const yearsBack = field === "maturity" || field === "callDate" ? 15 : 95;
  return readDates(table, field, { firstYear: Number(settle.slice(0, 4)) - yearsBack, others: DATE_FIELDS });
}

/** Some lists print the half-yearly payment as the coupon, beside a name such as "Btp 2,45%". */
function halfYearlyWitness(table: QuoteTable, coupons: Column<number>): Row | undefined {
  const named = (row: Row): number =>
    toNumber(/(\d\d?(?:[.,]\d{1,4})?) ?%/.exec(table.text(row, "name"))?.[1] ?? "");
  const telling = table.rows.filter((row) => named(row) > 0 && coupons.get(row));
  const halves = telling.filter((row) => Math.abs(named(row) / (coupons.get(row) as number) - 2) < 0.01);
  return halves.length > 0.8 * telling.length ? halves[0] : undefined;
}

/** Coupons a year, as written: percent or decimals. A bill or a strip may leave its cell empty. */
export function readCoupons(table: QuoteTable): Column<number> {
  const special = (text: string): number | undefined => (/^(zero|zc)\b/i.test(text) ? 0 : undefined);
  const coupons = new Map(readNumbers(table, "coupon", { special }));
  for (const row of table.rows) {
    const coupon = coupons.get(row);
    if (coupon === undefined && isCalledZero(table, row)) coupons.set(row, 0);
    if (coupon !== undefined && (coupon < 0 || coupon > 100)) {
      table.refuseCell(row, "coupon", "is not a coupon, which is from 0 to 100 percent a year.");
    }
  }
  const witness = halfYearlyWitness(table, coupons);
  if (!witness) return coupons;
  table.warn(
    `"${table.heading("coupon")}" is taken to be per half year, and doubled, as the name on line ${witness.line} shows.`,
  );
  return mapColumn(coupons, (coupon) => 2 * coupon);
}

export interface OptionalTerms {
  readonly frequency: Column<number>;
  readonly dayCount: Column<DayCount>;
  readonly redemption: Column<number>;
  readonly couponTax: Column<number>;
  readonly issueDate: Column<string>;
  readonly firstCouponDate: Column<string>;
}

export function readOptionalTerms(table: QuoteTable, settle: string): OptionalTerms {
  const taxes = readNumbers(table, "couponTax");
  const inPercent =
    largest([taxes]) > 1 || (table.separator !== undefined && marksPercent(table, "couponTax"));
  return {
    frequency: readWords(table, "frequency", toFrequency, FREQUENCIES),
    dayCount: readWords(table, "dayCount", toDayCount, DAY_COUNTS),
    redemption: readNumbers(table, "redemption"),
    couponTax: mapColumn(taxes, (tax) => (inPercent ? tax / 100 : tax)),
    issueDate: readDateField(table, "issueDate", settle),
    firstCouponDate: readDateField(table, "firstCouponDate", settle),
  };
}
