export { calibrateLattice, latticeFromCurves, latticeMaturities, type TermStructure } from "./calibrate";
export { agreement, compareLattices } from "./compare";
export { LatticeError } from "./errors";
export { statePrices, termStructureOf, zeroCouponValues } from "./induction";
export { nodeRate, nodeRates, type Convention, type Lattice, type LatticeOptions } from "./lattice";
