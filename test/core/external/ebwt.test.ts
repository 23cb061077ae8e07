import { describe, expect, test } from "vitest";
import { ebwtInBlocks } from "../../../lib/core/external/ebwt/ebwt.ts";
import { Workspace } from "../../../lib/core/runtime/workspace.ts";
import { ebwt } from "../../../lib/core/transforms/ebwt.ts";
import { memoryFile, sourceOf } from "../../../lib/memory/files.ts";
import { naiveEbwt } from "../../support/naive.ts";
import { seeded, shapes } from "../../support/random.ts";
import { pack } from "../search/scan.ts";
import { languages, relatedRecords, tinyPlan } from "./plans.ts";

async function inBlocks(records, plan, workspace) {
  const { bytes, ends } = pack(records);
  const result = new Uint8Array(bytes.length);
  const found = await ebwtInBlocks(sourceOf(memoryFile(bytes)), ends, memoryFile(result), plan, workspace);
  return { bytes: result, ...found };
}

const asText = ({ bytes, rows }) => `${bytes.join()} at ${rows.join()}`;

describe.each(Object.entries(languages))("in %s", (_, workspace) => {
  test("duplicates, rotations, powers and empty records, shorter and longer than a block", async () => {
    const random = seeded(1);
    for (let round = 0; round < 48; round++) {
      const records = relatedRecords(random(9), 1 + random(round % 2 ? 8 : 90), random);
      const plan = tinyPlan(1 + random(round % 3 ? 12 : 150), { blocksPerGroup: 1 + random(5) });
      const found = await inBlocks(records, plan, workspace);
      expect(asText(found), `${records.join(" ")} by ${plan.blockSize}`).toBe(asText(naiveEbwt(records)));
      expect([...found.lengths]).toEqual(records.map(({ length }) => length));
    }
  });

  test("reads among genomes, against one piece", async () => {
    const random = seeded(2);
    const genome = shapes["four letters"](40_000, random);
    const reads = Array.from({ length: 600 }, () => genome.subarray(random(40_000)).slice(0, 100));
    const records = [...reads.slice(0, 300), genome, shapes["one letter"](30_000), ...reads, genome];
    const plan = tinyPlan(20_000, { blocksPerGroup: 3, spanSize: 9000, pageSize: 1000 });
    expect(asText(await inBlocks(records, plan, workspace))).toBe(
      asText(ebwt(pack(records), new Workspace())),
    );
  });
});
