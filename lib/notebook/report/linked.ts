import { existsSync, readFileSync } from "node:fs";
import { dirname, resolve } from "node:path";
import { unescape } from "node:querystring";
import type { Notebook } from "../document";

const MARKDOWN_LINK: RegExp = /\]\(([^():\s]+\.md)(?:#[^)]*)?\)/g;

export const isDocument = (path: string): boolean => path.endsWith(".md");

/** The Markdown files that these notebooks link to, and that those link to, each as a notebook of one cell. */
export function linkedDocuments(notebooks: ReadonlyMap<string, Notebook>): [string, Notebook][] {
  const all = new Map(notebooks);
  for (const [from, { cells }] of all) {
    const prose = cells.flatMap((cell) => (cell.cell_type === "markdown" ? cell.source : [])).join("\n");
    for (const [, address] of prose.matchAll(MARKDOWN_LINK)) {
      const path = resolve(dirname(from), unescape(address));
      if (all.has(path) || !existsSync(path)) continue;
      const cell = { cell_type: "markdown", metadata: {}, source: readFileSync(path, "utf8") } as const;
      all.set(path, { cells: [cell], metadata: {}, nbformat: 4, nbformat_minor: 5 });
    }
  }
  return [...all].slice(notebooks.size);
}
