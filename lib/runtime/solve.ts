import { simulateModel, type Simulation, type SimulationOptions } from "../analysis/sensitivity/simulation";
import { evaluateModel, type Outcome } from "../program/evaluate";
import type { FirstStage } from "../program/first-stage";
import { buildModel } from "../program/model";
import { solveModel, type Solution, type SolveOptions } from "../program/solve";
import type { Study } from "../program/study";
import { withRunner, type RunOptions } from "./session";

/** Solves the program (2)–(7). */
export function solve(study: Study, options: SolveOptions & RunOptions = {}): Promise<Solution> {
  return withRunner("Solving", options, (runner) => solveModel(buildModel(study), options, runner));
}

/** What a fixed first stage is worth in a study's scenarios, with the best recourse in each. */
export function evaluate(study: Study, firstStage: FirstStage, options: RunOptions = {}): Promise<Outcome> {
  return withRunner("Evaluating", options, (runner) => evaluateModel(buildModel(study), firstStage, runner));
}

/** The experiment of Sections 4.1 and 5: perturb the yield curve, refit the lattice, and solve again. */
export function simulate(study: Study, options: SimulationOptions & RunOptions = {}): Promise<Simulation> {
  return withRunner("Simulating", options, (runner) => simulateModel(buildModel(study), options, runner));
}
