import { bitAt } from "../arrays/bits.kernel.ts";
import {
  type Bytes,
  countEqual,
  type Ints,
  imul,
  type int,
  LINE_BYTES,
  least,
  scratch,
} from "../runtime/portable.ts";
import { addToGap, gapAt, placeOfGap, type RankTable } from "./rank-table.kernel.ts";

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

/** For each chain of a batch: its next symbol, where that one's count is, and its row's offset from the middle of its record. */
const batchSymbols = scratch(BATCH);
const batchSlots = scratch(BATCH);
const batchOffsets = scratch(BATCH);
/** Where that record's counts start, and all of the next rank that does not depend on the record. */
const batchCounts = scratch(BATCH);
const batchBases = scratch(BATCH);
/** An address in each cache line that the batch needs. */
const batchLines = scratch(MAX_LINES * BATCH);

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
  locateChains(table, ends, chains, first, size);
  const isOneLine = table.recordBytes === LINE_BYTES;
  const lineCount = isOneLine ? size : listLines(table, size, isCounting);
  chains.touched += touchLines(table.memory, isOneLine ? batchCounts : batchLines, lineCount);
  rankChains(table, chains.ranks, first, size, isCounting);
}

// The next three functions are `backwardRank` in stages, with the table's fields in local variables. A compiler
// would have to load each field again after every store.

function locateChains(table: RankTable, ends: OpenEnds, chains: Chains, first: int, size: int): void {
  const text = chains.text;
  const positions = chains.positions;
  const ranks = chains.ranks;
  const symbols = batchSymbols;
  const partial = batchBases;
  const offsets = ends.offsets;
  const aboveLast = ends.aboveLast;
  const aboveWrap = ends.aboveWrap;
  const leastHole = ends.leastHole;
  const otherHole = ends.otherHole;
  const holeRow = ends.holeRow;
  for (let i = 0; i < size; i++) {
    const position = positions[first + i] - 1;
    const symbol = text[position];
    const row = ranks[first + i];
    // Each is 1 just if the symbols are equal and the hole is before `row`.
    const holes =
      ((((symbol ^ leastHole) - 1) & -row) >>> 31) + ((((symbol ^ otherHole) - 1) & (holeRow - row)) >>> 31);
    positions[first + i] = position;
    symbols[i] = symbol;
    partial[i] = offsets[symbol] + bitAt(aboveLast, position) + bitAt(aboveWrap, position) - holes;
  }
  const slots = table.slots;
  const bases = table.bases;
  const half = table.half;
  const recordBytes = table.recordBytes;
  const baseBits = table.baseBits;
  const slotCount = table.slotCount;
  const counts = batchCounts;
  const slotOf = batchSlots;
  const offsetOf = batchOffsets;
  for (let i = 0; i < size; i++) {
    const row = ranks[first + i];
    const record = (row / (2 * half)) | 0;
    const slot = slots[symbols[i]];
    const at = imul(record, recordBytes) + half;
    counts[i] = at;
    slotOf[i] = at + 2 * slot;
    offsetOf[i] = row - imul(2 * record + 1, half);
    partial[i] += bases[imul(record >>> baseBits, slotCount) + slot];
  }
}

/** Fills `batchLines`, and returns how many there are. */
function listLines(table: RankTable, size: int, isCounting: int): int {
  const lines = batchLines;
  const countBytes = 2 * table.slotCount;
  const gapBits = table.gapBits;
  const middleGap = gapAt(table, 0, 0);
  const isLong = table.half > 2 * LINE_BYTES;
  let count = 0;
  for (let i = 0; i < size; i++) {
    const counts = batchCounts[i];
    const offset = batchOffsets[i];
    const sign = offset >> 31;
    const from = counts + (offset & sign) + (~sign & countBytes);
    lines[count] = batchSlots[i];
    lines[count + 1] = counts + middleGap + (offset << gapBits);
    count += 1 + isCounting;
    // Listing too many and counting the right number needs no branch that is hard to predict.
    lines[count] = from;
    lines[count + 1] = from + LINE_BYTES;
    lines[count + 2] = from + 2 * LINE_BYTES;
    if (isLong) {
      lines[count + 3] = from + 3 * LINE_BYTES;
      lines[count + 4] = from + 4 * LINE_BYTES;
    }
    count += (((from & (LINE_BYTES - 1)) + (offset ^ sign) - sign) >>> 6) + 1;
  }
  return count;
}

function rankChains(table: RankTable, ranks: Ints, first: int, size: int, isCounting: int): void {
  const records = table.records;
  const countBytes = 2 * table.slotCount;
  const gapBits = table.gapBits;
  const middleGap = gapAt(table, 0, 0);
  for (let i = 0; i < size; i++) {
    const counts = batchCounts[i];
    const offset = batchOffsets[i];
    const sign = offset >> 31;
    const from = counts + (offset & sign) + (~sign & countBytes);
    const between = countEqual(records, from, from + (offset ^ sign) - sign, batchSymbols[i]);
    const rank = batchBases[i] + records.getUint16(batchSlots[i], true) + (between ^ sign) - sign;
    if (isCounting !== 0) addToGap(table, counts + middleGap + (offset << gapBits), ranks[first + i]);
    ranks[first + i] = rank;
  }
}

/** A processor overlaps the more cache misses, the fewer instructions lie between them. */
function touchLines(memory: Bytes, lines: Ints, count: int): int {
  let sum = 0;
  let i = 0;
  for (; i + 4 <= count; i += 4) {
    sum += memory[lines[i]] + memory[lines[i + 1]] + memory[lines[i + 2]] + memory[lines[i + 3]];
  }
  for (; i < count; i++) sum += memory[lines[i]];
  return sum & 1;
}

/** Adds one to the gap of each of the first `count` ranks. */
function countInGaps(table: RankTable, ranks: Ints, count: int): void {
  for (let i = 0; i < count; i++) addToGap(table, placeOfGap(table, ranks[i]), ranks[i]);
}
