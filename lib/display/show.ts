import { display, inKernel, PLOTLY_MIME, underRunner } from "./channel";
import { figure as buildFigure, type Figure, type FigureOptions, titleOf } from "./figures/figure";
import { renderTable, type TableData, type TableOptions } from "./table";
import { escapeHtml, escapeMarkdown, formatNumber } from "./text";

/** Shows rows or a danfojs frame as a table. */
export function table(data: TableData, options: TableOptions = {}): void {
  const { html, text } = renderTable(data, options);
  display({ "text/html": html, "text/plain": text });
}

/** Shows a figure: interactive in the report and where Jupyter knows plotly, and as a PNG elsewhere. */
export function figure(source: Figure | FigureOptions): void {
  const built = "marks" in source ? buildFigure(source) : source;
  const data = { [PLOTLY_MIME]: built, "text/plain": `Figure: ${titleOf(built)}` };
  if (!inKernel() || underRunner()) return display(data);
  const { drawPng } = require("./png/draw") as typeof import("./png/draw");
  try {
    const { base64, metadata } = drawPng(built);
    display({ ...data, "image/png": base64 }, { metadata });
  } catch (error) {
    display(data);
    console.error(`This figure has no PNG. ${(error as Error).message}`);
  }
}

/**
 * Shows computed prose, in Markdown with $formulas$. As a template tag it keeps backslashes, rounds numbers
 * to six digits and shows other values as plain text, which is the safe way to quote a user's file.
 */
export function markdown(text: string | TemplateStringsArray, ...values: readonly unknown[]): void {
  const shown = values.map((value) =>
    typeof value === "number" ? formatNumber(value) : escapeMarkdown(String(value)),
  );
  const source = typeof text === "string" ? text : String.raw(text, ...shown).replaceAll("\\`", "`");
  display({ "text/markdown": source, "text/plain": source });
}

/** Shows plain text as a warning that stands out. */
export function warning(text: string): void {
  const style = "border-left:4px solid #e69f00;background:rgba(230,159,0,.12);padding:.6em 1em";
  display({
    "text/html": `<div class="warning tex2jax_ignore mathjax_ignore" style="${style}"><strong>Warning.</strong> ${escapeHtml(text)}</div>`,
    "text/plain": `Warning. ${text}`,
  });
}
