import assert from "node:assert/strict";
import { existsSync } from "node:fs";
import { JSDOM } from "jsdom";
import { PLOTLY_MIME } from "../../lib/display/channel";
import { figure, points } from "../../lib/display/figures/plot";
import { renderTable } from "../../lib/display/table";
import { escapeMarkdown } from "../../lib/display/text";
import type { Cell, Output } from "../../lib/notebook/document";
import { cellsHtml } from "../../lib/notebook/report/cells";
import { extraPages } from "../../lib/notebook/report/extras";
import { code, Folder, notebookOf, prose } from "./tools";

const HOSTILE = "</script><script>alert(1)</script> <img src=x onerror=alert(1)> *a* [b](c) $x$ & `d`";

const render = (...cells: Cell[]) =>
  JSDOM.fragment(cellsHtml(cells, { headings: [], resolve: () => undefined }));
const showing = (data: Output["data"]) =>
  render({ ...code("1"), outputs: [{ output_type: "display_data", data }] });

describe("the report", () => {
  it("shows a user's text as text in code, streams, tables and sentences", () => {
    const pages = [
      render(code(`// ${HOSTILE}`)),
      render({ ...code("1"), outputs: [{ output_type: "stream", name: "stdout", text: HOSTILE }] }),
      showing({ "text/html": renderTable([{ [HOSTILE]: HOSTILE }], { caption: HOSTILE }).html }),
      showing({ "text/markdown": `Bond ${escapeMarkdown(HOSTILE)}` }),
    ];
    for (const page of pages) {
      assert.ok(page.textContent?.includes(HOSTILE), page.textContent ?? "");
      assert.equal(page.querySelector("script, img, em, a, .katex"), null);
    }
  });

  it("keeps a user's text inside a figure's data", () => {
    const drawn = figure({ title: HOSTILE, x: "x", y: "y", marks: [points([1], [2], { name: HOSTILE })] });
    const page = showing({ [PLOTLY_MIME]: drawn });
    const scripts = [...page.querySelectorAll("script")];
    assert.deepEqual(
      scripts.map(({ type }) => type),
      ["application/json"],
    );
    assert.deepEqual(JSON.parse(scripts[0].text).data[0].y, [2]);
    assert.equal(page.querySelector("figcaption")?.textContent, HOSTILE);
  });

  it("sets formulas, and folds each run of solution cells", () => {
    const page = render(
      prose("$$x^2 \\tag{16}$$"),
      prose("Because $y$.", "solution"),
      code("42", "solution"),
      code("7"),
    );
    assert.equal(page.querySelectorAll(".katex").length, 2);
    const folds = [...page.querySelectorAll("details:not([open])")];
    assert.deepEqual(
      folds.map((fold) => fold.querySelectorAll(".katex, .code").length),
      [2],
    );
  });

  it("links its pages, those of earlier runs, the extra ones and the documents that they cite", async () => {
    const folder = new Folder();
    const links = (page: string) =>
      [...JSDOM.fragment(folder.read(page)).querySelectorAll("main a")].map((link) =>
        link.getAttribute("href"),
      );
    try {
      folder.write(
        "notebooks/paper/a.ipynb",
        notebookOf(
          prose(
            "# First\n\nSee [that](../b.ipynb#Part) and [this](x.md), or the [guide](../guide.md#the-end).",
          ),
        ),
      );
      folder.write("notebooks/b.ipynb", notebookOf(prose("# Second")));
      folder.write("notebooks/guide.md", "# Guide\n\n## The end?");
      await folder.bondlab("run", "a");
      await folder.bondlab("run", "b");
      const extras = extraPages().map(({ file }) => file);
      assert.deepEqual(links("out/index.html"), [...extras, "a.html", "b.html", "doc-guide.html"]);
      assert.ok(extras.every((file) => existsSync(folder.path(`out/${file}`))));
      assert.deepEqual(links("out/a.html"), ["b.html#Part", "doc-guide.html#the-end", "b.html"]);
      assert.match(folder.read("out/doc-guide.html"), /<h2 id="the-end">/);
    } finally {
      folder.remove();
    }
  });
});
