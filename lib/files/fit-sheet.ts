import { outliers } from "../curves/diagnostics";
import type { CurveFit, FittedPoint } from "../curves/fit";
import { fitQuotes, type QuoteFitOptions } from "../curves/fit-quotes";
import type { QuoteSheet } from "./quotes/read";
import { aboutFile, some } from "./messages";

export interface SheetFit {
  readonly fit: CurveFit;
  readonly outliers: readonly FittedPoint[];
  readonly warnings: readonly string[];
}

/** Fits a curve to a sheet, and points out the bonds that lie far from it. */
export function fitSheet(sheet: QuoteSheet, options: QuoteFitOptions): SheetFit {
  const fit = aboutFile(sheet.source.path, () => fitQuotes(sheet.quotes, sheet.settle, options));
  const far = outliers(fit);
  const percent = (rate: number): string => `${(100 * rate).toFixed(2)}%`;
  const named = far.map(
    (point) => `${point.id} (${percent(point.yield)} against the curve's ${percent(point.fitted)})`,
  );
  const warnings =
    far.length > 0 ? [`Outliers, kept in the fit: ${some(named)}. Check their prices and terms.`] : [];
  return { fit, outliers: far, warnings };
}
