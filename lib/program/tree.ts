import { nodeRates } from "../lattice/lattice";
import { InputError } from "../numerics/errors";
import { range } from "../numerics/statistics";
import type { Bed } from "../scenarios/bed";
import type { Schedule } from "../scenarios/schedule";
import { buildModel, latticeOf, type Model } from "./model";
import { Scenario, type ScenarioTerms } from "./scenario";
import type { Study } from "./study";
import { validateStudy } from "./validate";

/** The tree has 2^horizon paths. Its limit is on paths × steps × (bonds + 1). */
const MAX_TREE_SIZE: number = 2 ** 22;

/** One history of moves. Prices and payments are per 100, in the order of the study's bonds. */
export interface TreeNode {
  /** 1 for up and 0 for down, one for each step so far. */
  readonly moves: string;
  readonly probability: number;
  readonly rate: number;
  /** The expected discounted value of what is still to come; 0 once the bond has ended. */
  readonly prices: readonly number[];
  readonly flows: readonly number[];
}

/** What happens at a lattice node to a unit of a bond that has not ended before. */
interface NodeValue {
  readonly price: number;
  readonly flow: number;
}

/** Backward induction, for the steps 0 to the horizon. Past the lattice's end a node keeps its rate. */
function nodeValues(schedule: Schedule, rates: readonly number[][], horizon: number): NodeValue[][] {
  const values: NodeValue[][] = [];
  let later: number[] = [];
  for (let step = Math.max(schedule[schedule.length - 1].step, horizon); step >= 0; step--) {
    const events = schedule.filter((event) => event.step === step);
    const payment = events.reduce((total, { kind, amount }) => total + (kind === "payment" ? amount : 0), 0);
    const rise = step + 1 < rates.length ? 1 : 0;
    const nodes = rates[Math.min(step, rates.length - 1)].map((rate, ups): NodeValue => {
      const price = later.length > 0 ? (later[ups] + later[ups + rise]) / 2 / (1 + rate) : 0;
      const used = events.find(({ kind, amount }) =>
        kind === "put" ? price < amount : kind === "call" && price > amount,
      );
      return used ? { price: 0, flow: payment + used.amount } : { price, flow: payment };
    });
    later = nodes.map(({ price, flow }) => price + flow);
    if (step <= horizon) values[step] = nodes;
  }
  return values;
}

/** A path of the tree, whose index is its moves in binary, with node prices in place of (1). */
class TreeScenario extends Scenario {
  private readonly values: NodeValue[][][];

  constructor(terms: ScenarioTerms, rates: readonly number[][]) {
    super(terms);
    this.values = terms.schedules.map((schedule) => nodeValues(schedule, rates, terms.horizon));
  }

  override load(bed: Bed, index: number): void {
    super.load(bed, index);
    const { horizon, prices, flows } = this;
    this.values.forEach((values, bond) => {
      for (let step = 0, ups = 0, at = bond * (horizon + 1); step <= horizon; step++, at++) {
        if (step > 0) ups += (index >> (horizon - step)) & 1;
        const ended = step > 0 && prices[at - 1] === 0;
        prices[at] = ended ? 0 : values[step][ups].price;
        flows[at] = ended ? 0 : values[step][ups].flow;
      }
    });
  }
}

function requireSameOnAllPaths({ liabilities = [], terminalPenalty }: Study): void {
  if (typeof terminalPenalty !== "object" && liabilities.every(({ amount }) => typeof amount === "number"))
    return;
  throw new InputError(
    "A tree has its own paths, so each liability's amount and terminalPenalty must be one number.",
  );
}

/** The study on every path of its lattice up to the horizon, at node prices. Its own scenarios play no part. */
export function treeModel(input: Study): Model {
  const study = validateStudy(input);
  const { horizon, bonds } = study;
  requireSameOnAllPaths(study);
  const sizeAt = (steps: number): number => 2 ** steps * steps * (bonds.length + 1);
  if (sizeAt(horizon) > MAX_TREE_SIZE) {
    const most = range(horizon).filter((steps) => sizeAt(steps) <= MAX_TREE_SIZE).length - 1;
    throw new InputError(
      `horizon is ${horizon}: the tree doubles at each step, and with ${bonds.length} bonds its limit is ` +
        `${most} steps. Take fewer and longer ones, with a lower stepsPerYear.`,
    );
  }
  const rates = nodeRates(latticeOf(study));
  if (rates.length <= horizon) {
    throw new InputError(`lattice.steps is ${rates.length}: a tree to step ${horizon} needs ${horizon + 1}.`);
  }
  const model = buildModel({ ...study, scenarios: { kind: "zenios-shtilman", levels: horizon } });
  return { ...model, scenario: new TreeScenario(model.scenario.terms, rates) };
}

/** The nodes of a study's tree, step after step and lowest first. The root's prices are the lattice's own. */
export function scenarioTree(study: Study): TreeNode[] {
  const { scenario, bed, offers } = treeModel(study);
  const { horizon } = scenario;
  return range(horizon + 1).flatMap((step) =>
    range(2 ** step).map((history): TreeNode => {
      scenario.load(bed, history << (horizon - step));
      return {
        moves: (2 ** step + history).toString(2).slice(1),
        probability: 0.5 ** step,
        rate: scenario.rates[step],
        prices: offers.map((_, j) => 100 * scenario.price(j, step)),
        flows: offers.map((_, j) => 100 * scenario.flow(j, step)),
      };
    }),
  );
}
