import { describe, expect, test } from "vitest";
import { Workspace } from "../../../lib/core/runtime/workspace.ts";
import { bbwt } from "../../../lib/core/transforms/bbwt.ts";
import { naiveBbwt } from "../../support/naive.ts";
import { allStrings, seeded, shapes } from "../../support/random.ts";
import { inBlocks, languages, tinyPlan } from "./plans.ts";

async function check(text, expected, plan, workspace) {
  const actual = await inBlocks(text, plan, workspace);
  if (Buffer.compare(actual, Uint8Array.from(expected)) === 0) return;
  expect([...actual], `[${text.subarray(0, 200)}] by ${JSON.stringify(plan)}`).toEqual([...expected]);
}

describe.each(Object.entries(languages))("in %s", (_, workspace) => {
  test.each([
    [[97, 98], 6],
    [[0, 1, 255], 3],
  ])("every string over %j to length %i, at every block size", async (alphabet, maxLength) => {
    for (const text of allStrings(alphabet, maxLength)) {
      const { bytes } = naiveBbwt(text);
      for (let blockSize = 1; blockSize <= Math.max(1, text.length); blockSize++) {
        await check(text, bytes, tinyPlan(blockSize, { spanSize: 3, pageSize: 2 }), workspace);
        // A group matters only with three blocks or more.
        if (2 * blockSize < text.length)
          await check(text, bytes, tinyPlan(blockSize, { blocksPerGroup: 3 }), workspace);
      }
    }
  });

  test.each(Object.keys(shapes))("%s, against the definition", async (shape) => {
    const random = seeded(shape.length);
    for (let round = 0; round < 2; round++) {
      const text = shapes[shape](200 + random(700), random);
      // A least first byte makes one factor of all.
      if (round === 1) text[0] = 0;
      const sizes = { blocksPerGroup: 1 + random(4), spanSize: 40 + random(400), pageSize: 8 + random(90) };
      await check(text, naiveBbwt(text).bytes, tinyPlan(30 + random(200), sizes), workspace);
    }
  });

  test.each(Object.keys(shapes))("%s, against one piece", async (shape) => {
    const random = seeded(shape.length);
    const text = shapes[shape](70_000, random);
    const plan = tinyPlan(14_000, { blocksPerGroup: 2.6, spanSize: 10_000, pageSize: 1000 });
    await check(text, bbwt(text, new Workspace()), plan, workspace);
  });

  test.each([
    ["one byte", 3000],
    ["two bytes", 140_000],
  ])("gaps of %s overflow", async (_, run) => {
    // The first factor is a block by itself, and the whole run of the second falls into its last gap.
    const text = new Uint8Array(600 + run).fill(200);
    text.set(shapes["four letters"](600, seeded(1)));
    text[0] = 1;
    text[600] = 0;
    const plan = tinyPlan(run, { spanSize: 30_000, pageSize: 1000 });
    await check(text, bbwt(text, new Workspace()), plan, workspace);
  });

  test("equal factors across a cut, and repeats longer than a block", async () => {
    const random = seeded(5);
    for (let round = 0; round < 12; round++) {
      const root = shapes[round % 2 ? "two letters" : "all byte values"](20 + random(150), random);
      const text = Uint8Array.from({ length: 700 }, (_, i) => root[i % root.length]);
      if (round % 3 === 0) text[random(700)] = 0;
      const plan = tinyPlan(10 + random(200), { blocksPerGroup: 1 + random(3), spanSize: 50 + random(300) });
      await check(text, naiveBbwt(text).bytes, plan, workspace);
    }
  });

  test("blocks in which every byte value is common", async () => {
    const random = seeded(6);
    const text = shapes["all byte values"](9000, random);
    for (const first of [0, 128, 255]) {
      // The rarest values move through the alphabet, and the escape with them.
      const skewed = text.map((byte) => (Math.abs(byte - first) < 6 && random(2) ? random(256) : byte));
      await check(skewed, naiveBbwt(skewed).bytes, tinyPlan(3000, { spanSize: 1000 }), workspace);
    }
  });
});
