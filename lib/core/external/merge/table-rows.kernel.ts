/** Puts a column into a rank table, and takes it out again: both in order, a line at a time. */
import {
  aboveBits,
  type Bytes,
  copyBytes,
  countInPlanes,
  fromPlanes,
  type Ints,
  type int,
  LINE_BYTES,
  least,
  lowestBit,
  toPlanes,
  type View,
  type Words,
} from "../../runtime/portable.ts";
import {
  ARITY,
  COUNTS_AT,
  childOf,
  LINE_ROWS,
  lineOf,
  NARROW_GAPS_AT,
  type RankTable,
  SECTION_BITS,
} from "./rank-table.kernel.ts";

export const BUFFER_BYTES_PER_NODE: int = 2 * LINE_ROWS;

/** How far a pass over the rows has come in each node. */
export interface RowCursor {
  rows: Ints;
  /** For each node, the symbols of the line at hand, and then a byte of its own for each of those. */
  memory: Bytes;
  /** A view of `memory`. */
  buffers: View;
  /** While packing: for each node and digit, its count so far. */
  counts: Words;
}

/** Packs the next `lineCount` lines of the root from `symbols`. The last one of the table finishes all nodes. */
export function packRows(table: RankTable, cursor: RowCursor, symbols: View, lineCount: int): void {
  for (let at = 0; at < lineCount * LINE_ROWS; at += LINE_ROWS) {
    packLine(table, cursor, 0, cursor.rows[0], symbols, at);
    cursor.rows[0] += LINE_ROWS;
  }
  if (cursor.rows[0] <= table.rowCount) return;
  for (let node = 1; node < table.nodeCount; node++) {
    packLine(
      table,
      cursor,
      node,
      cursor.rows[node] & -LINE_ROWS,
      cursor.buffers,
      node * BUFFER_BYTES_PER_NODE,
    );
  }
}

/** Fills the line that starts at a node's `row`, and hands on the symbols that lie deeper. */
function packLine(table: RankTable, cursor: RowCursor, node: int, row: int, symbols: View, from: int): void {
  const buffers = cursor.buffers;
  const routes = table.routes;
  const own = node * BUFFER_BYTES_PER_NODE + LINE_ROWS;
  for (let i = 0; i < LINE_ROWS; i += 4) {
    const word = symbols.getInt32(from + i, true);
    const low = routes[256 * node + (word & 255)] | (routes[256 * node + ((word >>> 8) & 255)] << 8);
    const high = routes[256 * node + ((word >>> 16) & 255)] | (routes[256 * node + (word >>> 24)] << 8);
    buffers.setInt32(own + i, low | (high << 16), true);
  }
  const lines = table.lines;
  const line = lineOf(table, node, row);
  toPlanes(buffers, own, lines, line);

  const totals = table.totals;
  const counts = cursor.counts;
  const section = table.totalStarts[node] + ARITY * (row >>> SECTION_BITS);
  if ((row & ((1 << SECTION_BITS) - 1)) === 0) {
    for (let digit = 0; digit < ARITY; digit++) totals[section + digit] = counts[ARITY * node + digit];
  }
  const digits = node === 0 ? table.rootDigits : ARITY;
  for (let digit = 0; digit < digits; digit++) {
    const count = counts[ARITY * node + digit];
    lines.setUint16(line + COUNTS_AT + 2 * digit, count - totals[section + digit], true);
    counts[ARITY * node + digit] = count + countInPlanes(lines, line, digit, LINE_ROWS - 1, 0);
  }
  counts[ARITY * node + (buffers.getUint8(own + LINE_ROWS - 1) & (ARITY - 1))]++;

  const rows = cursor.rows;
  const children = table.children;
  const length = least(LINE_ROWS, table.lengths[node] - row);
  for (let half = 0; half < length; half += 32) {
    for (
      let deeper = aboveIn(buffers, own + half, ARITY - 1, length - half);
      deeper !== 0;
      deeper &= deeper - 1
    ) {
      const i = half + lowestBit(deeper);
      const child = childOf(children, node, buffers.getUint8(own + i) - ARITY);
      const next = rows[child]++;
      const start = child * BUFFER_BYTES_PER_NODE;
      buffers.setUint8(start + (next & (LINE_ROWS - 1)), symbols.getUint8(from + i));
      if (((next + 1) & (LINE_ROWS - 1)) === 0)
        packLine(table, cursor, child, next & -LINE_ROWS, buffers, start);
    }
  }
}

/** Unpacks the next `lineCount` lines of the root, and copies their gaps. */
export function unpackRows(
  table: RankTable,
  cursor: RowCursor,
  symbols: View,
  gaps: View,
  lineCount: int,
): void {
  const gapBytes = LINE_ROWS << table.gapBits;
  for (let i = 0; i < lineCount; i++) {
    const row = cursor.rows[0];
    unpackLine(table, cursor, 0, row, symbols, i * LINE_ROWS);
    const line = lineOf(table, 0, row);
    if (table.isNarrow !== 0) widenGaps(table.lines, line + NARROW_GAPS_AT, gaps, i * gapBytes);
    else copyBytes(table.lines, line + LINE_BYTES, gaps, i * gapBytes, gapBytes);
    cursor.rows[0] = row + LINE_ROWS;
  }
}

function widenGaps(lines: View, from: int, gaps: View, to: int): void {
  for (let half = 0; half < LINE_ROWS; half += 32) {
    for (let i = half; i < half + 16; i += 4) {
      const word = lines.getInt32(from + i, true);
      gaps.setInt32(to + i, word & 0x0f0f0f0f, true);
      gaps.setInt32(to + i + 16, (word >>> 4) & 0x0f0f0f0f, true);
    }
  }
}

function unpackLine(table: RankTable, cursor: RowCursor, node: int, row: int, symbols: View, to: int): void {
  const buffers = cursor.buffers;
  const rows = cursor.rows;
  const own = node * BUFFER_BYTES_PER_NODE + LINE_ROWS;
  const line = lineOf(table, node, row);
  fromPlanes(table.lines, line, table.children, 2 * ARITY * node, buffers, own);
  fromPlanes(table.lines, line, table.children, 2 * ARITY * node + ARITY, symbols, to);
  const length = least(LINE_ROWS, table.lengths[node] - row);
  for (let half = 0; half < length; half += 32) {
    for (let deeper = aboveIn(buffers, own + half, 0, length - half); deeper !== 0; deeper &= deeper - 1) {
      const i = half + lowestBit(deeper);
      const child = buffers.getUint8(own + i);
      const next = rows[child]++;
      const start = child * BUFFER_BYTES_PER_NODE;
      if ((next & (LINE_ROWS - 1)) === 0) unpackLine(table, cursor, child, next, buffers, start);
      symbols.setUint8(to + i, buffers.getUint8(start + (next & (LINE_ROWS - 1))));
    }
  }
}

/** `aboveBits`, for no more than the first `count` bytes. There is one at least. */
function aboveIn(view: View, at: int, bar: int, count: int): int {
  return aboveBits(view, at, bar) & (-1 >>> (32 - least(32, count)));
}
