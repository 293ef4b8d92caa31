import type { Cell } from "./grid";

/** For each field, the headings that name it, best first, with "|" between them. */
export type Vocabulary<Field extends string> = Readonly<Record<Field, string>>;

/** Lower case, without accents. */
export function plain(text: string): string {
  return text.normalize("NFKD").replace(/\p{M}/gu, "").toLowerCase().replaceAll("ß", "ss");
}

const squeeze = (text: string): string => text.replace(/[^\p{L}\d]/gu, "");
const BRACKETS = /\([^()]*\)|\[[^[\]]*\]/g;
const UNITS = /\b(in )?(pct|percent|per cent|prozent|eur|euro|usd|gbp|chf|p a|per 100|32nds)\b|\bin *$/g;

/** A heading as it is compared: whole, then without its unit, so that "Coupon (%)" is a coupon. */
function keysOf(heading: Cell): string[] {
  const text = plain(String(heading).slice(0, 200));
  const words = text.replace(BRACKETS, " ").replace(/[^\p{L}\d]+/gu, " ");
  return [squeeze(text), squeeze(words.replace(UNITS, ""))];
}

/** The column of each field that the headings name. `mapped` gives a heading or a column number for some. */
export function matchHeadings<Field extends string>(
  headings: readonly Cell[],
  vocabulary: Vocabulary<Field>,
  mapped: Readonly<Record<string, string>> = {},
): Partial<Record<Field, number>> {
  const keys = headings.slice(0, 1000).map(keysOf);
  const fields = Object.keys(vocabulary) as Field[];
  const found: Partial<Record<Field, number>> = {};
  const claim = (field: Field, name: string, form: number): boolean => {
    const index = keys.findIndex((key, at) => key[form] === name && !Object.values(found).includes(at));
    if (index >= 0) found[field] = index;
    return index >= 0;
  };
  for (const field of fields.filter((name) => name in mapped)) {
    const exact = headings.findIndex((heading) => String(heading) === mapped[field]);
    const position = /^[1-9]\d*$/.test(mapped[field]) ? Number(mapped[field]) - 1 : Infinity;
    if (exact >= 0) found[field] = exact;
    else if (position < headings.length) found[field] = position;
    else claim(field, keysOf(mapped[field])[0], 0);
  }
  for (const form of [0, 1]) {
    for (const field of fields.filter((name) => !(name in mapped) && found[name] === undefined)) {
      [field.toLowerCase(), ...vocabulary[field].split("|").map(squeeze)].some((name) =>
        claim(field, name, form),
      );
    }
  }
  return found;
}
