import assert from "node:assert/strict";
import { findRoot } from "../../lib/numerics/roots";

describe("findRoot", () => {
  it("reaches full precision in few steps on a smooth function", () => {
    let calls = 0;
    const root = findRoot((x) => (calls++, x * x - 2), 0, 10);
    assert.ok(Math.abs(root - Math.SQRT2) < 2e-15);
    assert.ok(calls < 20, `${calls} calls`);
  });

  it("copes with a jump, a flat root, an infinite end and a reversed bracket", () => {
    assert.ok(Math.abs(findRoot((x) => (x < 0.3 ? -1 : 1), 0, 1) - 0.3) < 1e-15);
    assert.ok(Math.abs(findRoot((x) => x ** 9, -1, 4)) < 1e-15);
    assert.ok(Math.abs(findRoot(Math.log, 7, 0) - 1) < 1e-15);
  });

  it("refuses ends of the same sign", () => {
    assert.throws(() => findRoot(Math.exp, 0, 1), /No root is bracketed/);
  });
});
