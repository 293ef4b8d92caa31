import assert from "node:assert/strict";
import { answerKey, checkAnswer, verdictOn } from "../../lib/display/exercise";

describe("exercise checks", () => {
  it("accept an answer rounded either way, and nothing further off", async () => {
    const key = answerKey(28 / 108, 3);
    for (const answer of [28 / 108, 0.259, 0.2599, 0.2585])
      assert.equal(await verdictOn(answer, key), "right");
    for (const answer of [0.26, 0.258, -0.259, 0, Infinity])
      assert.equal(await verdictOn(answer, key), "wrong");
    assert.equal(await verdictOn(-1e10, answerKey(-1e10)), "right");
  });

  it("know a missing answer, and do not test it", async () => {
    for (const answer of [NaN, undefined]) assert.equal(await verdictOn(answer, assert.fail), "unanswered");
    assert.equal(await verdictOn(2, async (answer) => answer > 1), "right");
    assert.equal(await verdictOn(0, async (answer) => answer > 1), "wrong");
  });

  it("refuse a bad key or answer", async () => {
    await assert.rejects(verdictOn(1, "46"), /not a key/);
    assert.throws(() => answerKey(NaN), /number/);
  });

  it("say which it is, without the answer", async () => {
    const [lines, log] = [[], console.log];
    console.log = (line) => lines.push(line);
    try {
      for (const answer of [NaN, 5, 46]) await checkAnswer("EVPI", answer, answerKey(46, 1));
    } finally {
      console.log = log;
    }
    assert.deepEqual(lines, [
      "No answer yet. EVPI: replace NaN with yours. It is checked to 0.1.",
      "Not right. EVPI: you gave 5. It is checked to 0.1.",
      "Right. EVPI.",
    ]);
  });
});
