export { recoverTable1, recoverTable2, type Recovery } from "./recovery";
export type { Noise, NoiseOptions } from "./noise";
export {
  perturbedYields,
  type Draw,
  type Failure,
  type Simulation,
  type SimulationOptions,
} from "./simulation";
export type { SweepParameters } from "./sweep";
export {
  contaminatedStudy,
  type Alternative,
  type Contamination,
  type ContaminationOptions,
} from "./contamination";
export type { InputUncertainty } from "./curve-sampler";
export type { DerivativeOptions, DirectionalDerivative } from "./derivatives";
export { estimateMean, type Estimate } from "./estimate";
export type { GapOptions, OptimalityGap } from "./gap";
export { shiftedPaths, type RateChange } from "./rate-change";
export type { OutOfSample, OutOfSampleOptions, Refinement, RefinementOptions } from "./refinement";
export type { RollingOptions, RollingRun } from "./rolling";
export { gapTrades, gapWarning, priceGaps, type GapTrade, type PriceGap } from "./price-gaps";
export { matchCurvePrices } from "./curve-prices";
export { matchDuration, type DurationMatch } from "./duration";
export { conditionalValueAtRisk, type FrontierOptions, type FrontierPoint } from "./frontier";
export { meanValueStudy, type InformationValue } from "./information";
export { reduceScenarios, type Reduction } from "./reduction";
