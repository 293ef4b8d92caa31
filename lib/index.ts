// The public library. Each folder's index lists what it promises; all else is internal.
export * from "./numerics";
export * from "./bonds";
export * from "./curves";
export * from "./lattice";
export * from "./scenarios";
export * from "./program";
export * from "./analysis";
export * from "./runtime";
export * from "./files";
export * from "./display";
