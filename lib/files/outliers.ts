import { outliers } from "../curves/diagnostics";
import type { CurveFit } from "../curves/fit";
import { some } from "./messages";

/** Points out the bonds that lie far from a fitted curve. */
export function outlierWarnings(fit: CurveFit): string[] {
  const percent = (rate: number): string => `${(100 * rate).toFixed(2)}%`;
  const named = outliers(fit).map(
    (point) => `${point.id} (${percent(point.yield)} against the curve's ${percent(point.fitted)})`,
  );
  return named.length > 0 ? [`Outliers, kept in the fit: ${some(named)}. Check their prices and terms.`] : [];
}
