import { inverse, Matrix, QrDecomposition } from "ml-matrix";
import { dot } from "./statistics";

type Rows = readonly (readonly number[])[];

export interface LinearSolution {
  readonly coefficients: number[];
  /** Observed less fitted. */
  readonly residuals: number[];
  readonly sumOfSquares: number;
}

/** A column counts as a combination of the others once less than this share of it is its own. */
const RANK_TOLERANCE: number = 1e-10;

function decompose(rows: Rows): QrDecomposition | undefined {
  if (rows.length < rows[0].length) return undefined;
  const qr = new QrDecomposition(new Matrix(rows as number[][]));
  const triangle = qr.upperTriangularMatrix;
  const independent = triangle
    .diag()
    .every((pivot, column) => Math.abs(pivot) > RANK_TOLERANCE * Math.hypot(...triangle.getColumn(column)));
  return independent ? qr : undefined;
}

/** Minimises |values − rows·coefficients|² by QR; undefined if the columns are not independent. */
export function linearLeastSquares(rows: Rows, values: readonly number[]): LinearSolution | undefined {
  const coefficients = decompose(rows)
    ?.solve(Matrix.columnVector([...values]))
    .getColumn(0);
  if (!coefficients) return undefined;
  const residuals = rows.map((row, index) => values[index] - dot(row, coefficients));
  return { coefficients, residuals, sumOfSquares: dot(residuals, residuals) };
}

/** (GᵀG)⁻¹ for the matrix G of `rows`; undefined if its columns are not independent. */
export function inverseGram(rows: Rows): number[][] | undefined {
  const qr = decompose(rows);
  if (!qr) return undefined;
  const root = inverse(qr.upperTriangularMatrix);
  return root.mmul(root.transpose()).to2DArray();
}

type Residuals = (parameters: readonly number[]) => readonly number[];

const DIFFERENCE: number = 1e-7;
const MAX_DAMPING: number = 1e6;

/** One column for each parameter, by forward differences. */
function jacobianColumns(
  residualsOf: Residuals,
  parameters: readonly number[],
  at: readonly number[],
): number[][] {
  return parameters.map((value, index) =>
    residualsOf(parameters.with(index, value + DIFFERENCE)).map(
      (moved, row) => (moved - at[row]) / DIFFERENCE,
    ),
  );
}

/** The Gauss–Newton step, held back by one extra row for each parameter (Marquardt's scaling). */
function dampedStep(
  columns: number[][],
  residuals: readonly number[],
  damping: number,
): number[] | undefined {
  const brakes = columns.map((column, index) =>
    columns.map((_, other) => (other === index ? Math.sqrt(damping * dot(column, column)) || 1 : 0)),
  );
  const rows = residuals.map((_, row) => columns.map((column) => -column[row]));
  return linearLeastSquares([...rows, ...brakes], [...residuals, ...columns.map(() => 0)])?.coefficients;
}

/**
 * A local minimum of the sum of squared residuals near `start`, by Levenberg–Marquardt. Parameters should be
 * of order 1 or less. Steps are solved by QR, as the normal equations lose too much on our near-collinear curves.
 */
export function minimizeSquares(
  residualsOf: Residuals,
  start: readonly number[],
  iterations: number = 100,
): number[] {
  let parameters = [...start];
  let residuals = residualsOf(parameters);
  let damping = 1e-8;
  for (let iteration = 0; iteration < iterations; iteration++) {
    const columns = jacobianColumns(residualsOf, parameters, residuals);
    const before = dot(residuals, residuals);
    for (; damping < MAX_DAMPING; damping *= 10) {
      const step = dampedStep(columns, residuals, damping);
      if (!step) continue;
      const trial = parameters.map((value, index) => value + step[index]);
      const trialResiduals = residualsOf(trial);
      if (!(dot(trialResiduals, trialResiduals) <= before)) continue;
      [parameters, residuals] = [trial, trialResiduals];
      break;
    }
    if (!(dot(residuals, residuals) < before * (1 - 1e-9))) break;
    damping = Math.max(damping / 10, 1e-16);
  }
  return parameters;
}
