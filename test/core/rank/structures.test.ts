import { describe, expect, test } from "vitest";
import { setBit } from "../../../lib/core/arrays/bits.ts";
import { allocateBits, BitVector } from "../../../lib/core/rank/bit-vector.ts";
import { compactRowSet, SparseSet } from "../../../lib/core/rank/sparse-set.ts";
import { buildWaveletTree } from "../../../lib/core/rank/wavelet-builder.ts";
import { WaveletTree } from "../../../lib/core/rank/wavelet-tree.ts";
import { DEFAULT_TUNING } from "../../../lib/core/runtime/tuning.ts";
import { Workspace } from "../../../lib/core/runtime/workspace.ts";
import { IndexFileReader, writeIndexFile } from "../../../lib/core/search/file/index-file.ts";
import { seeded } from "../../support/random.ts";
import { assertSame, join } from "../search/scan.ts";

const upTo = (length: number) => Array.from({ length }, (_, at) => at);

function bitVector(members: number[], rows: number) {
  const words = allocateBits(rows);
  for (const row of members) setBit(words, row);
  return BitVector.of(words);
}

describe("sets of rows", () => {
  test.each([0, 1, 255, 256, 257, 5000])("rank, select and membership among %i rows", (rows) => {
    const random = seeded(1);
    for (const oneIn of [1, 2, 40, 1000]) {
      const members = upTo(rows).filter(() => random(oneIn) === 0);
      for (const set of [bitVector(members, rows), SparseSet.of(bitVector(members, rows))]) {
        let below = 0;
        const ranks = upTo(rows + 1).map((row) => (members[below] === row ? below++ : below));
        expect(upTo(rows + 1).map((row) => set.rank(row))).toEqual(ranks);
        expect(upTo(rows).map((row) => set.indexOf(row))).toEqual(
          upTo(rows).map((row) => members.indexOf(row)),
        );
        expect(members.map((row) => set.successor(row))).toEqual(
          members.map((row, at) => members[at + 1] ?? row),
        );
        const found = new Uint32Array(rows);
        expect([...found.subarray(0, set.findMembers(Uint32Array.from(upTo(rows)), rows, found))]).toEqual(
          members,
        );
        expect(upTo(set.size).map((index) => set.select(index))).toEqual(members);
      }
    }
  });

  test.each([300, 3000])("%i members among 100,000 rows are found, and no others", (size) => {
    const random = seeded(size);
    const members = [...new Set(upTo(size).map(() => random(100_000)))].sort((a, b) => a - b);
    const set = SparseSet.of(bitVector(members, 100_000));
    const found = new Uint32Array(100_000);
    const count = set.findMembers(Uint32Array.from(upTo(100_000)), 100_000, found);
    expect([...found.subarray(0, count)]).toEqual(members);
  });

  test("rows past 2^31", () => {
    const members = [5, 2 ** 31 - 1, 2 ** 31, 2 ** 32 - 3];
    const before = new Uint32Array(2 ** 24 + 1);
    for (const [index, row] of members.entries()) before.fill(index + 1, Math.floor(row / 256) + 1);
    const set = new SparseSet(before, Uint8Array.from(members));
    expect(members.map((row) => set.indexOf(row))).toEqual([0, 1, 2, 3]);
    expect(upTo(4).map((index) => set.select(index))).toEqual(members);
    expect(set.rank(2 ** 32 - 2)).toBe(4);
  });

  test("the smaller form is chosen", () => {
    expect(compactRowSet(bitVector(upTo(1000), 10_000))).toBeInstanceOf(SparseSet);
    expect(compactRowSet(bitVector(upTo(2000), 10_000))).toBeInstanceOf(BitVector);
  });
});

describe("a wavelet tree against counting", () => {
  function check(column: Uint8Array<ArrayBuffer> | Uint16Array<ArrayBuffer>, wasmFrom: number) {
    const workspace = new Workspace({ tuning: { ...DEFAULT_TUNING, wasmFrom } });
    const built = buildWaveletTree(column, workspace);
    const tree = WaveletTree.read(
      new IndexFileReader(join(writeIndexFile("text", built.sections())), "text"),
    );
    // `next[c]` is C[c] plus the c's so far. Each row, and the end, takes a backward step by some symbol.
    const next = new Uint32Array(258);
    for (const symbol of column) next[symbol + 1]++;
    for (let symbol = 1; symbol < 258; symbol++) next[symbol] += next[symbol - 1];
    const random = seeded(column.length);
    const rows = new Uint32Array(column.length + 1).map((_, row) => row);
    const asked = Uint16Array.from(rows, () =>
      random(2) ? random(257) : (column[random(column.length)] ?? 0),
    );
    const mapping = new Uint32Array(column.length);
    const stepped = rows.map((row) => {
      const before = next[asked[row]];
      if (row < column.length) mapping[row] = next[column[row]]++;
      return before;
    });

    const [walked, symbols] = [rows.slice(0, -1), new Uint16Array(column.length)];
    tree.lf(walked, symbols, column.length);
    assertSame(walked, mapping, () => "LF");
    assertSame(symbols, column, () => "symbols");
    // A range from each row to the end.
    const ranges = new Uint32Array(2 * rows.length).map((_, at) => (at % 2 ? column.length : at / 2));
    tree.backwardStep(ranges, asked, rows.length);
    const expected = ranges.map((_, at) => (at % 2 ? next[asked[at >> 1]] : stepped[at >> 1]));
    assertSame(ranges, expected, () => "backward steps");
  }

  const skewed = (length: number, size: number) => {
    const random = seeded(size);
    return new (size > 256 ? Uint16Array : Uint8Array)(length).map((_, at) =>
      at < size ? at : random(1 + random(size)),
    );
  };

  test.each([1, 2, 4, 5, 6, 7, 8, 100, 256, 257])("%i symbols", (size) => {
    for (const wasmFrom of [0, Infinity]) check(skewed(3000, size), wasmFrom);
  });

  test.each([0, 1, 31, 32, 127, 128, 129, 65_535, 65_536, 65_537])("%i rows", (length) => {
    check(skewed(length, 6), 0);
    check(new Uint8Array(length), Infinity);
  });

  // So many ranks are taken in a copy in WebAssembly.
  test("nodes of several groups below the root", () => check(skewed(400_001, 20), 0));
});
