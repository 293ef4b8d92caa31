// jsdom lays nothing out. These are the measurements that plotly.js needs to place legends, ticks and titles.

type Point = readonly [number, number];
type Box = Omit<DOMRect, "toJSON">;

const numbersIn = (text: string | null): number[] => (text?.match(/-?[\d.]+(e-?\d+)?/g) ?? []).map(Number);

/** Widths in DejaVu Sans Condensed, in ems, by kind of letter. */
function letterWidth(letter: string): number {
  if (/[ijlI.,:;'| ]/.test(letter)) return 0.28;
  if (/[frt()[\]/-]/.test(letter)) return 0.36;
  if (/[mwMW%=+−]/.test(letter)) return 0.84;
  return /[A-Z]/.test(letter) ? 0.62 : 0.56;
}

function textCorners(text: Element): Point[] {
  const size = Number(/font-size: ([\d.]+)/.exec(text.getAttribute("style") ?? "")?.[1] ?? 12);
  const spans = Array.from(text.children).filter((span) => span.classList.contains("line"));
  const lines = (spans.length > 0 ? spans : [text]).map((line) => [...(line.textContent ?? "")]);
  const width =
    size * Math.max(...lines.map((line) => line.reduce((sum, letter) => sum + letterWidth(letter), 0)));
  const anchor = { middle: 0.5, end: 1 }[text.getAttribute("text-anchor") ?? ""] ?? 0;
  const left = Number(text.getAttribute("x")) - anchor * width;
  const top = Number(text.getAttribute("y")) - 0.93 * size;
  const bottom = top + (1.3 * lines.length - 0.13) * size;
  return [left, left + width].flatMap((x): Point[] => [
    [x, top],
    [x, bottom],
  ]);
}

/** A point after the element's `transform`, as far as that translates and rotates. */
function transformed(point: Point, element: Element): Point {
  const steps = [...(element.getAttribute("transform") ?? "").matchAll(/(translate|rotate)\(([^)]*)\)/g)];
  return steps.reduceRight(([x, y], [, kind, list]): Point => {
    const [first = 0, second = 0, third = 0] = numbersIn(list);
    if (kind === "translate") return [x + first, y + second];
    const [cos, sin] = [Math.cos((first * Math.PI) / 180), Math.sin((first * Math.PI) / 180)];
    return [second + (x - second) * cos - (y - third) * sin, third + (x - second) * sin + (y - third) * cos];
  }, point);
}

/** The corners of all text in an element, in its own coordinates. */
function corners(element: Element): Point[] {
  if (element.tagName === "text") return textCorners(element);
  return Array.from(element.children).flatMap((child) =>
    corners(child).map((point) => transformed(point, child)),
  );
}

function boxAround(points: readonly Point[]): Box {
  const [xs, ys] = [0, 1].map((axis) => (points.length > 0 ? points.map((point) => point[axis]) : [0]));
  const [left, right, top, bottom] = [Math.min(...xs), Math.max(...xs), Math.min(...ys), Math.max(...ys)];
  return { x: left, y: top, left, right, top, bottom, width: right - left, height: bottom - top };
}

/** Methods for the prototype of SVG elements. Paths are taken to be straight, as labels' arrows are. */
export const svgMeasurements: object = {
  getBBox(this: Element): Box {
    return boxAround(corners(this));
  },
  getBoundingClientRect(this: Element): Box {
    const onPage = (point: Point, element: Element | null): Point =>
      element ? onPage(transformed(point, element), element.parentElement) : point;
    return boxAround(corners(this).map((point) => onPage(point, this)));
  },
  getComputedTextLength(this: Element): number {
    return boxAround(textCorners(this)).width;
  },
  getTotalLength(this: Element): number {
    const [x0, y0, x1, y1] = numbersIn(this.getAttribute("d"));
    return Math.hypot(x1 - x0, y1 - y0);
  },
  getPointAtLength(this: Element, length: number): { x: number; y: number } {
    const [x0, y0, x1, y1] = numbersIn(this.getAttribute("d"));
    const share = length / (Math.hypot(x1 - x0, y1 - y0) || 1);
    return { x: x0 + share * (x1 - x0), y: y0 + share * (y1 - y0) };
  },
};
