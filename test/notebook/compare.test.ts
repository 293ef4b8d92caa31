import assert from "node:assert/strict";
import { staleCells } from "../../lib/notebook/compare";
import { code, notebookOf } from "./tools";

function isStale(...forms: [Record<string, unknown>, Record<string, unknown>]) {
  const [stored, fresh] = forms.map((data) =>
    notebookOf({ ...code("1"), outputs: [{ output_type: "display_data", data }] }),
  );
  return staleCells(stored, fresh).length > 0;
}

describe("the check for stale outputs", () => {
  for (const [stored, fresh, stale] of [
    ["worth 11,499.12", "worth 11,499.13", false],
    ["worth 11,499.12", "worth 11,499.14", true],
    ["gap 2.2e-16", "gap -4.1e-13", false],
    ["8 scenarios", "9 scenarios", true],
    ["1.25", "-1.25", true],
    ["buy 3", "sell 3", true],
  ] as const) {
    it(`takes "${stored}" and "${fresh}" to ${stale ? "differ" : "agree"}`, () => {
      assert.equal(isStale({ "text/plain": stored }, { "text/plain": fresh }), stale);
    });
  }

  it("compares a figure's data, and asks only that it have a PNG", () => {
    const figure = (y: number[], png?: string) => ({ figure: { y }, ...(png && { "image/png": png }) });
    assert.equal(isStale(figure([1.2345], "a"), figure([1.2346], "b")), false);
    assert.equal(isStale(figure([1.2345], "a"), figure([1.236], "a")), true);
    assert.equal(isStale(figure([1], "a"), figure([1, 2], "a")), true);
    assert.equal(isStale(figure([1]), figure([1], "a")), true);
  });
});
