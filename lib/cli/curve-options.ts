import type { Command } from "commander";
import type { CurveModel, QuoteFitOptions } from "../curves/fit-quotes";
import { choice } from "./file-options";
import { parseNumber } from "./output";

export type CurveFlags = QuoteFitOptions;

// Listed here so that --help need not load the fitting code.
const MODELS: readonly CurveModel[] = [
  "bradley-crane",
  "bradley-crane-nonlinear",
  "nelson-siegel",
  "svensson",
];

export function addCurveOptions(command: Command): Command {
  return command
    .addOption(choice("--model <name>", "the curve's form (default: bradley-crane)", MODELS))
    .addOption(
      choice("--target <what>", "what nelson-siegel and svensson are fitted to (default: yields)", [
        "yields",
        "prices",
      ]),
    )
    .option(
      "--shift <decimal>",
      "added to yields before any logarithm, so that they may be negative",
      parseNumber,
    );
}
