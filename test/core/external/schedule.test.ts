import { expect, test } from "vitest";
import { schedule } from "../../../lib/core/external/merge/schedule.ts";
import { layoutFor, TABLE_FIXED_BYTES } from "../../../lib/core/external/merge/table-layout.ts";
import { memoryFile } from "../../../lib/memory/files.ts";
import { seeded } from "../../support/random.ts";
import { languages, tinyPlan } from "./plans.ts";

const LENGTH = 40_000;
const TABLE_ROOM = 30_000;
const plan = { ...tinyPlan(3000), tableBytes: TABLE_FIXED_BYTES + TABLE_ROOM };

/** One Lyndon factor over the first `letterCount` bytes, but for its last byte. */
function oneFactor(letterCount, lastByte) {
  const random = seeded(letterCount);
  const text = Uint8Array.from({ length: LENGTH }, () => random(letterCount)).fill(0, 0, 30);
  text[LENGTH - 1] = lastByte;
  return text;
}

/** The table of each merge. A column has the byte before each position of its stretch. */
async function tablesOf(text) {
  const { merges } = await schedule(memoryFile(text), plan, [], languages.JavaScript);
  return merges.map(({ start, middle, end }) => {
    const counts = new Uint32Array(256);
    for (let at = start.at; at < middle.at; at++) counts[text.at(at - 1)]++;
    return layoutFor(counts, end.at - middle.at, plan.tableBytes).bytes - TABLE_FIXED_BYTES;
  });
}

test.each([
  ["four letters", 4, 3],
  ["four letters and a fifth at the end", 4, 200],
  ["five letters", 5, 4],
  ["all byte values", 256, 255],
])("the largest table for %s nearly fills its room", async (_, letterCount, lastByte) => {
  const largest = Math.max(...(await tablesOf(oneFactor(letterCount, lastByte))));
  expect(largest).toBeLessThanOrEqual(TABLE_ROOM);
  expect(largest).toBeGreaterThan(0.9 * TABLE_ROOM);
});
