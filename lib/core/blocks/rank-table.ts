/**
 * A column of bytes with rank, and a counter for each of its *gaps*: gap r is how many rows of another
 * column belong before row r. There is one more gap than there are rows.
 */
import type { ByteFile } from "../../contract/io.ts";
import { countBytes, sum } from "../arrays/counting.ts";
import { viewOf } from "../arrays/symbols.ts";
import { CHUNK } from "../runtime/chunks.ts";
import { LINE_BYTES } from "../runtime/portable.ts";
import type { Workspace } from "../runtime/workspace.ts";
import { digitsByNode, huffmanShape, nodeLengths } from "../succinct/tree-shape.ts";
import { ALPHABET_SIZE, FIRST_NODE, NO_CHILD } from "../succinct/wavelet-tree.kernel.ts";
import { ARITY, backwardRank, LINE_ROWS, type RankTable, SECTION_BITS } from "./rank-table.kernel.ts";
import { BUFFER_BYTES_PER_NODE, type RowCursor } from "./table-rows.kernel.ts";

/** The `length` bytes of a file from `at`. */
export interface FileRange {
  file: ByteFile;
  at: number;
  length: number;
}

/** How many bytes of a column are read at once. */
export const READ_SIZE = 4 * CHUNK;

/** The buffers that build and merge a table, and its small arrays. */
export const TABLE_FIXED_BYTES = 3 * READ_SIZE;

/** A row of any node, with its share of the totals. */
const ROW_BYTES = LINE_BYTES / LINE_ROWS + (4 * ARITY) / 2 ** SECTION_BITS;

/** The most overflows of gaps that add up to `gapTotal`. */
function overflowsFor(gapTotal: number, gapBits: number): number {
  return Math.floor(gapTotal / 2 ** (8 << gapBits));
}

/** Gaps of two bytes take less memory than the overflows of short ones, when those are many. */
function gapsFor(rowCount: number, gapTotal: number): { gapBits: number; bytes: number } {
  const [short, long] = [0, 1].map((gapBits) => ({
    gapBits,
    bytes: rowCount * 2 ** gapBits + 4 * overflowsFor(gapTotal, gapBits),
  }));
  return long.bytes < short.bytes ? long : short;
}

/** The tree for a column. All bytes that do not occur share the leaf of the first one, `absent`. */
function treeFor(counts: Uint32Array): { shape: Uint32Array; lengths: Uint32Array; absent: number } {
  const absent = counts.indexOf(0);
  const weights = counts.slice();
  if (absent >= 0) weights[absent] = 1;
  const shape = huffmanShape(weights, ARITY);
  return { shape, lengths: nodeLengths(shape, counts, ARITY), absent };
}

/**
 * The memory for the table of a column with these `counts`, and gaps that add up to `gapTotal`.
 * With gaps of one byte, a row takes 2 bytes on up to 15 values, 2.3 on text, and 3 at most.
 */
export function tableBytesFor(counts: Uint32Array, gapTotal: number): number {
  return TABLE_FIXED_BYTES + ROW_BYTES * sum(treeFor(counts).lengths) + gapsFor(sum(counts), gapTotal).bytes;
}

/** Adds the bytes of a range to `counts`. */
export function countRange({ file, at, length }: FileRange, counts: Uint32Array, workspace: Workspace): void {
  const buffer = workspace.allocate(Uint8Array, Math.min(length, READ_SIZE));
  for (let done = 0; done < length; done += READ_SIZE) {
    const part = buffer.subarray(0, length - done);
    file.read(part, at + done);
    addCounts(counts, countBytes(part, workspace));
    workspace.report(done / length, "merging");
  }
  workspace.release(buffer);
}

export function addCounts(counts: Uint32Array, more: Uint32Array): void {
  for (let byte = 0; byte < 256; byte++) counts[byte] += more[byte];
}

/** The share of a table's building that goes into counting its bytes. */
const COUNTED = 0.3;

/** The table of `column`, for gaps that will add up to `gapTotal`. It has under 2^31 bytes, until `releaseTable`. */
export function buildTable(column: FileRange, gapTotal: number, workspace: Workspace): RankTable {
  const counts = new Uint32Array(256);
  countRange(column, counts, workspace.stage(0, COUNTED));
  const table = emptyTable(counts, gapTotal, workspace);
  const cursor = openCursor(table, workspace);
  const buffer = workspace.allocate(Uint8Array, Math.min(READ_SIZE, linesFor(column.length) * LINE_ROWS));
  for (let row = 0; row <= column.length; row += READ_SIZE) {
    const rows = buffer.subarray(0, column.length - row);
    column.file.read(rows, column.at + row);
    const lineCount = Math.min(READ_SIZE / LINE_ROWS, linesFor(rows.length));
    workspace.kernels.packRows(table, cursor, viewOf(buffer), lineCount);
    workspace.report(COUNTED + ((1 - COUNTED) * row) / (column.length + 1), "merging");
  }
  closeCursor(cursor, workspace);
  workspace.release(buffer);
  return table;
}

/** A rank may be asked just past the last row. */
export function linesFor(rowCount: number): number {
  return Math.floor(rowCount / LINE_ROWS) + 1;
}

function emptyTable(counts: Uint32Array, gapTotal: number, workspace: Workspace): RankTable {
  const { shape, lengths, absent } = treeFor(counts);
  const nodeCount = lengths.length;
  const rowCount = lengths[0];
  const { gapBits } = gapsFor(rowCount, gapTotal);
  const recordBytes = LINE_BYTES + (LINE_ROWS << gapBits);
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
    firstDigit: shape.findIndex((child) => child !== NO_CHILD),
    rowCount,
    recordBytes,
    gapBits,
    overflows: workspace.allocate(Uint32Array, overflowsFor(gapTotal, gapBits) + 1),
    overflowCount: 0,
  };
  table.lengths.set(lengths);
  for (let byte = 0; byte < 256; byte++) table.C[byte + 1] = table.C[byte] + counts[byte];

  const digits = digitsByNode(shape, ARITY);
  for (let node = 0; node < nodeCount; node++) {
    const children = shape.subarray(ARITY * node, ARITY * (node + 1));
    for (const [digit, child] of children.entries()) {
      if (child >= FIRST_NODE) table.children[2 * ARITY * node + digit] = child - FIRST_NODE;
      else table.children[2 * ARITY * node + ARITY + digit] = child;
    }
    for (let byte = 0; byte < 256; byte++) {
      const digit = digits[ALPHABET_SIZE * node + (counts[byte] > 0 ? byte : absent)];
      table.routes[256 * node + byte] = digit + (children[digit] >= FIRST_NODE ? ARITY : 0);
    }
  }
  return table;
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
