import { bitAt } from "../../arrays/bits.kernel.ts";
import {
  type Bytes,
  countInPlanes,
  type Ints,
  imul,
  type int,
  LINE_BYTES,
  least,
  scratch,
} from "../../runtime/portable.ts";
import {
  ARITY,
  addToGap,
  addToNarrowGap,
  childOf,
  countBeforeLine,
  gapAt,
  type RankTable,
} from "./rank-table.kernel.ts";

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
/** Each chain reads this many symbols at once, since the table soon pushes the text out of the cache. */
const READ_AHEAD = 16;

/** For each of those steps and each chain of a batch: its symbol, + 256 for each exit that it is above. */
const upcoming = /* @__PURE__ */ scratch(READ_AHEAD * BATCH);
/** For each chain of a batch: its symbol, and all of its next rank that the tree does not give. */
const batchSymbols = /* @__PURE__ */ scratch(BATCH);
const batchBases = /* @__PURE__ */ scratch(BATCH);
/** For each chain that has not reached a leaf: its number in the batch, its node, and its row and line there. */
const openChains = /* @__PURE__ */ scratch(BATCH);
const openNodes = /* @__PURE__ */ scratch(BATCH);
const openRows = /* @__PURE__ */ scratch(BATCH);
const openLines = /* @__PURE__ */ scratch(BATCH);

/**
 * Moves the first `count` chains back by `steps` positions. If `isCounting` is not 0, each new rank adds one
 * to its gap. That is done at the start of the next step, which needs the same line or the one beside it.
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
    for (let step = 0; step < steps; step++) {
      const ahead = step & (READ_AHEAD - 1);
      if (ahead === 0) readAhead(ends, chains, first, size, least(READ_AHEAD, steps - step));
      takeStep(table, ends, chains, first, size, ahead, step > 0 ? isCounting : 0);
    }
    if (isCounting === 0 || steps === 0) continue;
    findRootLines(table.recordBytes, chains.ranks, first, size);
    countInGaps(table, size);
  }
}

/** Moves up to `BATCH` chains back by one position. If `isCounting` is not 0, each rank that they leave adds one to its gap. */
export function stepBatch(
  table: RankTable,
  ends: OpenEnds,
  chains: Chains,
  size: int,
  isCounting: int,
): void {
  readAhead(ends, chains, 0, size, 1);
  takeStep(table, ends, chains, 0, size, 0, isCounting);
}

function readAhead(ends: OpenEnds, chains: Chains, first: int, size: int, steps: int): void {
  const text = chains.text;
  const positions = chains.positions;
  const aboveLast = ends.aboveLast;
  const aboveWrap = ends.aboveWrap;
  for (let i = 0; i < size; i++) {
    const end = positions[first + i];
    positions[first + i] = end - steps;
    for (let position = end - 1, at = i; position >= end - steps; position--, at += BATCH) {
      upcoming[at] = text[position] + ((bitAt(aboveLast, position) + bitAt(aboveWrap, position)) << 8);
    }
  }
}

/**
 * `backwardRank` in stages, each a loop with few enough values for the registers. They keep the table's fields
 * in local variables, which a compiler would have to load again after every store.
 */
function takeStep(
  table: RankTable,
  ends: OpenEnds,
  chains: Chains,
  first: int,
  size: int,
  ahead: int,
  isCounting: int,
): void {
  const ranks = chains.ranks;
  findBases(ends, ranks, first, size, ahead * BATCH);
  findRootLines(table.recordBytes, ranks, first, size);
  chains.touched += touchLines(table.memory, size, isCounting !== 0 && table.isNarrow === 0 ? LINE_BYTES : 0);
  if (isCounting !== 0) countInGaps(table, size);
  rankInRoot(table, size);
  for (let i = 0; i < size; i++) ranks[first + i] = batchBases[i] + openRows[i];
  for (let open = table.nodeCount > 1 ? leaveRoot(table, size) : 0; open > 0; ) {
    findNodeLines(table.lineStarts, open);
    chains.touched += touchLines(table.memory, open, 0);
    rankInNodes(table, open);
    open = leaveNodes(table, ranks, first, open);
  }
}

