import { expect, test } from "vitest";
import { DEFAULT_TUNING } from "../../../lib/core/runtime/tuning.ts";
import { Workspace } from "../../../lib/core/runtime/workspace.ts";
import { SequenceIndex } from "../../../lib/core/search/sequence-index.ts";
import { TextIndex } from "../../../lib/core/search/text-index.ts";
import { memoryFile, sourceOf } from "../../../lib/memory/files.ts";
import { indexScratchBytes } from "../../../lib/plans/indexes.ts";
import { seeded, shapes } from "../../support/random.ts";
import { assertSame, extract, fileOf, locate, pack, scan } from "../search/scan.ts";
import { relatedRecords, tinyPlan } from "./plans.ts";

const cuttingEvery = (cutBits) => new Workspace({ tuning: { ...DEFAULT_TUNING, cutBits } });
const scratchFor = (size, records) => memoryFile(new Uint8Array(indexScratchBytes(size, records, 0)));

/** Locating each byte value asks for the position of every row. */
async function checkText(text, plan, workspace) {
  const source = sourceOf(memoryFile(text));
  const built = await TextIndex.buildInBlocks(source, scratchFor(text.length, 0), plan, workspace);
  const index = TextIndex.open(fileOf(built));
  assertSame(extract(index, 0, text.length), text, () => "the text");
  for (const byte of new Set(text)) {
    assertSame(
      locate(index, Uint8Array.of(byte)).offsets,
      scan(text, Uint8Array.of(byte)),
      () => `byte ${byte}`,
    );
  }
}

test.each(Object.keys(shapes))("the index of %s finds every position", async (shape) => {
  const random = seeded(shape.length);
  for (const cutBits of [1, 4, 7, 10]) {
    const text = shapes[shape](cutBits === 1 ? random(40) : 800 + random(800), random);
    await checkText(
      text,
      tinyPlan(350, { blocksPerGroup: 2, spanSize: 500, pageSize: 100 }),
      cuttingEvery(cutBits),
    );
  }
});

test("samples that fill several chunks of the scratch file come back", async () => {
  const text = shapes["four letters"](3_000_000, seeded(1));
  const plan = tinyPlan(2_000_000, { spanSize: 1 << 18, pageSize: 1 << 12 });
  const source = sourceOf(memoryFile(text));
  const index = await TextIndex.buildInBlocks(source, scratchFor(text.length, 0), plan, new Workspace());
  const pattern = text.subarray(1000, 1004);
  assertSame(locate(index, pattern).offsets, scan(text, pattern), () => "a pattern");
});

async function indexRecords(records, circular, plan, workspace) {
  const { bytes, ends } = pack(records);
  const collection = { letters: sourceOf(memoryFile(bytes)), ends, names: pack([]), upperCased: false };
  const scratch = scratchFor(bytes.length, ends.length);
  return SequenceIndex.open(
    fileOf(await SequenceIndex.buildInBlocks(collection, circular, scratch, plan, workspace)),
  );
}

test.each([false, true])("the index of records finds every position (circular: %s)", async (circular) => {
  const random = seeded(3);
  for (let round = 0; round < 36; round++) {
    const records = relatedRecords(random(9), 1 + random(round % 2 ? 8 : 400), random);
    const plan = tinyPlan(20 + random(400), { blocksPerGroup: 1 + random(4), spanSize: 200 });
    const index = await indexRecords(records, circular, plan, cuttingEvery(1 + random(8)));
    for (const [i, record] of records.entries())
      assertSame(extract(index, i, 0, record.length), record, () => "a record");
    for (const pattern of [Uint8Array.of(97), Uint8Array.of(98)]) {
      const offsets = records.flatMap((record) => scan(record, pattern, circular));
      assertSame(locate(index, pattern).offsets, offsets, () => records.join(" "));
    }
  }
});

test("linear records with all byte values say that they need one piece", async () => {
  const records = [shapes.sawtooth(256)];
  await expect(indexRecords(records, false, tinyPlan(100), new Workspace())).rejects.toThrow(
    "only in one piece",
  );
});
