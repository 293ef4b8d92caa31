import { addMonths, italy1994, modelPrices, range, seededRandom, stepDate, type Study } from "../dist";

/** Table 3's portfolio in the reconstructed market: 12 months, a 60-step lattice, random paths. */
export function linearStudy(count: number): Study {
  return { ...italy1994(), scenarios: { kind: "random", count, seed: 1 } };
}

/** At this risk aversion the optimum is no corner, so it takes many cuts. */
export function powerStudy(count: number): Study {
  return { ...linearStudy(count), utility: { kind: "power", riskAversion: 20 } };
}

export function liabilityStudy(count: number): Study {
  const study = linearStudy(count);
  const liabilities = [3, 6, 9].map((month) => ({ date: stepDate(study, month), amount: 2000 }));
  return { ...study, liabilities, transactionCost: 0.1 };
}

/** Synthetic bonds of up to 30 years, priced near the curve, on a 360-step lattice. */
export function largeStudy(bondCount: number, count: number): Study {
  const { uniform, normal } = seededRandom(1);
  const small = linearStudy(64);
  const study: Study = {
    ...small,
    description: "Synthetic bonds on a synthetic curve.",
    curve: { kind: "bradley-crane", theta: 0.06, beta: 0.05, gamma: -0.002 },
    volatility: { kind: "constant", value: 0.1 },
    lattice: { steps: 360, volatilityOf: "short-rate" },
    bonds: range(bondCount).map((j) => ({
      id: `synthetic ${j}`,
      face: 100,
      coupon: 2 + 8 * uniform(),
      maturity: addMonths(small.date, Math.ceil(360 * uniform())),
      dirtyPrice: 100,
    })),
  };
  const prices = modelPrices(study);
  return {
    ...study,
    bonds: study.bonds.map((bond, j) => ({ ...bond, dirtyPrice: prices[j].model + 0.1 * normal() })),
    scenarios: { kind: "random", count, seed: 1 },
  };
}
