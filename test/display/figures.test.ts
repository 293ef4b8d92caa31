import assert from "node:assert/strict";
import { inflateSync } from "node:zlib";
import fc from "fast-check";
import { JSDOM } from "jsdom";
import { type Mark, plot } from "../../lib/display";
import { stored } from "../../lib/display/figures/style";
import { drawPng } from "../../lib/display/png/draw";
import { drawSvg } from "../../lib/display/png/svg";

const figureOf = (...marks: Mark[]) => plot.figure({ title: "T", x: "x", y: "y", marks });
const samples = fc.array(
  fc.integer({ min: -1e6, max: 1e6 }).map((n) => 11000 + n / 7),
  { minLength: 1 },
);

/** How many pixels of an indexed PNG have this colour. */
function countPixels(png: Buffer, color: string) {
  const chunk = (type: string) => {
    const at = png.indexOf(type);
    return png.subarray(at + 4, at + 4 + png.readUInt32BE(at - 4));
  };
  const index = chunk("PLTE").toString("hex").match(/.{6}/g)?.indexOf(color);
  return inflateSync(chunk("IDAT")).filter((pixel) => pixel === index).length;
}

describe("figures", () => {
  it("store values to within a two-thousandth of their spread, and gaps as null", () => {
    const property = fc.property(samples, (values) => {
      const spread = Math.max(...values) - Math.min(...values) || 1;
      return stored(values).every((value, at) => Math.abs(Number(value) - values[at]) <= spread / 2000);
    });
    fc.assert(property, { seed: 1 });
    assert.deepEqual(stored([1, NaN, Infinity]), [1, null, null]);
  });

  it("tick a log axis of percentages at 1, 2 and 5, unless told where", () => {
    const ticksOf = (axis) =>
      plot.figure({ title: "T", x: "x", y: axis, marks: [plot.line([1, 2, 3], [0.02, NaN, 0.4])] }).layout
        .yaxis["tickvals"];
    const axis = { title: "y", log: true, percent: true };
    assert.deepEqual(ticksOf(axis), [0.01, 0.02, 0.05, 0.1, 0.2, 0.5, 1, 2, 5]);
    assert.deepEqual(ticksOf({ ...axis, ticks: [0.03] }), [0.03]);
    assert.equal(ticksOf({ ...axis, range: [0.1, 0.2] }), undefined);
    assert.equal(ticksOf({ ...axis, log: false }), undefined);
  });

  it("put every value of a histogram in a bin", () => {
    const property = fc.property(samples, (values) => {
      const counts = figureOf(plot.histogram(values)).data[0].y as number[];
      return counts.reduce((sum, count) => sum + count) === values.length;
    });
    fc.assert(property, { seed: 1 });
  });

  it("give marks of one name one colour and one entry in the legend", () => {
    const { data } = figureOf(...["a", "b", "a"].map((name) => plot.line([1], [1], { name })));
    const [first, second, third] = data.map((trace) => (trace.line as { color: string }).color);
    assert.ok(first === third && first !== second);
    assert.equal(data.filter((trace) => trace.showlegend).length, 2);
  });

  it("refuse x and y of different lengths", () => {
    assert.throws(() => figureOf(plot.line([1, 2], [1])), /got 1 and 2/);
  });

  it("draw a user's text as it is, wherever it stands", () => {
    const text = '<b>a</b><a href="x">&';
    const marks = [
      plot.points([text], [1], { name: text, labels: [text] }),
      plot.horizontalLine(1, { label: text }),
    ];
    const svg = JSDOM.fragment(drawSvg(plot.figure({ title: text, x: text, y: "y", marks }), 700, 400));
    assert.equal(
      [...svg.querySelectorAll("text")].filter(({ textContent }) => textContent === text).length,
      6,
    );
  });

  it("draw a PNG in which a bar twice as high has twice the ink", () => {
    const bars = [plot.bars(["a"], [1], { color: "#0072b2" }), plot.bars(["a"], [2], { color: "#d55e00" })];
    const png = Buffer.from(drawPng(figureOf(...bars)).base64, "base64");
    assert.ok(Math.abs(countPixels(png, "d55e00") / countPixels(png, "0072b2") - 2) < 0.03);
  });
});
