import { describeValues, type SweepValue } from "../../analysis/sweep";
import { figure, type Figure, type Mark } from "./figure";
import { line, points } from "./marks";
import { extent } from "./style";

type Row = Readonly<Record<string, SweepValue | null>>;

/** Crosses below the lines, where a line has a gap because no lattice fits. */
function failureMarks(rows: readonly Row[], names: readonly string[], column: string): Mark[] {
  const failed = rows.filter((row) => row[column] === null);
  if (failed.length === 0) return [];
  const [least, most] = extent(rows.map((row) => Number(row[column] ?? NaN)));
  const floor = least - 0.1 * (most - least || Math.abs(least) / 100 || 1);
  const hover = failed.map((row) =>
    describeValues(Object.fromEntries(names.map((name) => [name, row[name]!]))),
  );
  const [x, y] = [failed.map((row) => row[names[0]]), failed.map(() => floor)];
  return [points(x, y, { name: "No lattice fits", color: "black", symbol: "x", hover })];
}

/** A column against the first parameter, with a line for each value of the second. */
export function sweepFigure(
  rows: readonly Row[],
  names: readonly string[],
  { column, axis, title }: { readonly column: string; readonly axis: string; readonly title?: string },
): Figure {
  const [across, series] = names;
  const lines = [...new Set(rows.map((row) => row[series]))].map((value) => {
    const own = rows.filter((row) => row[series] === value);
    if (own.every((row) => typeof row[across] === "number")) {
      own.sort((left, right) => Number(left[across]) - Number(right[across]));
    }
    const [x, y] = [across, column].map((name) => own.map((row) => row[name]));
    return line(x, y, { markers: true, name: series && describeValues({ [series]: value! }) });
  });
  return figure({
    title: title ?? `${axis} by ${names.join(" and ")}`,
    x: across,
    y: axis,
    marks: [...lines, ...failureMarks(rows, names, column)],
  });
}
