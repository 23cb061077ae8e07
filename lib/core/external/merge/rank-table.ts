/**
 * A column of bytes with rank, and a counter for each of its *gaps*: gap r is how many rows of another
 * column belong before row r. There is one more gap than there are rows.
 */
import type { ByteFile } from "../../../contract/io.ts";
import { addCounts, countBytes } from "../../arrays/counting.ts";
import { viewOf } from "../../arrays/symbols.ts";
import { digitsByNode } from "../../rank/tree-shape.ts";
import { ALPHABET_SIZE, FIRST_NODE, NO_CHILD } from "../../rank/wavelet-tree.kernel.ts";
import { LINE_BYTES } from "../../runtime/portable.ts";
import type { Workspace } from "../../runtime/workspace.ts";
import { ARITY, backwardRank, LINE_ROWS, type RankTable, SECTION_BITS } from "./rank-table.kernel.ts";
import { NARROW_ARITY, READ_SIZE, type TableLayout } from "./table-layout.ts";
import { BUFFER_BYTES_PER_NODE, type RowCursor } from "./table-rows.kernel.ts";

/** The `length` bytes of a file from `at`. */
export interface FileRange {
  file: ByteFile;
  at: number;
  length: number;
}

/** How often each byte occurs in a range. */
export function countRange({ file, at, length }: FileRange, workspace: Workspace): Uint32Array {
  const buffer = workspace.allocate(Uint8Array, Math.min(length, READ_SIZE));
  const counts = new Uint32Array(256);
  for (let done = 0; done < length; done += READ_SIZE) {
    const part = buffer.subarray(0, length - done);
    file.read(part, at + done);
    addCounts(counts, countBytes(part, workspace));
    workspace.report("merging", done, length);
  }
  workspace.release(buffer);
  return counts;
}

/** The table of `column`, whose counts the layout was made for. It has under 2^31 bytes, until `releaseTable`. */
export function buildTable(column: FileRange, layout: TableLayout, workspace: Workspace): RankTable {
  const table = emptyTable(layout, workspace);
  const cursor = openCursor(table, workspace);
  const buffer = workspace.allocate(Uint8Array, Math.min(READ_SIZE, linesFor(column.length) * LINE_ROWS));
  for (let row = 0; row <= column.length; row += READ_SIZE) {
    const rows = buffer.subarray(0, column.length - row);
    column.file.read(rows, column.at + row);
    // A byte that does not occur would have a digit that a narrow line has no room for.
    buffer.fill(buffer[0], rows.length, rows.length + LINE_ROWS);
    const lineCount = Math.min(READ_SIZE / LINE_ROWS, linesFor(rows.length));
    workspace.kernels.packRows(table, cursor, viewOf(buffer), lineCount);
    workspace.report("merging", row, column.length + 1);
  }
  closeCursor(cursor, workspace);
  workspace.release(buffer);
  return table;
}

/** A rank may be asked just past the last row. */
export function linesFor(rowCount: number): number {
  return Math.floor(rowCount / LINE_ROWS) + 1;
}

function emptyTable(layout: TableLayout, workspace: Workspace): RankTable {
  const { counts, shape, lengths, isNarrow, gapBits } = layout;
  const nodeCount = lengths.length;
  const recordBytes = LINE_BYTES + (isNarrow ? 0 : LINE_ROWS << gapBits);
  /** Where each node starts, and where the last one ends. */
  const startsOf = (sizeOf: (rows: number, node: number) => number): Int32Array => {
    const starts = workspace.allocate(Int32Array, nodeCount + 1);
    for (const [node, rows] of lengths.entries()) starts[node + 1] = starts[node] + sizeOf(rows, node);
    return starts;
  };
  const lineStarts = startsOf((rows, node) => linesFor(rows) * (node === 0 ? recordBytes : LINE_BYTES));
  const totalStarts = startsOf((rows) => ARITY * ((rows >>> SECTION_BITS) + 1));
  const memory = workspace.allocate(Uint8Array, lineStarts[nodeCount]);
  const table: RankTable = {
    memory,
    lines: viewOf(memory),
    totals: workspace.allocate(Uint32Array, totalStarts[nodeCount]),
    lineStarts,
    totalStarts,
    lengths: workspace.allocate(Int32Array, nodeCount),
    routes: workspace.allocate(Uint8Array, 256 * nodeCount),
    children: workspace.allocate(Uint8Array, 2 * ARITY * nodeCount),
    C: workspace.allocate(Int32Array, 257),
    nodeCount,
    rootDigits: isNarrow
      ? NARROW_ARITY
      : shape.subarray(0, ARITY).filter((child) => child !== NO_CHILD).length,
    isNarrow,
    rowCount: lengths[0],
    recordBytes,
    gapBits,
    overflows: workspace.allocate(Uint32Array, layout.overflowRoom + 1),
    overflowCount: 0,
  };
  table.lengths.set(lengths);
  for (let byte = 0; byte < 256; byte++) table.C[byte + 1] = table.C[byte] + counts[byte];
  fillRoutes(table, shape, counts);
  return table;
}

function fillRoutes(table: RankTable, shape: Uint32Array, counts: Uint32Array): void {
  const digits = digitsByNode(shape, ARITY);
  const absent = counts.indexOf(0);
  for (let node = 0; node < table.nodeCount; node++) {
    const children = shape.subarray(ARITY * node, ARITY * (node + 1));
    // Unpacking takes the gaps of a narrow line for two more planes.
    const arity = node === 0 && table.isNarrow ? NARROW_ARITY : ARITY;
    for (let digit = 0; digit < ARITY; digit++) {
      const child = children[digit % arity];
      if (child >= FIRST_NODE) table.children[2 * ARITY * node + digit] = child - FIRST_NODE;
      else table.children[2 * ARITY * node + ARITY + digit] = child;
    }
    for (let byte = 0; byte < 256; byte++) {
      const digit = digits[ALPHABET_SIZE * node + (counts[byte] > 0 ? byte : absent)];
      table.routes[256 * node + byte] = digit + (children[digit] >= FIRST_NODE ? ARITY : 0);
    }
  }
}

export function releaseTable(table: RankTable, workspace: Workspace): void {
  const { memory, totals, lineStarts, totalStarts, lengths, routes, children, C, overflows } = table;
  workspace.release(memory, totals, lineStarts, totalStarts, lengths, routes, children, C, overflows);
}

/** The symbol of a row: the one whose rank rises there. */
export function symbolOfRow(table: RankTable, row: number): number {
  let symbol = 0;
  while (backwardRank(table, row + 1, symbol) === backwardRank(table, row, symbol)) symbol++;
  return symbol;
}

/** A cursor at the table's first row, until `closeCursor`. */
export function openCursor({ nodeCount }: RankTable, workspace: Workspace): RowCursor {
  const memory = workspace.allocate(Uint8Array, BUFFER_BYTES_PER_NODE * nodeCount);
  return {
    rows: workspace.allocate(Int32Array, nodeCount),
    memory,
    buffers: viewOf(memory),
    counts: workspace.allocate(Uint32Array, ARITY * nodeCount),
  };
}

export function closeCursor({ rows, memory, counts }: RowCursor, workspace: Workspace): void {
  workspace.release(rows, memory, counts);
}
