import { range } from "../../numerics/statistics";
import { escapePlotly } from "../text";
import { type Color, extent, hexOf, stored } from "./style";

export type PlotlyObject = Readonly<Record<string, unknown>>;

/** A figure as plotly.js takes it. */
export interface Figure {
  readonly data: readonly PlotlyObject[];
  readonly layout: PlotlyObject;
}

export interface Axis {
  /** What is measured, with its unit. */
  readonly title: string;
  readonly log?: boolean;
  /** The ends, in the data's own units, on a log axis too. */
  readonly range?: readonly [number, number];
  /** Shows decimals as percentages. */
  readonly percent?: boolean;
  /** A d3-format for the ticks, such as ",.0f". */
  readonly format?: string;
  /** Where the ticks stand, and what they say if not their values. */
  readonly ticks?: ArrayLike<number>;
  readonly tickLabels?: readonly string[];
  readonly reversed?: boolean;
}

/** What a mark learns from the figure that holds it. */
export interface MarkContext {
  readonly color: string;
  readonly logX: boolean;
  readonly logY: boolean;
  /** The range of all the figure's histograms, which share their bins. */
  readonly sampleRange: readonly [number, number];
}

export interface Drawing {
  readonly traces?: readonly PlotlyObject[];
  readonly shapes?: readonly PlotlyObject[];
  readonly annotations?: readonly PlotlyObject[];
}

export interface MarkStyle {
  /** The legend's entry. Marks of one name share it, and their colour. */
  readonly name?: string;
  /** The palette's next colour by default. */
  readonly color?: Color;
}

/** One layer of a figure: a line, some bars, a label. */
export interface Mark extends MarkStyle {
  /** A histogram's least and greatest values. */
  readonly sampleRange?: readonly [number, number];
  draw(context: MarkContext): Drawing;
}

export interface FigureOptions {
  readonly title: string;
  /** An axis, or only its title. */
  readonly x: string | Axis;
  readonly y: string | Axis;
  /** Drawn in order, the last on top. */
  readonly marks: readonly Mark[];
  /** Stacks bars, which otherwise stand side by side. */
  readonly stacked?: boolean;
  /** In pixels; 400 by default. */
  readonly height?: number;
  /** plotly.js layout settings that replace ours, key by key. */
  readonly layout?: PlotlyObject;
}

const INK = "#2a2f36";
const TITLE_LINE = /(.{1,78})(?:\s+|$)/g;

/** 1, 2 and 5 in each decade. Left to itself, plotly labels every digit, and formatted labels collide. */
function logTicks(axis: Axis, values: readonly number[]): number[] | undefined {
  if (!axis.log || !(axis.percent || axis.format)) return undefined;
  const [low, high] = extent((axis.range ?? values).map(Math.log10));
  // On a shorter axis plotly's ticks are evenly spaced, and on a longer one they are whole decades.
  if (!(high - low >= 0.7 && high - low <= 4)) return undefined;
  const decades = range(Math.ceil(high) - Math.floor(low) + 1).map((up) => 10 ** (Math.floor(low) + up));
  return decades.flatMap((decade) => [decade, 2 * decade, 5 * decade]);
}

function axisLayout(axis: Axis, values: readonly number[]): PlotlyObject {
  const ticks = axis.ticks ?? logTicks(axis, values);
  const ends = axis.range && stored(axis.range.map((end) => (axis.log ? Math.log10(end) : end)));
  return {
    title: { text: escapePlotly(axis.title), standoff: 10, font: { size: 13.5 } },
    automargin: true,
    gridcolor: "#eceef1",
    linecolor: "#9aa1ab",
    zerolinecolor: "#cfd3d9",
    ticks: "outside",
    ticklen: 4,
    tickcolor: "#9aa1ab",
    exponentformat: axis.log ? "power" : "none",
    ...(axis.log && { type: "log" }),
    ...(ends ? { range: axis.reversed ? ends.reverse() : ends } : axis.reversed && { autorange: "reversed" }),
    ...(axis.percent && { tickformat: ".4~%" }),
    ...(axis.format && { tickformat: axis.format }),
    ...(ticks && { tickvals: stored(ticks) }),
    ...(axis.tickLabels && { ticktext: stored(axis.tickLabels) }),
  };
}

