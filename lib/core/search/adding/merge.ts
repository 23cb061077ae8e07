// Adds a few records to a run-length index: their rotations are sorted by themselves, ranked among the old rows, and
// interleaved with the old runs. The time follows the new letters and the old runs.

import type { Packed } from "../../../contract/lists.ts";
import { allocate, release } from "../../../memory/allocate.ts";
import { copyOf } from "../../../memory/arrays.ts";
import { bitAt, createBits, setBit } from "../../arrays/bits.ts";
import { firstAbove } from "../../arrays/search.ts";
import { startOf } from "../../arrays/symbols.ts";
import { NO_RECORD, RunJoiner } from "../../external/pfp/induce/runs.ts";
import { findRoots } from "../../lyndon/roots.ts";
import type { Rows } from "../../rank/rows.ts";
import { inChunks } from "../../runtime/chunks.ts";
import type { Workspace } from "../../runtime/workspace.ts";
import { conjugateArray } from "../../transforms/ebwt.ts";
import { terminate } from "../build/records.ts";
import { fileOfRuns, type RunSettings } from "../build/runs.ts";
import type { Labels } from "../common/record-table.ts";
import { RunWriter } from "../runs/run-file.ts";
import type { RunIndex } from "../runs/run-index.ts";
import type { SequenceIndex } from "../sequence-index.ts";
import { OldRows } from "./old-rows.ts";
import { rankRecords } from "./ranks.ts";

// The shares of the time after which the new rotations are ranked, sorted and interleaved.
const RANKED = 0.45;
const SORTED = 0.75;
const MERGED = 0.9;
const BATCH_ROWS = 1024;

/** Runs `conjugateArray` on another worker. The buffers of `records` may be moved. */
export type SortTask = (records: Packed) => Promise<Uint32Array>;

/**
 * The chunks of the file of a run-length index with `sequences` after its records. `labels` are those of all. It gives
 * nothing if they hold its terminator, are too unlike the old ones or too periodic, or if the runs become too many.
 */
export async function addToRuns(
  index: SequenceIndex,
  sequences: Packed,
  labels: Labels,
  { mostRuns, spacing }: RunSettings,
  workspace: Workspace,
  helper?: SortTask,
): Promise<Uint8Array<ArrayBuffer>[] | undefined> {
  if (!index.circular && sequences.bytes.includes(0)) return undefined;
  const old = index.runIndex as RunIndex;
  const added = index.circular ? sequences : (terminate(sequences, workspace.stage(0, 0), 0) as Packed);
  const { bytes, ends } = added;
  const helped = helper?.({ bytes: copyOf(bytes), ends: copyOf(ends) });
  // A failure is thrown when the order is needed.
  helped?.catch(() => {});
  const { periods } = findRoots(added, workspace.stage(0, 0));
  const isOwn = createBits(bytes.length);
  // The rows of these must be placed exactly: the own rotations, and the ISA samples.
  const isMarked = createBits(bytes.length);
  let samples = old.tables.isa.rows.length;
  for (let record = 0; record < ends.length; record++) {
    const start = startOf(ends, record);
    for (let at = start; at < ends[record]; at += periods[record]) {
      setBit(isOwn, at);
      setBit(isMarked, at);
    }
    for (let at = start + spacing; at < start + periods[record]; at += spacing, samples++)
      setBit(isMarked, at);
  }

  const ranked = rankRecords(old, added, isMarked, workspace.stage(0, RANKED));
  if (!ranked) return undefined;
  const order = await (helped ?? conjugateArray(added, workspace.stage(RANKED, SORTED)));
  const oldCount = index.recordCount;
  const floats = (length: number): Float64Array<ArrayBuffer> => allocate(Float64Array, length);
  const count = oldCount + ends.length;
  const tables = {
    ends: floats(count),
    periods: floats(count),
    rows: floats(count),
    isa: { rows: floats(samples), positions: floats(samples) },
  };
  const writer = new RunWriter();
  const output = new RunJoiner(writer.add.bind(writer));
  const oldRows = new OldRows(index, ranked.cuts.used, tables, output, workspace);
  for (let record = 0; record < ends.length; record++) {
    tables.ends[oldCount + record] = old.length + ends[record];
    tables.periods[oldCount + record] = periods[record];
  }
  const addRow = (position: number): void => {
    let at = old.length + position - 1;
    const hasOwnRun = bitAt(isOwn, position) === 1;
    if (hasOwnRun) {
      const record = firstAbove(ends, position);
      if (position === startOf(ends, record)) tables.rows[oldCount + record] = output.rows;
      at += periods[record];
    } else if (bitAt(isMarked, position)) oldRows.addSample(output.rows, at);
    output.add(bytes[at - old.length], 1, at, at, hasOwnRun ? output.rows : NO_RECORD);
  };
  interleave(order, ranked.ranks, oldRows, addRow, workspace.stage(SORTED, MERGED));
  oldRows.passUpTo(old.length);
  output.flush();
  tables.isa = oldRows.finish();
  ranked.cuts.release();
  workspace.release(ranked.ranks, order);
  release(isOwn, isMarked, ...(index.circular ? [] : [bytes]));
  return writer.count > mostRuns ? undefined : fileOfRuns(writer, tables, labels, index.circular);
}

/** Most new rows fall within an old run that has their letter, and are only counted. The others go to `addRow`. */
function interleave(
  order: Uint32Array,
  ranks: Rows,
  oldRows: OldRows,
  addRow: (position: number) => void,
  { report }: Workspace,
): void {
  const batch = new Float64Array(BATCH_ROWS);
  const addBatch = (rows: Uint32Array): void => {
    // These loads overlap, where the loop below would wait for each.
    for (let i = 0; i < rows.length; i++) batch[i] = ranks[rows[i]] - 1;
    for (let i = 0; i < rows.length; ) {
      oldRows.passUpTo(batch[i]);
      const first = i;
      for (const end = oldRows.nextEvent(); i < rows.length && batch[i] < end; ) i++;
      if (i > first) oldRows.lengthenRun(i - first);
      else addRow(rows[i++]);
    }
  };
  const addChunk = (from: number, to: number): void => {
    for (let row = from; row < to; row += BATCH_ROWS)
      addBatch(order.subarray(row, Math.min(to, row + BATCH_ROWS)));
  };
  inChunks(order.length, addChunk, report, "merging");
}
