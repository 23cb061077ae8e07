import { bitAt } from "../arrays/bits.kernel.ts";
import { type Bytes, type Ints, imul, type int, LINE_BYTES, least, scratch } from "../runtime/portable.ts";
import { ARITY, addToGap, childOf, gapAt, lineOf, type RankTable, rankOfDigit } from "./rank-table.kernel.ts";

/**
 * How the column of a stretch differs from one of whole cycles. A *hole* is a row whose last symbol lies
 * outside the stretch, and rank must not count it. An *exit* is a position whose next one lies outside, so
 * no row ends in it. There are two of each at most.
 */
export interface OpenEnds {
  /** For each byte, the first row that starts with it: C, + the exits below it, − the holes below it. */
  starts: Ints;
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

/** For each chain of a batch: its next symbol, and all of its next rank that the tree does not give. */
const batchSymbols = scratch(BATCH);
const batchBases = scratch(BATCH);
/** For each chain that has not reached a leaf: its number in the batch, its node, and its row and line there. */
const openChains = scratch(BATCH);
const openNodes = scratch(BATCH);
const openRows = scratch(BATCH);
const openLines = scratch(BATCH);

/**
 * Moves the first `count` chains back by `steps` positions. If `isCounting` is not 0, each new rank adds one
 * to its gap. That is done at the start of the next step, which needs the line beside it.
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
  readSymbols(table, ends, chains, first, size);
  chains.touched += touchLines(table.memory, size, isCounting !== 0 ? LINE_BYTES : 0);
  let open = rankInRoot(table, chains.ranks, first, size, isCounting);
  while (open > 0) {
    for (let i = 0; i < open; i++) openLines[i] = lineOf(table, openNodes[i], openRows[i]);
    chains.touched += touchLines(table.memory, open, 0);
    open = rankInNodes(table, chains.ranks, first, open);
  }
}

// The next three functions are `backwardRank` in stages, with the table's fields in local variables. A compiler
// would have to load each field again after every store. A chain is always written to the list of the open ones,
// whose end moves on only if it is still open, so there is no branch that nothing could predict.

function readSymbols(table: RankTable, ends: OpenEnds, chains: Chains, first: int, size: int): void {
  const text = chains.text;
  const positions = chains.positions;
  const ranks = chains.ranks;
  const symbols = batchSymbols;
  const bases = batchBases;
  const lines = openLines;
  const starts = ends.starts;
  const aboveLast = ends.aboveLast;
  const aboveWrap = ends.aboveWrap;
  const leastHole = ends.leastHole;
  const otherHole = ends.otherHole;
  const holeRow = ends.holeRow;
  const recordBytes = table.recordBytes;
  for (let i = 0; i < size; i++) {
    const position = positions[first + i] - 1;
    const symbol = text[position];
    positions[first + i] = position;
    symbols[i] = symbol;
    bases[i] = starts[symbol] + bitAt(aboveLast, position) + bitAt(aboveWrap, position);
  }
  for (let i = 0; i < size; i++) {
    const symbol = symbols[i];
    const row = ranks[first + i];
    // Each is 1 just if the symbols are equal and the hole is before `row`.
    bases[i] -=
      ((((symbol ^ leastHole) - 1) & -row) >>> 31) + ((((symbol ^ otherHole) - 1) & (holeRow - row)) >>> 31);
    lines[i] = imul(row >>> 6, recordBytes);
  }
}

/** Returns how many chains are open. */
function rankInRoot(table: RankTable, ranks: Ints, first: int, size: int, isCounting: int): int {
  const memory = table.memory;
  const lines = table.lines;
  const totals = table.totals;
  const routes = table.routes;
  const children = table.children;
  const gapBits = table.gapBits;
  let open = 0;
  for (let i = 0; i < size; i++) {
    const row = ranks[first + i];
    const line = openLines[i];
    const route = routes[batchSymbols[i]];
    const digit = route & (ARITY - 1);
    const rank = rankOfDigit(lines, line, totals, 0, digit, row);
    if (isCounting !== 0) addToGap(table, memory, gapAt(line, row, gapBits), row);
    ranks[first + i] = batchBases[i] + rank;
    openChains[open] = i;
    openNodes[open] = childOf(children, 0, digit);
    openRows[open] = rank;
    open += route >>> 4;
  }
  return open;
}

/** Takes `count` open chains one level down. Returns how many are still open. */
function rankInNodes(table: RankTable, ranks: Ints, first: int, count: int): int {
  const lines = table.lines;
  const totals = table.totals;
  const totalStarts = table.totalStarts;
  const routes = table.routes;
  const children = table.children;
  let open = 0;
  for (let k = 0; k < count; k++) {
    const i = openChains[k];
    const node = openNodes[k];
    const route = routes[256 * node + batchSymbols[i]];
    const digit = route & (ARITY - 1);
    const rank = rankOfDigit(lines, openLines[k], totals, totalStarts[node], digit, openRows[k]);
    ranks[first + i] = batchBases[i] + rank;
    openChains[open] = i;
    openNodes[open] = childOf(children, node, digit);
    openRows[open] = rank;
    open += route >>> 4;
  }
  return open;
}

/**
 * Reads the first `count` of `openLines`, and what lies `further` on from each. A processor overlaps the more
 * cache misses, the fewer instructions lie between them.
 */
function touchLines(memory: Bytes, count: int, further: int): int {
  const lines = openLines;
  let sum = 0;
  let i = 0;
  for (; i + 2 <= count; i += 2) {
    const a = lines[i];
    const b = lines[i + 1];
    sum += memory[a] + memory[a + further] + memory[b] + memory[b + further];
  }
  if (i < count) sum += memory[lines[i]] + memory[lines[i] + further];
  return sum & 1;
}

/** Adds one to the gap of each of the first `count` ranks. */
function countInGaps(table: RankTable, ranks: Ints, count: int): void {
  for (let i = 0; i < count; i++) {
    addToGap(table, table.memory, gapAt(lineOf(table, 0, ranks[i]), ranks[i], table.gapBits), ranks[i]);
  }
}
