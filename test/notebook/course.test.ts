import assert from "node:assert/strict";
import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";

const folder = join(__dirname, "../../notebooks/course");

// `npm start -- --check` holds the stored outputs to what the cells compute.
describe("the course's stored lessons", () => {
  for (const name of readdirSync(folder).filter((file) => file.endsWith(".ipynb"))) {
    const { cells } = JSON.parse(readFileSync(join(folder, name), "utf8"));
    const code = cells.filter((cell) => cell.cell_type === "code");

    it(`${name} has three or more exercises, each with a solution and a check`, () => {
      const tags = code.flatMap((cell) => cell.metadata.tags ?? []).join(" ");
      assert.match(tags, /^parameters( exercise solution check){3,}$/);
    });

    it(`${name} has solutions that pass every check`, () => {
      for (const { source, outputs } of code.filter((cell) => cell.metadata.tags?.includes("check"))) {
        const asked = [source]
          .flat()
          .join("")
          .match(/checkAnswer\(/g).length;
        const verdicts = outputs.map(({ data }) => [data["text/plain"]].flat().join(""));
        assert.equal(verdicts.length, asked);
        for (const verdict of verdicts) assert.match(verdict, /^Right\./);
      }
    });
  }
});
