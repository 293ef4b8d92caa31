import type { Row } from "../table/grid";
import { plain } from "../table/headings";
import type { QuoteTable } from "./options";

const KINDS: readonly (readonly [RegExp, string])[] = [
  [
    /\b(tips|tii|index[- ]?linked|linkers?|i\/l|ukti|inflation\w*|inflazione|indicizzat\w|indexee?s?|indexiert\w*|btp ?[€e]?i|btp italia|oat ?[€e]?i|(bund|bobl)[ /]?[€e]i|dbri)\b/,
    "index-linked: its payments are not fixed",
  ],
  [
    /\b(frns?|float\w*|variab\w*|var|cct(eu)?|euribor|libor|sofr)\b/,
    "floating rate: its coupons are not fixed",
  ],
  [/\b(step[- ]?(up|down)|stufenzins\w*|btp (valore|futura))\b/, "stepped: its coupon changes"],
  [/\b(perp|perpetu\w*|undated|irredeemable)\b/, "undated: it has no maturity"],
];

function description(table: QuoteTable, row: Row): string {
  const fields = ["type", "name", "coupon", "maturity"] as const;
  // An id describes a bond only when it is a phrase, such as "BTP Italia 2028".
  const id = table.text(row, "id");
  const text = [...fields.map((field) => table.text(row, field)), id.includes(" ") ? id : ""].join(" ; ");
  // In capitals it marks a gilt as index-linked; otherwise it is an Italian article.
  return plain(text.replace(/\bIL\b/, "I/L"));
}

/** Why a row is not a fixed-coupon bond, if its words say so. */
export function whyExcluded(table: QuoteTable, row: Row): string | undefined {
  const text = description(table, row);
  return KINDS.find(([words]) => words.test(text))?.[1];
}

export function isCalledZero(table: QuoteTable, row: Row): boolean {
  return /\b(bills?|t-?bills?|strips?|zero|zc|bot|ctz|bubill|btf|nullkupon\w*)\b/.test(
    description(table, row),
  );
}
