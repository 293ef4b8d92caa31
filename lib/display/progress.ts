import type { ProgressBar } from "../runtime/progress";
import { display, PROGRESS_ID } from "./channel";
import { escapeHtml } from "./text";

/** A bar in the running cell, which moves in place and is gone once the work ends. */
export function cellProgress(label: string): ProgressBar {
  const id = `${PROGRESS_ID}${crypto.randomUUID()}`;
  let shown = false;
  return {
    update(done, total, detail = ""): void {
      const text = `${label} ${Math.floor((100 * done) / total)}% ${detail}`.trim();
      const html = `<progress value="${done}" max="${total}"></progress> ${escapeHtml(text)}`;
      display({ "text/html": html, "text/plain": text }, { id, update: shown });
      shown = true;
    },
    close(): void {
      // The classic Notebook ignores an update that holds nothing at all.
      if (shown) display({ "text/plain": "" }, { id, update: true });
    },
  };
}