function drawMarks(marks: readonly Mark[], shared: Omit<MarkContext, "color">): Required<Drawing> {
  const chosen = marks.flatMap(({ color }) => (color === undefined ? [] : [hexOf(color)]));
  const palette = [0, 1, 2, 3, 4, 5, 6, 7, 8].map(hexOf);
  const free = [...palette.filter((color) => !chosen.includes(color)), ...palette];
  const colorsByName = new Map<string | undefined, string>();
  let taken = 0;
  const drawings = marks.map((mark, at): Drawing => {
    const { name } = mark;
    const color = hexOf(
      mark.color ?? (colorsByName.get(name) as Color) ?? (free[taken++ % free.length] as Color),
    );
    if (name) colorsByName.set(name, color);
    const drawing = mark.draw({ ...shared, color });
    const inLegend = Boolean(name) && marks.findLastIndex((other) => other.name === name) === at;
    const entry = name ? { name: escapePlotly(name), legendgroup: name } : { name: "" };
    const traces = drawing.traces?.map((trace, index) => ({
      ...entry,
      showlegend: inLegend && index === 0,
      ...trace,
    }));
    return { ...drawing, traces };
  });
  return {
    traces: drawings.flatMap((drawing) => drawing.traces ?? []),
    shapes: drawings.flatMap((drawing) => drawing.shapes ?? []),
    annotations: drawings.flatMap((drawing) => drawing.annotations ?? []),
  };
}

/** Puts marks on a pair of axes. */
export function figure(options: FigureOptions): Figure {
  const [x, y] = [options.x, options.y].map((axis): Axis =>
    typeof axis === "string" ? { title: axis } : axis,
  );
  const sampleRanges = options.marks.flatMap((mark) => mark.sampleRange ?? []);
  const shared = { logX: x.log ?? false, logY: y.log ?? false, sampleRange: extent(sampleRanges) };
  const { traces, shapes, annotations } = drawMarks(options.marks, shared);
  const drawn = (key: "x" | "y"): number[] => traces.flatMap((trace) => (trace[key] ?? []) as number[]);
  const titleLines = (options.title.match(TITLE_LINE) ?? []).map((line) => escapePlotly(line.trim()));
  const layout = {
    title: {
      text: titleLines.join("<br>"),
      x: 0.01,
      y: 1,
      yanchor: "top",
      pad: { t: titleLines.length > 1 ? 26 : 14 },
      font: { size: 15 },
    },
    height: options.height ?? 400,
    margin: { l: 56, r: 20, t: 28 + 19 * titleLines.length, b: 48 },
    font: { family: "system-ui, Helvetica, Arial, sans-serif", size: 13, color: INK },
    paper_bgcolor: "#fff",
    plot_bgcolor: "#fff",
    // An id such as 012345 is a category, not a number.
    autotypenumbers: "strict",
    xaxis: axisLayout(x, drawn("x")),
    yaxis: axisLayout(y, drawn("y")),
    showlegend: traces.some((trace) => trace.showlegend),
    legend: { orientation: "h", traceorder: "normal", x: 0, y: 0, yref: "container", yanchor: "bottom" },
    hoverlabel: { namelength: -1 },
    barmode: options.stacked ? "relative" : sampleRanges.length > 0 ? "overlay" : "group",
    ...(shapes.length > 0 && { shapes }),
    ...(annotations.length > 0 && { annotations }),
    ...options.layout,
  };
  return { data: traces, layout };
}

/** A figure's title as plain text on one line. */
export function titleOf({ layout }: Figure): string {
  const title = layout?.title as string | { text?: string } | undefined;
  const text = typeof title === "string" ? title : (title?.text ?? "");
  return text
    .replaceAll("<br>", " ")
    .replaceAll("&lt;", "<")
    .replaceAll("&gt;", ">")
    .replaceAll("&amp;", "&");
}
