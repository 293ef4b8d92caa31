import type { Command } from "commander";
import type { SheetFit } from "../../files/fit-sheet";
import { addCurveOptions, type CurveFlags } from "../curve-options";
import { addQuoteOptions, quoteOptionsOf, settleOption, type QuoteFlags } from "../file-options";
import { printLine, printTable } from "../output";
import { addResultOptions, deliver, notesOf, type ResultFlags } from "../result";

const SHOWN_YEARS = [0.25, 0.5, 1, 2, 3, 5, 7, 10, 15, 20, 30, 50];

function printFit({ fit }: SheetFit): void {
  const { yieldAt } = require("../../curves/curve") as typeof import("../../curves/curve");
  const { curve } = fit;
  printLine(`${fit.name}, fitted to ${fit.n} bonds${curve.shift ? ` with a shift of ${curve.shift}` : ""}\n`);
  const rows = fit.parameters.map(({ name, value, standardError }) => ({
    parameter: name,
    value,
    ...(standardError !== undefined && { "standard error": standardError }),
  }));
  const theta = curve.kind === "bradley-crane" ? [{ parameter: "θ", value: curve.theta }] : [];
  printTable([...theta, ...rows], { digits: 6 });
  const scale = fit.scale === "yield" ? "yields" : "log-yields";
  printLine(
    `\ns = ${fit.s.toPrecision(5)} in ${scale}; yields miss by ${(fit.rmse * 1e4).toFixed(1)} basis points (rms)\n`,
  );
  const longest = Math.max(...fit.points.map((point) => point.maturity));
  const shown = SHOWN_YEARS.filter((years) => years <= longest * 1.05);
  printTable(
    shown.map((years) => ({ years, "annual yield %": 100 * yieldAt(curve, years) })),
    { digits: { years: 2 } },
  );
}

async function run(file: string, flags: QuoteFlags & CurveFlags & ResultFlags): Promise<void> {
  const { readQuotes } = require("../../files/quotes/read") as typeof import("../../files/quotes/read");
  const { fitSheet } = require("../../files/fit-sheet") as typeof import("../../files/fit-sheet");
  const sheet = await readQuotes(file, quoteOptionsOf(flags));
  const fitted = fitSheet(sheet, flags);
  const { n, s, rmse, scale, curve, parameters, points } = fitted.fit;
  const coefficients = Object.fromEntries(
    Object.entries(curve).filter(([, value]) => typeof value === "number"),
  );
  const model = flags.model ?? "bradley-crane";
  deliver(flags, notesOf(sheet, ...fitted.warnings), {
    document: {
      model,
      n,
      ...coefficients,
      s,
      scale,
      rmse,
      parameters,
      curve,
      outliers: fitted.outliers,
      points,
    },
    rows: points,
    print: () => printFit(fitted),
  });
}

export function register(program: Command): void {
  const command = program
    .command("fit")
    .description("fit a yield curve to a quote sheet: Bradley–Crane, Nelson–Siegel or Svensson")
    .argument("<file>", "a quote sheet: CSV, TSV or xlsx")
    .addOption(settleOption().makeOptionMandatory())
    .action(run);
  addQuoteOptions(addResultOptions(addCurveOptions(command)));
}
