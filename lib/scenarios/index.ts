export type { Paths } from "./bed";
export type { Continuation, Sampling } from "./sampling";
export { stepDate, type BondOption } from "./schedule";
