export { calibrateLattice, latticeFromCurves, type TermStructure } from "./calibrate";
export { agreement, compareLattices } from "./compare";
export { LatticeError } from "./errors";
export { statePrices, termStructureOf } from "./induction";
export { nodeRate, type Convention, type Lattice, type LatticeOptions } from "./lattice";
