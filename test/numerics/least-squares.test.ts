import assert from "node:assert/strict";
import { inverseGram, linearLeastSquares, minimizeSquares } from "../../lib/numerics/least-squares";
import { assertAllClose } from "../curves/close";

describe("least squares", () => {
  const rows = [0, 1, 2].map((x) => [1, x]);

  it("fits a line as by hand", () => {
    const { coefficients, residuals, sumOfSquares } = linearLeastSquares(rows, [0, 3, 0])!;
    assertAllClose([...coefficients, ...residuals, sumOfSquares], [1, 0, -1, 2, -1, 6], 1e-14);
    assertAllClose(inverseGram(rows)!.flat(), [5 / 6, -0.5, -0.5, 0.5], 1e-14);
  });

  it("gives no answer for dependent columns", () => {
    assert.equal(
      linearLeastSquares(
        rows.map(([one, x]) => [one, x, 0.1 + 0.3 * x]),
        [0, 3, 0],
      ),
      undefined,
    );
  });

  it("descends Rosenbrock's valley, and leaves an idle parameter alone", () => {
    assertAllClose(
      minimizeSquares(([x, y]) => [10 * (y - x * x), 1 - x], [-1.2, 1, 7]),
      [1, 1, 7],
      1e-9,
    );
  });
});
