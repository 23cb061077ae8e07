/** The layout of a rank table, and how it is read. rank-table.ts says what it is for. */
import {
  type Bytes,
  countInPlanes,
  type Ints,
  imul,
  type int,
  LINE_BYTES,
  type View,
  type Words,
} from "../../runtime/portable.ts";

export const ARITY: int = 16;
/** A line has the planes of 64 rows, and then for each digit, in 16 bits, its count from the start of the section. */
export const LINE_ROWS: int = 64;
export const COUNTS_AT: int = 32;
export const SECTION_BITS: int = 16;

/**
 * A step costs about as much as the cache lines that it misses. So the column is a wavelet tree with 16 children
 * to a node, in which a rank takes one *line* on each level, and most symbols are leaves of the root.
 * Each line of the root is followed by the gaps of its rows, since a neighbour is the cheapest line to miss.
 * A *narrow* root, as for DNA, has four children. Its lines hold their own gaps, of four bits, where the last
 * two planes and the last eight counts would be.
 */
export interface RankTable {
  memory: Bytes;
  /** A view of `memory`. */
  lines: View;
  /** For each section of a node's rows and each digit, its count before that section. */
  totals: Words;
  /** For each node, where its lines and its totals start, and how many rows it has. */
  lineStarts: Ints;
  totalStarts: Ints;
  lengths: Ints;
  /** Entry 256 × node + byte is the digit that leads towards that byte, + `ARITY` if it leads to another node. */
  routes: Bytes;
  /** 2 × `ARITY` bytes for each node: each digit's child node or 0, and then each digit's leaf. */
  children: Bytes;
  C: Ints;
  nodeCount: int;
  /** How many digits the root's rows use, from 0. */
  rootDigits: int;
  /** 1 or 0. */
  isNarrow: int;
  rowCount: int;
  /** A line of the root with its gaps. */
  recordBytes: int;
  /** A gap has 2^this many bytes, unless the root is narrow. Then this is 0. */
  gapBits: int;
  /** A row for each time that its gap has wrapped round to 0. */
  overflows: Words;
  overflowCount: int;
}

/** Where the line is that holds a node's row. */
export function lineOf(table: RankTable, node: int, row: int): int {
  return table.lineStarts[node] + imul(row >>> 6, node === 0 ? table.recordBytes : LINE_BYTES);
}

export function childOf(children: Bytes, node: int, digit: int): int {
  return children[2 * ARITY * node + digit];
}

/** How often `digit` occurs in a node before `line`, which holds `row`. The node's totals start at `totalsAt`. */
export function countBeforeLine(
  lines: View,
  line: int,
  totals: Words,
  totalsAt: int,
  digit: int,
  row: int,
): int {
  return (
    totals[totalsAt + ARITY * (row >>> SECTION_BITS) + digit] +
    lines.getUint16(line + COUNTS_AT + 2 * digit, true)
  );
}

/** C[symbol] + the number of `symbol` before `row`. */
export function backwardRank(table: RankTable, row: int, symbol: int): int {
  let node = 0;
  do {
    const digit = table.routes[256 * node + symbol] & (ARITY - 1);
    const line = lineOf(table, node, row);
    const before = countBeforeLine(table.lines, line, table.totals, table.totalStarts[node], digit, row);
    row = before + countInPlanes(table.lines, line, digit, row, node === 0 ? table.isNarrow : 0);
    node = childOf(table.children, node, digit);
  } while (node !== 0);
  return table.C[symbol] + row;
}

/** Where the gap of `row` is, whose line is at `line`. */
export function gapAt(line: int, row: int, gapBits: int): int {
  return line + LINE_BYTES + ((row & (LINE_ROWS - 1)) << gapBits);
}

/** Adds one to the gap of `row`, which is at `at`. */
export function addToGap(table: RankTable, memory: Bytes, at: int, row: int): void {
  const low = memory[at] + 1;
  memory[at] = low;
  if (low < 256) return;
  if (table.gapBits !== 0) memory[at + 1]++;
  if (memory[at + table.gapBits] === 0) table.overflows[table.overflowCount++] = row;
}

/** Where in a narrow line the gaps of its rows 0 to 31 start. The others' are 32 bytes on. */
export const NARROW_GAPS_AT: int = 16;

/** Adds one to the gap of `row` in its narrow line. The gaps of rows 16 apart share a byte. */
export function addToNarrowGap(table: RankTable, memory: Bytes, line: int, row: int): void {
  const at = line + NARROW_GAPS_AT + (row & 47);
  const shift = (row & 16) >>> 2;
  const byte = memory[at] + (1 << shift);
  if (((byte >>> shift) & 15) !== 0) memory[at] = byte;
  else {
    memory[at] = byte - (16 << shift);
    table.overflows[table.overflowCount++] = row;
  }
}
