import type { DayCount } from "../../bonds/bond";
import type { ReadOptions, Table } from "../table/table";
import type { QuoteField } from "../table/vocabulary";

export interface QuoteOptions extends ReadOptions {
  /** The settlement date, YYYY-MM-DD. */
  readonly settle: string;
  /** Coupons a year, for rows that do not say. By default what the printed columns show, else 2. */
  readonly frequency?: number;
  /** For rows that do not say. By default what the printed accrued interest shows, else ACT/ACT. */
  readonly dayCount?: DayCount;
  /** Fraction of each coupon withheld, for rows that do not say. */
  readonly couponTax?: number;
  readonly couponUnit?: "percent" | "decimal";
  /** Of a bid and an ask; the bid by default. */
  readonly side?: "bid" | "ask" | "mid";
  /** Whether prices include accrued interest, where the heading does not say; clean by default. */
  readonly priceType?: "clean" | "dirty";
  /** With "32nds", 99.16 is 99 16/32. */
  readonly priceFormat?: "decimal" | "32nds";
}

export type QuoteTable = Table<QuoteField>;