function findBases(ends: OpenEnds, ranks: Ints, first: int, size: int, from: int): void {
  const starts = ends.starts;
  const leastHole = ends.leastHole;
  const otherHole = ends.otherHole;
  const holeRow = ends.holeRow;
  for (let i = 0; i < size; i++) {
    const word = upcoming[from + i];
    const symbol = word & 255;
    const row = ranks[first + i];
    // Each is 1 just if the symbols are equal and the hole is before `row`.
    const holes =
      ((((symbol ^ leastHole) - 1) & -row) >>> 31) + ((((symbol ^ otherHole) - 1) & (holeRow - row)) >>> 31);
    batchSymbols[i] = symbol;
    batchBases[i] = starts[symbol] + (word >>> 8) - holes;
  }
}

function findRootLines(recordBytes: int, ranks: Ints, first: int, size: int): void {
  for (let i = 0; i < size; i++) {
    const row = ranks[first + i];
    openRows[i] = row;
    openLines[i] = imul(row >>> 6, recordBytes);
  }
}

function findNodeLines(lineStarts: Ints, count: int): void {
  for (let k = 0; k < count; k++) openLines[k] = lineStarts[openNodes[k]] + LINE_BYTES * (openRows[k] >>> 6);
}

/**
 * Reads the first `count` of `openLines`, and what lies `further` on from each. A processor overlaps the more
 * cache misses, the fewer instructions lie between them.
 */
function touchLines(memory: Bytes, count: int, further: int): int {
  let sum = 0;
  for (let i = 0; i < count; i++) sum += memory[openLines[i]] + memory[openLines[i] + further];
  return sum & 1;
}

function countInGaps(table: RankTable, size: int): void {
  const memory = table.memory;
  const gapBits = table.gapBits;
  if (table.isNarrow !== 0)
    for (let i = 0; i < size; i++) addToNarrowGap(table, memory, openLines[i], openRows[i]);
  else
    for (let i = 0; i < size; i++)
      addToGap(table, memory, gapAt(openLines[i], openRows[i], gapBits), openRows[i]);
}

function rankInRoot(table: RankTable, size: int): void {
  const lines = table.lines;
  const totals = table.totals;
  const routes = table.routes;
  const isNarrow = table.isNarrow;
  for (let i = 0; i < size; i++) {
    const row = openRows[i];
    const line = openLines[i];
    const digit = routes[batchSymbols[i]] & (ARITY - 1);
    openRows[i] =
      countBeforeLine(lines, line, totals, 0, digit, row) + countInPlanes(lines, line, digit, row, isNarrow);
  }
}

function rankInNodes(table: RankTable, count: int): void {
  const lines = table.lines;
  const totals = table.totals;
  for (let k = 0; k < count; k++) {
    const row = openRows[k];
    const line = openLines[k];
    const node = openNodes[k];
    const digit = table.routes[256 * node + batchSymbols[openChains[k]]] & (ARITY - 1);
    const before = countBeforeLine(lines, line, totals, table.totalStarts[node], digit, row);
    openRows[k] = before + countInPlanes(lines, line, digit, row, 0);
  }
}

// These two return how many chains go on to another node. Each is written to the list, whose end moves on only
// if it does, so there is no branch that nothing could predict.

function leaveRoot(table: RankTable, size: int): int {
  const routes = table.routes;
  const children = table.children;
  let open = 0;
  for (let i = 0; i < size; i++) {
    const route = routes[batchSymbols[i]];
    openChains[open] = i;
    openNodes[open] = childOf(children, 0, route & (ARITY - 1));
    openRows[open] = openRows[i];
    open += route >>> 4;
  }
  return open;
}

function leaveNodes(table: RankTable, ranks: Ints, first: int, count: int): int {
  const routes = table.routes;
  const children = table.children;
  let open = 0;
  for (let k = 0; k < count; k++) {
    const i = openChains[k];
    const node = openNodes[k];
    const route = routes[256 * node + batchSymbols[i]];
    ranks[first + i] = batchBases[i] + openRows[k];
    openChains[open] = i;
    openNodes[open] = childOf(children, node, route & (ARITY - 1));
    openRows[open] = openRows[k];
    open += route >>> 4;
  }
  return open;
}
