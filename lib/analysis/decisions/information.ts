import { dot } from "../../numerics/statistics";
import { decompose } from "../../program/decomposition";
import { toPoint, type FirstStage } from "../../program/first-stage";
import { requireStorable } from "../../program/limits";
import { buildModel, type Model } from "../../program/model";
import { mapPerScenario } from "../../program/per-scenario";
import { allWealth } from "../../program/pieces";
import { assess, needsPositiveWealth, probabilitiesOf } from "../../program/preference";
import { chunks, inline, type Chunk, type Runner, type Task } from "../../program/runner";
import { Scenario } from "../../program/scenario";
import { solveModel } from "../../program/solve";
import type { Study } from "../../program/study";

/** Three ways to face uncertainty. Values are certainty equivalents, and rise in the order given. */
export interface InformationValue {
  /** Planning for the mean scenario alone. */
  readonly meanValue: {
    readonly firstStage: FirstStage;
    /** EV: its final wealth in the mean scenario. */
    readonly promised: number;
    /** EEV: its worth in the study's scenarios; −Infinity if it ruins an investor with log or power utility. */
    readonly value: number;
  };
  /** RP: the optimum of the study. */
  readonly recourse: { readonly firstStage: FirstStage; readonly value: number };
  /** WS: a first stage for each scenario, chosen knowing it. */
  readonly waitAndSee: { readonly wealth: readonly number[]; readonly value: number };
  /** The expected value of perfect information: WS − RP. */
  readonly evpi: number;
  /** The value of the stochastic solution: RP − EEV. */
  readonly vss: number;
}

/** With one scenario there is no risk, so every preference wants the most wealth. */
function riskNeutral(study: Study): Study {
  const copy = { ...study };
  delete copy.utility;
  delete copy.cvar;
  return copy;
}

function meanValueOf({ study, bed }: Model): Study {
  requireStorable(bed.count, 64, "The mean-value problem");
  const probabilities = probabilitiesOf(bed);
  const [path, mean] = [new Float64Array(bed.steps), new Float64Array(bed.steps)];
  probabilities.forEach((probability, scenario) => {
    bed.writeRates(scenario, path);
    for (let step = 0; step < path.length; step++) mean[step] += probability * path[step];
  });
  // Measured from the first entry, so that the mean of equal penalties cannot round to below 1.
  const meanOf = (values: readonly number[]): number =>
    values[0] +
    dot(
      probabilities,
      values.map((value) => value - values[0]),
    );
  return { ...mapPerScenario(riskNeutral(study), meanOf), scenarios: { kind: "paths", rates: [[...mean]] } };
}

/** The deterministic study of the mean scenario: the mean rate at each step, mean liabilities and mean α. */
export function meanValueStudy(study: Study): Study {
  return meanValueOf(buildModel(study));
}

/** The model of an investor who knows that this scenario will happen. */
function knowing(model: Model, index: number): Model {
  const { terms } = model.scenario;
  const own = (value: number | readonly number[]): number =>
    typeof value === "number" ? value : value[index];
  return {
    ...model,
    study: riskNeutral(model.study),
    bed: {
      count: 1,
      steps: model.bed.steps,
      probability: () => 1,
      writeRates: (_, rates) => model.bed.writeRates(index, rates),
    },
    scenario: new Scenario({
      ...terms,
      liabilities: terms.liabilities.map(({ step, amount }) => ({ step, amount: own(amount) })),
      terminalPenalty: own(terms.terminalPenalty),
    }),
  };
}

export const waitAndSeeTask: Task<Chunk, number[]> = {
  name: "waitAndSee",
  async run(model, { from, to }) {
    const wealth: number[] = [];
    for (let index = from; index < to; index++)
      wealth.push((await decompose(knowing(model, index), inline)).value);
    return wealth;
  },
};

/** The certainty equivalent of a first stage; −Infinity where it leaves the utility's domain. */
async function worthOf(model: Model, firstStage: FirstStage, runner: Runner): Promise<number> {
  const wealth = await allWealth(model, runner, toPoint(model, firstStage));
  if (needsPositiveWealth(model.study) && wealth.some((amount) => amount <= 0)) return -Infinity;
  return assess(model.study, wealth, probabilitiesOf(model.bed)).value;
}

export async function informationValueOf(model: Model, runner: Runner = inline): Promise<InformationValue> {
  const planned = await solveModel(buildModel(meanValueOf(model)));
  const { firstStage, certaintyEquivalent: value } = await solveModel(model, {}, runner);
  const delivered = await worthOf(model, planned.firstStage, runner);
  const wealth: number[] = [];
  runner.note("wait and see");
  const batches = chunks(model.bed.count, model.linearRecourse ? 64 : 4);
  await runner.each(waitAndSeeTask, model, batches, (part) => wealth.push(...part));
  const informed = assess(model.study, Float64Array.from(wealth), probabilitiesOf(model.bed)).value;
  return {
    meanValue: { firstStage: planned.firstStage, promised: planned.certaintyEquivalent, value: delivered },
    recourse: { firstStage, value },
    waitAndSee: { wealth, value: informed },
    evpi: shortOf(model, informed, value),
    vss: shortOf(model, value, delivered),
  };
}

/** How far a value falls short of one that cannot be lower. A difference within the solvers' tolerance is 0. */
function shortOf({ size }: Model, best: number, value: number): number {
  return Math.abs(best - value) < 1e-9 * size ? 0 : best - value;
}
