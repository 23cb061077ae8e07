import type { ByteFile } from "../../../contract/io.ts";
import { KeySorter } from "../../arrays/key-sort.ts";
import { viewOf } from "../../arrays/symbols.ts";
import type { Workspace } from "../../runtime/workspace.ts";
import { gapIn, type Interleaving } from "./interleave.kernel.ts";
import { LINE_ROWS, type RankTable } from "./rank-table.kernel.ts";
import { closeCursor, type FileRange, linesFor, openCursor } from "./rank-table.ts";
import { gapLimitOf, READ_SIZE } from "./table-layout.ts";

/** How many lines of the table are unpacked at once. */
const UNPACKED_LINES = 1024;
/** How far the kernel may read and write past the end of a buffer. */
const SLACK = 64;

/**
 * Merges the table's column with `other`, whose rows are counted in its gaps, and writes that from `at`.
 * Writing never overtakes reading, so `other` may lie at the end of the range that is written.
 * Each of `rows`, which are the table's and in any order, is replaced by its row in the merged column.
 */
export function mergeByGaps(
  table: RankTable,
  other: FileRange,
  target: Pick<ByteFile, "write">,
  at: number,
  workspace: Workspace,
  rows: Uint32Array = new Uint32Array(0),
): void {
  const total = table.rowCount + other.length;
  const size = Math.min(total, READ_SIZE);
  const input = workspace.allocate(Uint8Array, size + SLACK);
  const output = workspace.allocate(Uint8Array, size + SLACK);
  const lineCount = Math.min(UNPACKED_LINES, linesFor(table.rowCount));
  const symbols = workspace.allocate(Uint8Array, lineCount * LINE_ROWS + SLACK);
  const gaps = workspace.allocate(Uint8Array, ((lineCount * LINE_ROWS) << table.gapBits) + SLACK);
  const cursor = openCursor(table, workspace);
  table.overflows.subarray(0, table.overflowCount).sort();
  table.overflows[table.overflowCount] = table.rowCount + 1;
  const sorter = new KeySorter(rows.length + 1, workspace);
  sorter.keys.set(rows);
  sorter.keys[rows.length] = table.rowCount + 1;
  for (let i = 0; i < rows.length; i++) sorter.items[i] = i;
  sorter.sort(0, rows.length);
  const state: Interleaving = {
    symbols: viewOf(symbols),
    gaps: viewOf(gaps),
    gapBits: table.gapBits,
    firstRow: 0,
    endRow: 0,
    overflows: table.overflows,
    gapLimit: gapLimitOf(table),
    row: 0,
    pending: 0,
    overflow: 0,
    rows: sorter.keys,
    moved: 0,
    base: 0,
    input: viewOf(input),
    inputAt: 0,
    inputEnd: 0,
    output: viewOf(output),
    outputAt: 0,
    outputEnd: 0,
  };
  for (let read = 0, written = 0; written < total; written += state.outputEnd) {
    state.base = written;
    state.outputAt = 0;
    state.outputEnd = Math.min(size, total - written);
    while (state.outputAt < state.outputEnd) {
      if (state.inputAt === state.inputEnd && read < other.length) {
        state.inputAt = 0;
        state.inputEnd = Math.min(size, other.length - read);
        other.file.read(input.subarray(0, state.inputEnd), other.at + read);
        read += state.inputEnd;
      }
      if (state.row === state.endRow) {
        const lines = Math.min(lineCount, linesFor(table.rowCount - state.row));
        workspace.kernels.unpackRows(table, cursor, state.symbols, state.gaps, lines);
        state.firstRow = state.row;
        state.endRow += lines * LINE_ROWS;
        state.pending = gapIn(state.gaps, 0, table.gapBits);
      }
      workspace.kernels.interleave(state);
    }
    target.write(output.subarray(0, state.outputEnd), at + written);
    workspace.report("merging", written, total);
  }
  for (let i = 0; i < rows.length; i++) rows[sorter.items[i]] = sorter.keys[i];
  sorter.release();
  closeCursor(cursor, workspace);
  workspace.release(input, output, symbols, gaps);
}
