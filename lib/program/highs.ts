import type { Highs, InitOptions } from "highs" with { "resolution-mode": "require" };

let loading: Promise<Highs> | undefined;

/** HiGHS, loaded on first use. A browser passes the WebAssembly binary in its first call. */
export function loadHighs(options?: InitOptions): Promise<Highs> {
  loading ??= import("highs").then((highs) => (highs.default as unknown as Loader)(options));
  return loading;
}

type Loader = (options?: InitOptions) => Promise<Highs>;

/** HiGHS has absolute tolerances, so every program reaches it with about this much money in it. */
export const SOLVER_MONEY: number = 1e4;
