import Module from "node:module";
import type { DataFrame } from "danfojs-node";
import { columnsOf } from "./table";

type Danfo = typeof import("danfojs-node");
type Loader = (request: string, ...rest: unknown[]) => object;

/** Packages that take most of danfojs's time to load, and that few of its methods use. */
const DEFERRED: readonly string[] = ["mathjs", "xlsx", "request", "table"];

let danfo: Danfo | undefined;

function deferred(load: () => object): object {
  return new Proxy(() => {}, {
    get: (_, key) => (key === "__esModule" ? undefined : Reflect.get(load(), key)),
    apply: (_, self, args) => Reflect.apply(load() as () => unknown, self, args),
  });
}

/** Loads danfojs, leaving each of its slow packages until a method needs it. */
function loadDanfo(): Danfo {
  const loader = Module as unknown as { _load: Loader };
  const load = loader._load;
  loader._load = (request, ...rest) =>
    DEFERRED.includes(request) ? deferred(() => load(request, ...rest)) : load(request, ...rest);
  try {
    return require("danfojs-node") as Danfo;
  } finally {
    loader._load = load;
  }
}

/**
 * Rows as a danfojs DataFrame. Values, `sortValues`, `query`, `groupby` and `describe` keep full precision;
 * arithmetic on whole frames (`add`, `mul`, `gt`, `.tensor`) rounds to about seven digits, so compute first.
 */
export function frame(rows: readonly object[]): DataFrame {
  danfo ??= loadDanfo();
  // Given objects, danfojs goes by the order of each one's keys and not by their names.
  const columns = columnsOf(rows);
  const values = [...columns.values()];
  const dtypes = values.map((column) => {
    if (column.some((value) => typeof value === "string")) return "string";
    if (column.some((value) => typeof value === "boolean")) return "boolean";
    return column.every(Number.isInteger) ? "int32" : "float32";
  });
  const table = rows.map((_, row) => values.map((column) => column[row] ?? null));
  return new danfo.DataFrame(table, { columns: [...columns.keys()], dtypes });
}
