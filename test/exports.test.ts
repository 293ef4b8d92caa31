import assert from "node:assert/strict";
import { readFileSync } from "node:fs";

describe("the public library", () => {
  it("exports the names that its page promises, and no others", () => {
    const table = readFileSync("docs/library.md", "utf8").split("|---|---|")[1];
    const promised = ["InputError", ...table.match(/(?<=`)\w+(?=`)/g)];
    assert.deepEqual(Object.keys(require("../dist")).sort(), promised.sort());
  });
});
