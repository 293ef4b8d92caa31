import { readFileSync } from "node:fs";
import { type DOMWindow, JSDOM, VirtualConsole } from "jsdom";
import type { Figure } from "../figures/figure";
import { svgMeasurements } from "./measure";

interface Plotly {
  newPlot(element: Element, figure: object): Promise<unknown>;
  purge(element: Element): void;
  Snapshot: { toSVG(element: Element): string };
}

function openWindow(): DOMWindow {
  const { window } = new JSDOM("<!doctype html><body></body>", {
    runScripts: "outside-only",
    virtualConsole: new VirtualConsole(),
  });
  Object.assign(window.SVGElement.prototype, svgMeasurements);
  Object.assign(window.URL, { createObjectURL: () => "" });
  Object.assign(window.HTMLCanvasElement.prototype, { getContext: () => null });
  window.eval(readFileSync(require.resolve("plotly.js-cartesian-dist-min"), "utf8"));
  return window;
}

let sharedWindow: DOMWindow | undefined;

/** Draws a figure with plotly.js, without a browser. */
export function drawSvg(figure: Figure, width: number, height: number): string {
  const window = (sharedWindow ??= openWindow());
  const plotly = window.Plotly as Plotly;
  const element = window.document.body.appendChild(window.document.createElement("div"));
  const sized = {
    data: figure.data,
    layout: { ...figure.layout, width, height },
    config: { staticPlot: true },
  };
  try {
    // plotly checks for plain objects of its own window. Without images or MathJax it draws before it returns.
    plotly.newPlot(element, (window.JSON as JSON).parse(JSON.stringify(sized))).catch(() => {});
    return plotly.Snapshot.toSVG(element);
  } catch (error) {
    // Left as it is, Node would print the error with its line of plotly: a megabyte.
    throw new Error(`plotly.js cannot draw this figure without a browser: ${String(error)}`, {
      cause: error,
    });
  } finally {
    plotly.purge(element);
    element.remove();
  }
}
