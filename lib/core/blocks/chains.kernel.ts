import { bitAt } from "../arrays/bits.kernel.ts";
import { type Bytes, type Ints, type int, LINE_BYTES, least, scratch } from "../runtime/portable.ts";
import {
  addToGap,
  baseOf,
  betweenAt,
  countSinceBase,
  countsAt,
  gapAt,
  offsetIn,
  placeOfGap,
  type RankTable,
  recordOf,
} from "./rank-table.kernel.ts";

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

/** How many chains wait for memory together. */
export const BATCH = 128;
/** A step reads a count, a gap, and up to 256 symbols. */
const MAX_LINES = 8;

/** For each chain of a batch: its next symbol, its record's counts, and its row's offset from them. */
const batchSymbols = scratch(BATCH);
const batchCounts = scratch(BATCH);
const batchOffsets = scratch(BATCH);
/** All of its next rank that does not depend on the record. */
const batchBases = scratch(BATCH);
/** An address in each cache line that the batch needs. */
const batchLines = scratch(MAX_LINES * BATCH + 4);

/**
 * Moves the first `count` chains back by `steps` positions. If `isCounting` is not 0, each new rank adds one
 * to its gap. That is done at the start of the next step, which needs the same record.
 */
export function stepChains(
  table: RankTable,
  ends: OpenEnds,
  chains: Chains,
  count: int,
  steps: int,
  isCounting: int,
): void {
  for (let first = 0; first < count; first += BATCH) {
    const size = least(BATCH, count - first);
    for (let step = 0; step < steps; step++)
      stepBatch(table, ends, chains, first, size, step > 0 ? isCounting : 0);
  }
  if (isCounting !== 0 && steps > 0) countInGaps(table, chains.ranks, count);
}

/** Moves `size` chains back by one position. If `isCounting` is not 0, each rank that they leave adds one to its gap. */
export function stepBatch(
  table: RankTable,
  ends: OpenEnds,
  chains: Chains,
  first: int,
  size: int,
  isCounting: int,
): void {
  const ranks = chains.ranks;
  locateChains(table, ends, chains, first, size);
  chains.touched += touchLines(table.memory, listLines(table, size, isCounting));
  if (isCounting !== 0) {
    for (let i = 0; i < size; i++)
      addToGap(table, gapAt(table, batchCounts[i], batchOffsets[i]), ranks[first + i]);
  }
  for (let i = 0; i < size; i++) {
    ranks[first + i] =
      batchBases[i] + countSinceBase(table, batchCounts[i], batchOffsets[i], batchSymbols[i]);
  }
}

function locateChains(table: RankTable, ends: OpenEnds, chains: Chains, first: int, size: int): void {
  const text = chains.text;
  const positions = chains.positions;
  const ranks = chains.ranks;
  for (let i = 0; i < size; i++) {
    const position = positions[first + i] - 1;
    const symbol = text[position];
    const row = ranks[first + i];
    const record = recordOf(table, row);
    // Each is 1 just if the symbols are equal and the hole is before `row`.
    const leastHole = (((symbol ^ ends.leastHole) - 1) & -row) >>> 31;
    const otherHole = (((symbol ^ ends.otherHole) - 1) & (ends.holeRow - row)) >>> 31;
    const exits = bitAt(ends.aboveLast, position) + bitAt(ends.aboveWrap, position);
    positions[first + i] = position;
    batchSymbols[i] = symbol;
    batchCounts[i] = countsAt(table, record);
    batchOffsets[i] = offsetIn(table, record, row);
    batchBases[i] = baseOf(table, record, symbol) + ends.offsets[symbol] + exits - leastHole - otherHole;
  }
}

/** Fills `batchLines`, and returns how many there are. */
function listLines(table: RankTable, size: int, isCounting: int): int {
  if (table.recordBytes === LINE_BYTES) {
    for (let i = 0; i < size; i++) batchLines[i] = batchCounts[i];
    return size;
  }
  const mostLines = (table.half >>> 6) + 2;
  let count = 0;
  for (let i = 0; i < size; i++) {
    const counts = batchCounts[i];
    const offset = batchOffsets[i];
    const from = betweenAt(table, counts, offset);
    const to = from + ((offset ^ (offset >> 31)) - (offset >> 31));
    batchLines[count++] = counts + 2 * table.slots[batchSymbols[i]];
    if (isCounting !== 0) batchLines[count++] = gapAt(table, counts, offset);
    // Listing too many and counting the right number needs no branch that is hard to predict.
    for (let line = 0; line < mostLines; line++) batchLines[count + line] = from + line * LINE_BYTES;
    count += (to >>> 6) - (from >>> 6) + 1;
  }
  return count;
}

/** A processor overlaps the more cache misses, the fewer instructions lie between them. */
function touchLines(memory: Bytes, count: int): int {
  for (let i = count; i < count + 3; i++) batchLines[i] = 0;
  let sum = 0;
  for (let i = 0; i < count; i += 4) {
    sum +=
      memory[batchLines[i]] +
      memory[batchLines[i + 1]] +
      memory[batchLines[i + 2]] +
      memory[batchLines[i + 3]];
  }
  return sum & 1;
}

/** Adds one to the gap of each of the first `count` ranks. */
function countInGaps(table: RankTable, ranks: Ints, count: int): void {
  for (let i = 0; i < count; i++) addToGap(table, placeOfGap(table, ranks[i]), ranks[i]);
}
