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
