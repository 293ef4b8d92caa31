import assert from "node:assert/strict";
import {
  scenarioFigure,
  strategiesFigure,
  tradesFigure,
  wealthFigure,
} from "../../lib/display/figures/portfolio";
import { italy1994 } from "../../lib/files/datasets";

describe("portfolio figures", () => {
  const study = italy1994();

  it("draws paths as annual rates, keeping a short path's last rate", () => {
    const { data } = scenarioFigure({ ...study, scenarios: { kind: "paths", rates: [[0.01], [0.01, 0]] } });
    assert.deepEqual(
      data.map(({ y }) => y),
      [
        [0.12682503, 0.12682503],
        [0.12683, 0],
      ],
    );
  });

  it("draws 64 paths of a bed too large to write out", () => {
    for (const scenarios of [
      { kind: "random", count: 2 ** 20, seed: 1 },
      { kind: "zenios-shtilman", levels: 20 },
    ] as const) {
      assert.equal(scenarioFigure({ ...study, scenarios }).data.length, 64);
    }
  });

  it("draws holdings before and after, with debt as negative cash", () => {
    const bonds = [
      { id: "A", buy: 3, sell: 0, hold: 5 },
      { id: "B", buy: 0, sell: 4, hold: 0 },
    ];
    const { data } = tradesFigure(study, { bonds, cash: 0, borrowed: 7 });
    assert.deepEqual(
      data.map(({ y }) => y),
      [
        [2, 4, 500],
        [5, 0, -7],
      ],
    );
  });

  it("draws wealth as its cumulative probability", () => {
    const outcome = {
      objective: 0,
      certaintyEquivalent: 0,
      expectedWealth: 0,
      wealth: [30, 10, 20],
      probabilities: [0.5, 0.2, 0.3],
    };
    const [{ x, y }] = wealthFigure({ outcome }).data;
    assert.deepEqual(
      [x, y],
      [
        [10, 10, 20, 30],
        [0, 0.2, 0.5, 1],
      ],
    );
  });

  it("stacks each bond's strategies", () => {
    const { data } = strategiesFigure({ strategies: [{ id: "A", sell: 1, hold: 2, buy: 3 }] });
    assert.deepEqual(
      data.map(({ name, y }) => [name, y]),
      [
        ["buy", [3]],
        ["hold", [2]],
        ["sell", [1]],
      ],
    );
  });
});
