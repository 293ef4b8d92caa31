// Reads MPS and SMPS by the formats' own rules, sharing nothing with the writers, and gives LP text for HiGHS.
import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { dirname, join } from "node:path";

function sections(path) {
  const found: Record<string, string[][]> = {};
  let current;
  for (const line of readFileSync(path, "utf8").trimEnd().split("\n")) {
    if (line.startsWith(" ")) current.push(line.trim().split(/\s+/));
    else if (!line.startsWith("*")) current = found[line.split(" ")[0]] = [];
  }
  assert.ok(found.ENDATA);
  return found;
}

/** Rows by name, each with its coefficients by column. The right-hand side is the column RHS1. */
function readCore(path) {
  const { ROWS, COLUMNS, RHS, BOUNDS } = sections(path);
  const rows = new Map(ROWS.map(([type, name]) => [name, { type, entries: new Map<string, number>() }]));
  for (const [column, row, value] of [...COLUMNS, ...RHS]) rows.get(row)!.entries.set(column, Number(value));
  return { rows, columns: [...new Set(COLUMNS.map(([column]) => column))], bounds: BOUNDS };
}

function terms(entries, rename, weight = 1) {
  return [...entries]
    .filter(([column]) => column !== "RHS1")
    .map(([column, value]) => `${value < 0 ? "-" : "+"} ${Math.abs(weight * value)} ${rename(column)}`)
    .join("\n");
}

const constraint = ({ type, entries }, rename) =>
  `${terms(entries, rename)} ${{ E: "=", G: ">=" }[type]} ${entries.get("RHS1") ?? 0}`;
const bound = ([type, , column, value], rename) =>
  `${rename(column)} ${{ FR: "free", UP: `<= ${value}`, FX: `= ${value}` }[type]}`;
const lpText = (objective, constraints, bounds) =>
  ["Minimize", ...objective, "Subject To", ...constraints, "Bounds", ...bounds, "End"].join("\n");
const same = (name) => name;

export function mpsAsLp(path) {
  const { rows, bounds } = readCore(path);
  const [objective, ...others] = rows.values();
  return lpText(
    [terms(objective.entries, same)],
    others.map((row) => constraint(row, same)),
    bounds.map((line) => bound(line, same)),
  );
}

/** The deterministic equivalent. */
export function smpsAsLp(path) {
  const [cor, tim, sto] = readFileSync(path, "utf8")
    .trim()
    .split("\n")
    .map((name) => join(dirname(path), name));
  const { rows, columns, bounds } = readCore(cor);
  const [, [firstColumn, firstRow, stage]] = sections(tim).PERIODS;
  const late = new Set(columns.slice(columns.indexOf(firstColumn)));
  const [objective, ...names] = rows.keys();
  const [earlyRows, lateRows] = [
    names.slice(0, names.indexOf(firstRow)),
    names.slice(names.indexOf(firstRow)),
  ];
  const costs = (isLate) =>
    [...rows.get(objective)!.entries].filter(([column]) => late.has(column) === isLate);

  const scenarios: { probability: number; rows: typeof rows }[] = [];
  for (const line of sections(sto).SCENARIOS) {
    if (line[0] === "SC") {
      assert.deepEqual([line[2], line[4]], ["ROOT", stage]);
      scenarios.push({ probability: Number(line[3]), rows: structuredClone(rows) });
      continue;
    }
    const [column, row, value] = line;
    assert.ok(
      lateRows.includes(row) && rows.get(row)!.entries.get(column),
      `${line} replaces nothing in the core`,
    );
    scenarios.at(-1)!.rows.get(row)!.entries.set(column, Number(value));
  }
  const renamer = (s) => (column) => (late.has(column) ? `${column}.${s}` : column);
  return lpText(
    [
      terms(costs(false), same),
      ...scenarios.map(({ probability }, s) => terms(costs(true), renamer(s), probability)),
    ],
    [
      ...earlyRows.map((name) => constraint(rows.get(name)!, same)),
      ...scenarios.flatMap((own, s) => lateRows.map((name) => constraint(own.rows.get(name)!, renamer(s)))),
    ],
    [...new Set(scenarios.flatMap((_, s) => bounds.map((line) => bound(line, renamer(s)))))],
  );
}
