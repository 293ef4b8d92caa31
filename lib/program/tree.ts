import { InputError } from "../numerics/errors";
import { range } from "../numerics/statistics";
import type { Bed } from "../scenarios/bed";
import { eventsAt, exercisePrice, nodeDiscounts, nodePricesAt, paymentOf } from "../scenarios/node-prices";
import type { Schedule } from "../scenarios/schedule";
import { buildModel, latticeOf, type Model } from "./model";
import { requireCommonTerms } from "./per-scenario";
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

/** For the steps 0 to the horizon. */
function nodeValues(schedule: Schedule, discounts: readonly number[][], horizon: number): NodeValue[][] {
  return range(horizon + 1).map((step) => {
    const events = eventsAt(schedule, step);
    const payment = paymentOf(events);
    return Array.from(nodePricesAt(discounts, schedule, step), (price): NodeValue => {
      const exercise = exercisePrice(events, price);
      return exercise === undefined ? { price, flow: payment } : { price: 0, flow: payment + exercise };
    });
  });
}

/** A path of the tree, whose index is its moves in binary, with node prices in place of (1). */
class TreeScenario extends Scenario {
  private readonly values: NodeValue[][][];

  constructor(terms: ScenarioTerms, discounts: readonly number[][]) {
    super(terms);
    this.values = terms.schedules.map((schedule) => nodeValues(schedule, discounts, terms.horizon));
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

/** The study on every path of its lattice up to the horizon, at node prices. Its own scenarios play no part. */
export function treeModel(input: Study): Model {
  const study = validateStudy(input);
  const { horizon, bonds } = study;
  requireCommonTerms(study, "A tree");
  const sizeAt = (steps: number): number => 2 ** steps * steps * (bonds.length + 1);
  if (sizeAt(horizon) > MAX_TREE_SIZE) {
    const most = range(horizon).filter((steps) => sizeAt(steps) <= MAX_TREE_SIZE).length - 1;
    throw new InputError(
      `horizon is ${horizon}: the tree doubles at each step, and with ${bonds.length} bonds its limit is ` +
        `${most} steps. Take fewer and longer ones, with a lower stepsPerYear.`,
    );
  }
  const discounts = nodeDiscounts(latticeOf(study));
  if (discounts.length <= horizon) {
    throw new InputError(
      `lattice.steps is ${discounts.length}: a tree to step ${horizon} needs ${horizon + 1}.`,
    );
  }
  const model = buildModel({ ...study, scenarios: { kind: "zenios-shtilman", levels: horizon } });
  return { ...model, scenario: new TreeScenario(model.scenario.terms, discounts) };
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
