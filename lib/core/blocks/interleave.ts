import type { ByteFile } from "../../contract/io.ts";
import { KeySorter } from "../arrays/key-sort.ts";
import { viewOf } from "../arrays/symbols.ts";
import { OVERRUN } from "../runtime/portable.ts";
import type { Workspace } from "../runtime/workspace.ts";
import { gapOf, type RankTable } from "./rank-table.kernel.ts";
import { type FileRange, READ_SIZE } from "./rank-table.ts";

/** With fewer other rows than this for each of the table's, copying runs of rows is faster than taking each. */
const SPARSE_SHARE = 0.3;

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
  const input = workspace.allocate(Uint8Array, size + OVERRUN);
  const output = workspace.allocate(Uint8Array, size + OVERRUN);
  table.overflows.subarray(0, table.overflowCount).sort();
  table.overflows[table.overflowCount] = table.rowCount + 1;
  const sorter = new KeySorter(rows.length + 1, workspace);
  sorter.keys.set(rows);
  sorter.keys[rows.length] = table.rowCount + 1;
  for (let i = 0; i < rows.length; i++) sorter.items[i] = i;
  sorter.sort(0, rows.length);
  const state = {
    row: 0,
    pending: gapOf(table, 0),
    overflow: 0,
    rows: sorter.keys,
    moved: 0,
    base: 0,
    isSparse: Number(other.length < SPARSE_SHARE * table.rowCount),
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
      workspace.kernels.interleave(table, state);
    }
    target.write(output.subarray(0, state.outputEnd), at + written);
    workspace.report(written / total, "merging");
  }
  for (let i = 0; i < rows.length; i++) rows[sorter.items[i]] = sorter.keys[i];
  sorter.release();
  workspace.release(input, output);
}
