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
    [[97, 98], 7],
    [[0, 1, 255], 4],
  ])(
    "every string over %j to length %i, at every block size",
    async (alphabet, maxLength) => {
      for (const text of allStrings(alphabet, maxLength)) {
        const { bytes } = naiveBbwt(text);
        for (let blockSize = 1; blockSize <= Math.max(1, text.length); blockSize++) {
          await check(text, bytes, tinyPlan(blockSize, { spanSize: 3, pageSize: 2 }), workspace);
          await check(text, bytes, tinyPlan(blockSize, { blocksPerGroup: 3 }), workspace);
        }
      }
    },
    60_000,
  );

  test.each(Object.keys(shapes))(
    "%s, against the definition",
    async (shape) => {
      const random = seeded(shape.length);
      for (let round = 0; round < 3; round++) {
        const text = shapes[shape](200 + random(700), random);
        // A least first byte makes one factor of all.
        if (round === 1) text[0] = 0;
        const sizes = { blocksPerGroup: 1 + random(4), spanSize: 40 + random(400), pageSize: 8 + random(90) };
        await check(text, naiveBbwt(text).bytes, tinyPlan(30 + random(200), sizes), workspace);
      }
    },
    60_000,
  );

  test.each(Object.keys(shapes))(
    "%s, against one piece",
    async (shape) => {
      const random = seeded(shape.length);
      const text = shapes[shape](150_000, random);
      const plan = tinyPlan(30_000, { blocksPerGroup: 2.6, spanSize: 20_000, pageSize: 1000 });
      await check(text, bbwt(text, new Workspace()), plan, workspace);
    },
    60_000,
  );
});
