import type { Lattice } from "../lattice/lattice";
import { requireInteger } from "../numerics/errors";
import { pathsOf, type Paths } from "../scenarios/bed";
import { pricesAlongPath } from "../scenarios/prices";
import { requireStorable } from "./limits";
import { buildModel, dirtyPriceOf, latticeOf, loadScenario } from "./model";
import type { Study } from "./study";
import { validateStudy } from "./validate";

/** The lattice that a study's scenarios are drawn from. */
export function studyLattice(study: Study): Lattice {
  return latticeOf(validateStudy(study));
}

/** A study's scenarios, written out. The result can be edited and given back as `scenarios`. */
export function scenarioPaths(study: Study): Required<Paths> {
  const { bed } = buildModel(study);
  requireStorable(bed.count, bed.steps + 1, "A list of paths");
  return pathsOf(bed);
}

/** Each bond's prices (1) and payments in one scenario (counted from 0), per 100, at the steps 0 to T₀. */
export function scenarioPrices(
  study: Study,
  scenario: number,
): { readonly id: string; readonly prices: readonly number[]; readonly flows: readonly number[] }[] {
  const model = buildModel(study);
  requireInteger("scenario", scenario, 0, model.bed.count - 1);
  const { rates, terms } = loadScenario(model, scenario);
  const per100 = (amounts: readonly number[]): number[] => amounts.map((amount) => 100 * amount);
  return model.offers.map(({ id }, j) => {
    const { prices, flows } = pricesAlongPath(terms.schedules[j], rates, study.horizon);
    return { id, prices: per100(prices), flows: per100(flows) };
  });
}

/** Each bond's dirty price per 100: the market's, and the mean of (1) at t = 0 over the scenarios. */
export function modelPrices(
  study: Study,
): { readonly id: string; readonly market: number; readonly model: number }[] {
  const model = buildModel(study);
  const means = new Float64Array(study.bonds.length);
  for (let index = 0; index < model.bed.count; index++) {
    const scenario = loadScenario(model, index);
    const probability = model.bed.probability(index);
    for (let j = 0; j < means.length; j++) means[j] += probability * scenario.price(j, 0);
  }
  return study.bonds.map((bond, j) => ({
    id: bond.id,
    market: dirtyPriceOf(bond, study.date),
    model: 100 * means[j],
  }));
}
