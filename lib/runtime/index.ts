export type { RunOptions } from "./session";
export { evaluate, simulate, solve } from "./solve";
