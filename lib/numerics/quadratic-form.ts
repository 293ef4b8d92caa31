import { dot } from "./statistics";

/** xᵀAx. */
export function quadraticForm(matrix: readonly (readonly number[])[], vector: readonly number[]): number {
  return dot(
    vector,
    matrix.map((row) => dot(row, vector)),
  );
}
