import { linearLeastSquares, minimizeSquares } from "../numerics/least-squares";
import { dot } from "../numerics/statistics";
import { regressors, type BradleyCraneCurve } from "./curve";
import { logError, logYields, requireObservations, summarize, tooClose } from "./fit";
import type { CurveFit, FitOptions, Observation, Summary } from "./fit";

export type BradleyCraneFit = CurveFit<BradleyCraneCurve>;

const NAME: string = "Bradley–Crane";

/** The curve with the coefficients (ln θ, β, γ). */
export function bradleyCrane([logTheta, beta, gamma]: readonly number[]): BradleyCraneCurve {
  return { kind: "bradley-crane", theta: Math.exp(logTheta), beta, gamma };
}

export function coefficientsOf({ theta, beta, gamma }: BradleyCraneCurve): number[] {
  return [Math.log(theta), beta, gamma];
}

function fitOf(
  coefficients: number[],
  shift: number,
  scale: CurveFit["scale"],
  summary: Summary,
): BradleyCraneFit {
  const { covariance, fit } = summary;
  const curve = bradleyCrane(coefficients);
  const error = logError(fit, shift);
  if (!error || !(curve.theta > 0 && curve.theta < Infinity)) tooClose(NAME);
  return {
    ...fit,
    scale,
    curve: { ...curve, ...(shift > 0 && { shift }), error: { ...error, covariance } },
    parameters: ["ln θ", "β", "γ"].map((name, index) => ({
      name,
      value: coefficients[index],
      standardError: Math.sqrt(covariance[index][index]),
    })),
  };
}

/** The linearised regression (17)–(18): least squares on ln(yield + shift). */
export function fitBradleyCrane(
  points: readonly Observation[],
  { shift = 0 }: FitOptions = {},
): BradleyCraneFit {
  requireObservations(points, 3, NAME);
  const design = points.map((point) => regressors(point.maturity));
  const { coefficients, residuals } = linearLeastSquares(design, logYields(points, shift)) ?? tooClose(NAME);
  const fitted = design.map((row) => Math.exp(dot(row, coefficients)) - shift);
  const summary = summarize(points, { name: NAME, parameterCount: 3, design, residuals, fitted });
  return fitOf(coefficients, shift, "log-yield", summary);
}

/** Least squares on the yields themselves, with the curve (16), started from the linearised fit. */
export function fitBradleyCraneNonlinear(
  points: readonly Observation[],
  { shift = 0 }: FitOptions = {},
): BradleyCraneFit {
  const start = coefficientsOf(fitBradleyCrane(points, { shift }).curve);
  const rows = points.map((point) => regressors(point.maturity));
  const residualsOf = (coefficients: readonly number[]): number[] =>
    points.map((point, index) => point.yield + shift - Math.exp(dot(rows[index], coefficients)));
  const coefficients = minimizeSquares(residualsOf, start);
  const levels = rows.map((row) => Math.exp(dot(row, coefficients)));
  const summary = summarize(points, {
    name: `${NAME}, nonlinear`,
    parameterCount: 3,
    design: rows.map((row, index) => row.map((value) => value * levels[index])),
    residuals: residualsOf(coefficients),
    fitted: levels.map((level) => level - shift),
  });
  return fitOf(coefficients, shift, "yield", summary);
}
