import { describe, expect, test } from "vitest";
import { silent } from "../../../lib/contract/report.ts";
import { setBit } from "../../../lib/core/arrays/bits.ts";
import { allocateBits, BitVector } from "../../../lib/core/succinct/bit-vector.ts";
import { QuadVectors } from "../../../lib/core/succinct/quad-vectors.ts";
import { compactRowSet, SparseSet } from "../../../lib/core/succinct/sparse-set.ts";
import { BATCH_ROWS, countSymbols, WaveletTree } from "../../../lib/core/succinct/wavelet-tree.ts";
import { seeded } from "../../support/random.ts";
import { assertSame } from "./scan.ts";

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
        const advanced = upTo(rows).map((row) =>
          members.includes(row) ? (members[ranks[row] + 1] ?? row) : row,
        );
        expect(upTo(rows).map((row) => set.advance(row))).toEqual(advanced);
        expect(upTo(set.size).map((index) => set.select(index))).toEqual(members);
      }
    }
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

test.each([0, 1, 31, 32, 127, 128, 129, 65_535, 65_536, 140_001])("quad vectors of %i digits", (length) => {
  const random = seeded(2);
  const vectors = new QuadVectors(Uint32Array.of(length, length, length), (count) => new Uint32Array(count));
  for (const [vector, next] of [() => random(4), () => 0, () => 3].entries()) {
    const digits = Uint8Array.from({ length }, next);
    vectors.fill(vector, digits, Uint8Array.of(0, 1, 2, 3));
    assertSame(
      digits.map((_, at) => vectors.digit(vector, at)),
      digits,
      () => "digits",
    );
    for (const digit of [0, 1, 2, 3]) {
      const ranks = new Uint32Array(length + 1);
      for (let at = 0; at < length; at++) ranks[at + 1] = ranks[at] + Number(digits[at] === digit);
      assertSame(
        ranks.map((_, at) => vectors.rank(vector, digit, at)),
        ranks,
        () => `ranks of ${digit}`,
      );
    }
  }
});

test.each([1, 2, 4, 5, 6, 7, 8, 100, 256, 257])(
  "a wavelet tree of %i symbols gives the LF mapping",
  (size) => {
    const random = seeded(3);
    const column = Uint16Array.from({ length: 3000 }, (_, at) => (at < size ? at : random(1 + random(size))));
    const tree = WaveletTree.of(column.slice(), countSymbols(column), silent);
    const mapping: number[] = [];
    for (const [target, row] of upTo(3000)
      .sort((a, b) => column[a] - column[b])
      .entries())
      mapping[row] = target;
    expect(mapping.map((_, row) => tree.prepend(column[row], row))).toEqual(mapping);
    for (let first = 0; first < column.length; first += BATCH_ROWS) {
      const expected = column.slice(first, first + BATCH_ROWS);
      const rows = Uint32Array.from(expected, (_, lane) => first + lane);
      const symbols = new Uint16Array(rows.length);
      tree.lf(rows, symbols, rows.length);
      expect([...rows]).toEqual(mapping.slice(first, first + BATCH_ROWS));
      expect(symbols).toEqual(expected);
    }
  },
);
