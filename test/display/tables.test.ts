import assert from "node:assert/strict";
import fc from "fast-check";
import { JSDOM } from "jsdom";
import { formatNumber, formatPercent, frame, show } from "../../lib/display";
import { renderTable } from "../../lib/display/table";

function cellsOf(...args: Parameters<typeof renderTable>) {
  const rows = JSDOM.fragment(renderTable(...args).html).querySelectorAll("tr");
  return [...rows].map((row) => [...row.children].map((cell) => cell.textContent));
}

function printed(work: () => void) {
  const { log } = console;
  const lines: string[] = [];
  console.log = (line) => lines.push(line);
  try {
    work();
  } finally {
    console.log = log;
  }
  return lines.join("\n");
}

describe("tables and sentences", () => {
  it("group the thousands of a whole column, or of none of it", () => {
    const rows = [
      { wealth: 11499, year: 1994 },
      { wealth: -9690, year: 1995 },
    ];
    assert.deepEqual(cellsOf(rows, {})[2], ["-9,690", "1995"]);
  });

  it("format numbers for reading", () => {
    const texts = [11499.123456, 1994, 0.1 + 0.2, 2.5e-7, NaN].map((value) => formatNumber(value));
    assert.deepEqual(texts, ["11,499.1", "1994", "0.3", "2.5e-7", "–"]);
    assert.deepEqual([formatNumber(-0.001, 2), formatPercent(0.12345, 1)], ["0.00", "12.3%"]);
  });

  it("keep ids as text, and give each column its own decimals", () => {
    const rows = [
      { id: "012345", price: 99.4, rate: 0.1012, held: 3 },
      { id: "=1+1", price: 101.25, rate: 0.09 },
    ];
    assert.deepEqual(cellsOf(rows, { percent: ["rate"] }), [
      ["id", "price", "rate", "held"],
      ["012345", "99.40", "10.12%", "3"],
      ["=1+1", "101.25", "9.00%", ""],
    ]);
  });

  it("show any text as it is", () => {
    const text = fc
      .array(fc.constantFrom("<script>", "</td>", "&amp;", '"', "<!--", "a"))
      .map((parts) => parts.join(""));
    const property = fc.property(text, (id) => assert.deepEqual(cellsOf([{ [id]: id }]), [[id], [id]]));
    fc.assert(property, { seed: 1, numRuns: 40 });
  });

  it("cut a long table in the middle, and say so", () => {
    const rows = Array.from({ length: 100 }, (_, n) => ({ n }));
    assert.deepEqual(cellsOf(rows, { maxRows: 4 }).flat(), ["n", "0", "1", "…", "98", "99"]);
    assert.match(renderTable(rows, { maxRows: 4 }).text, /4 of 100 rows/);
  });

  it("name a column that is not there", () => {
    assert.throws(() => renderTable([{ a: 1 }], { columns: ["b"] }), /no column "b"; it has a/);
  });

  it("keep a sentence's own Markdown, but not that of its values", () => {
    assert.equal(
      printed(() => show.markdown`**${"<b>*"}** has $\theta = ${1 / 3}$`),
      "**&lt;b&gt;\\*** has $\\theta = 0.333333$",
    );
  });
});

describe("frames", () => {
  const rows = [
    { id: "012345", value: 11499.123456789 },
    { value: 2, id: "7" },
    { id: "x", value: 5 },
  ];

  it("match columns by name, and keep every digit", () => {
    assert.deepEqual(frame(rows).sortValues("value").values, [
      ["7", 2],
      ["x", 5],
      ["012345", 11499.123456789],
    ]);
  });

  it("have the methods whose packages load late", () => {
    assert.equal(frame(rows).column("value").median(), 5);
    assert.match(frame(rows).toString(), /║.*value/);
  });
});
