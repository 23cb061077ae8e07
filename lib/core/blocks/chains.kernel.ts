import { bitAt } from "../arrays/bits.kernel.ts";
import type { Bytes, Ints, int } from "../runtime/portable.ts";
import { backwardRank, countsAt, gapAt, gapMask, type RankTable, symbolAt } from "./rank-table.kernel.ts";

/**
 * How the column of a stretch differs from one of whole cycles. A *hole* is a row whose last symbol lies
 * outside the stretch, and rank must not count it. An *exit* is a position whose next one lies outside, so
 * no row ends in it. There are two of each at most.
 */
export interface OpenEnds {
  /** For each byte, the exits below it less the holes below it: what C lacks. */
  offsets: Ints;
  /** The symbol of row 0 if that is a hole, and of `holeRow` if that is another one. Otherwise 256. */
  leastHole: int;
  otherHole: int;
  holeRow: int;
  /** For each exit, the positions of the text that start with its symbol and are above it. */
  aboveLast: Ints;
  aboveWrap: Ints;
}

/** Each chain is a position in `text` and its rank: how many rows are below the suffix there. */
export interface Chains {
  text: Bytes;
  positions: Ints;
  ranks: Ints;
  /** The sum of the bytes that were touched, so that the compiler keeps their loads. */
  touched: int;
}

/**
 * Moves the first `count` chains back by `steps` positions. If `isCounting` is not 0, each new rank adds one
 * to its gap. The chains' cache misses overlap, because a short loop touches all their records first.
 */
export function stepChains(
  table: RankTable,
  ends: OpenEnds,
  chains: Chains,
  count: int,
  steps: int,
  isCounting: int,
): void {
  const text = chains.text;
  const positions = chains.positions;
  const ranks = chains.ranks;
  for (let step = 0; step < steps; step++) {
    chains.touched += touchRecords(table, chains, count);
    for (let i = 0; i < count; i++) {
      const position = positions[i] - 1;
      const symbol = text[position];
      const row = ranks[i];
      // Each is 1 just if the symbols are equal and the hole is before `row`.
      const leastHole = (((symbol ^ ends.leastHole) - 1) & -row) >>> 31;
      const otherHole = (((symbol ^ ends.otherHole) - 1) & (ends.holeRow - row)) >>> 31;
      const exits = bitAt(ends.aboveLast, position) + bitAt(ends.aboveWrap, position);
      positions[i] = position;
      ranks[i] = backwardRank(table, row, symbol) + ends.offsets[symbol] + exits - leastHole - otherHole;
    }
    if (isCounting !== 0) countInGaps(table, ranks, count);
  }
}

function touchRecords(table: RankTable, chains: Chains, count: int): int {
  const records = table.records;
  let sum = 0;
  for (let i = 0; i < count; i++) {
    const row = chains.ranks[i];
    const slot = table.slots[chains.text[chains.positions[i] - 1]];
    sum += records.getUint8(symbolAt(table, row)) + records.getUint8(countsAt(table, row) + 2 * slot);
  }
  return sum & 1;
}

/** Adds one to the gap of each of the first `count` ranks. */
export function countInGaps(table: RankTable, ranks: Ints, count: int): void {
  const records = table.records;
  const mask = gapMask(table);
  for (let i = 0; i < count; i++) {
    const at = gapAt(table, ranks[i]);
    const gaps = records.getUint16(at, true);
    if ((gaps & mask) === mask) {
      records.setUint16(at, gaps - mask, true);
      table.overflows[table.overflowCount++] = ranks[i];
    } else records.setUint16(at, gaps + 1, true);
  }
}
