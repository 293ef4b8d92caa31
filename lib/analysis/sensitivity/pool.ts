import { range, sum } from "../../numerics/statistics";
import { requireStorable } from "../../program/limits";
import type { Model } from "../../program/model";
import type { Liability, Study } from "../../program/study";
import { pathsOf } from "../../scenarios/bed";

/** A model's scenarios, and their share of a pool. */
export interface Part {
  readonly model: Model;
  readonly weight: number;
}

/** Refuses a pool too large to write out: it is copied when it is checked and when threads get it. */
export function requirePoolFits(scenarios: number, steps: number): void {
  requireStorable(scenarios, 4 * steps, "A pool of scenarios");
}

function perScenario(value: number | readonly number[], count: number): readonly number[] {
  return typeof value === "number" ? new Array<number>(count).fill(value) : value;
}

/** One number where every scenario has the same. */
function compact(values: readonly number[]): number | readonly number[] {
  return values.every((value) => value === values[0]) ? values[0] : values;
}

function pooledLiabilities(models: readonly Model[]): Liability[] {
  const dates = new Set(models.flatMap(({ study }) => study.liabilities?.map(({ date }) => date) ?? []));
  return [...dates].map((date) => {
    const amounts = models.flatMap(({ study: { liabilities = [] }, bed }) => {
      const due = liabilities.filter((liability) => liability.date === date);
      const lists = due.map(({ amount }) => perScenario(amount, bed.count));
      return range(bed.count).map((s) => sum(lists.map((list) => list[s])));
    });
    return { date, amount: compact(amounts) };
  });
}

/** The first part's study on the scenarios of all parts. Each keeps its own liabilities and α. */
export function pooledStudy(parts: readonly Part[]): Study {
  const total = sum(parts.map(({ weight }) => weight));
  const models = parts.map(({ model }) => model);
  const steps = models.reduce((most, { bed }) => Math.max(most, bed.steps), 0);
  requirePoolFits(sum(models.map(({ bed }) => bed.count)), steps);
  const rates = models.flatMap(({ bed }) => pathsOf(bed).rates);
  const probabilities = parts.flatMap(({ model: { bed }, weight }) =>
    range(bed.count).map((s) => (weight / total) * bed.probability(s)),
  );
  const penalties = models.flatMap(({ study, bed }) => perScenario(study.terminalPenalty ?? 1, bed.count));
  return {
    ...models[0].study,
    liabilities: pooledLiabilities(models),
    terminalPenalty: compact(penalties),
    scenarios: { kind: "paths", rates, probabilities },
  };
}
