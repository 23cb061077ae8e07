import { describe, expect, test } from "vitest";
import { closedEnds, Ranker } from "../../../lib/core/external/merge/chains.ts";
import { mergeByGaps } from "../../../lib/core/external/merge/interleave.ts";
import { backwardRank } from "../../../lib/core/external/merge/rank-table.kernel.ts";
import { buildTable, countRange } from "../../../lib/core/external/merge/rank-table.ts";
import { layoutFor } from "../../../lib/core/external/merge/table-layout.ts";
import { memoryFile } from "../../../lib/memory/files.ts";
import { seeded } from "../../support/random.ts";
import { languages } from "./plans.ts";

const rangeOf = (bytes) => ({ file: memoryFile(bytes), at: 0, length: bytes.length });

/** By counting: for each row and each of `symbols`, the rows that end in a lower byte, or in that one further up. */
function naiveRanks(column, symbols) {
  return symbols.map((symbol) => {
    const ranks = [column.filter((byte) => byte < symbol).length];
    for (const [row, byte] of column.entries()) ranks.push(ranks[row] + (byte === symbol ? 1 : 0));
    return ranks;
  });
}

const dna = (random) => 65 + random(4);
const fasta = (random) => (random(20) === 0 ? 97 + random(40) : dna(random));
const skewed = (random) => random(1 + random(1 + random(256)));

describe.each(Object.entries(languages))("in %s", (_, outer) => {
  test.each([
    ["four letters", dna, 70_016, 9000, { isNarrow: 1, nodeCount: 1 }],
    ["four letters and some more", fasta, 5003, 3000, { isNarrow: 1, nodeCount: 4 }],
    ["four letters, with many more to rank", dna, 640, 9000, { isNarrow: 0, gapBits: 0, nodeCount: 1 }],
    ["sixteen letters", (random) => random(16), 3000, 3000, { isNarrow: 0, nodeCount: 2 }],
    ["skewed bytes", skewed, 140_000, 3000, { isNarrow: 0, gapBits: 0 }],
    ["all bytes", (random) => random(256), 8192, 3000, { isNarrow: 0, nodeCount: 17 }],
    ["a few rows, with very many to rank", skewed, 300, 140_000, { isNarrow: 0, gapBits: 1 }],
    ["no rows", dna, 0, 100, { nodeCount: 1 }],
  ])("a table of %s ranks and merges as counting does", (_, draw, rowCount, length, layout) => {
    const random = seeded(rowCount);
    const column = Uint8Array.from({ length: rowCount }, () => draw(random));
    const symbols = [0, 200, 255, ...Array.from({ length: 9 }, () => draw(random))];
    const ranks = naiveRanks(column, symbols);
    // The rank in a run of the top byte stays in one gap, which overflows.
    const picks = Array.from({ length }, (_, at) => (at < length / 2 ? 2 : random(symbols.length)));
    const gaps = Array.from({ length: rowCount + 1 }, () => 0);
    for (let at = length - 1, rank = 0; at >= 0; at--) {
      rank = ranks[picks[at]][rank];
      gaps[rank]++;
    }
    const other = Uint8Array.from(picks, () => random(256));
    const expected = [];
    for (const [row, gap] of gaps.entries()) {
      for (let i = 0; i < gap; i++) expected.push(other[expected.length - row]);
      if (row < rowCount) expected.push(column[row]);
    }

    outer.withHeap(outer === languages.WebAssembly ? 2 ** 22 : 0, (workspace) => {
      const table = buildTable(
        rangeOf(column),
        layoutFor(countRange(rangeOf(column), workspace), length),
        workspace,
      );
      expect(table).toMatchObject(layout);
      for (const [i, symbol] of symbols.entries()) {
        expect(ranks[i].findIndex((rank, row) => backwardRank(table, row, symbol) !== rank)).toBe(-1);
      }
      const text = workspace.copyIn(Uint8Array.from(picks, (pick) => symbols[pick]));
      new Ranker(table, closedEnds(table, length, workspace), text, workspace).count(0, length, 0);
      expect(table.overflowCount > 0).toBe(rowCount > 0);
      const merged = new Uint8Array(expected.length);
      mergeByGaps(table, rangeOf(other), memoryFile(merged), 0, workspace);
      expect(merged.findIndex((byte, at) => byte !== expected[at])).toBe(-1);
    });
  });
});

test("a part of a column fits where the whole does, if need be in a slower layout", () => {
  const countsOf = (...counts) => Uint32Array.from({ length: 256 }, (_, byte) => counts[byte] ?? 0);
  const { bytes } = layoutFor(countsOf(2300, 2300, 2300, 1700, 1700), 0);
  const part = countsOf(2000, 2000, 2000, 1700, 1700);
  expect(layoutFor(part, 0).bytes).toBeGreaterThan(bytes);
  expect(layoutFor(part, 0, bytes).bytes).toBeLessThan(bytes);
});
