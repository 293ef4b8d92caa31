export { calibrateLattice, latticeFromCurves, latticeMaturities, type TermStructure } from "./calibrate";
export { LatticeError } from "./errors";
export { nodeRate, nodeRates, type Convention, type Lattice, type LatticeOptions } from "./lattice";
