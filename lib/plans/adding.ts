// When records are merged into an old index, and what that takes.

import { MAX_LENGTH, MAX_RUN_LETTERS } from "../contract/limits.ts";
import { MAX_HEAP_BYTES } from "./blocks.ts";
import { BUFFERS_BYTES, LEAST_RECORD_BYTES, WORKER_BYTES } from "./bounds.ts";
import { appendHeapBytes } from "./collections.ts";
import { buildBytes } from "./indexes.ts";
import { type Demand, type Extent, totalOf } from "./planner.ts";
import { BYTES_PER_RUN } from "./runs.ts";

/** With more new letters than this for each old one, a merge takes longer than a build of all. */
const MOST_ADDED_TO_TREE = 2;
const MOST_ADDED_TO_RUNS = 1 / 40;

/** Beside its heap, a merge into a tree holds both columns, the old index, and some copies of the samples' rows. */
const TREE_BYTES_PER_ROW = 3.5;
const ROWS_PER_SAMPLE = 36;
/** A merge into runs holds the new letters twice, their order and their ranks; and at first their sort. */
const RUNS_BYTES_PER_NEW_LETTER = 32;
const BYTES_PER_RECORD = 60;

/** Fewer new letters are sorted in less time than a helper takes to start. */
const HELPED_FROM = 2 ** 20;

/** Whether a helper sorts the letters that are merged into runs, while they are ranked. `mergeBytes` covers that sort. */
export function hasSortHelper(letters: number, spareBytes: number): boolean {
  return letters >= HELPED_FROM && spareBytes >= WORKER_BYTES;
}

/** The memory of a merge into an index, which has `runs` if it is held so. It is infinite if a merge does not suit. */
export function mergeBytes(
  old: Extent & { runs: number | undefined },
  size: Pick<Demand, keyof Extent | "stored" | "nameBytes" | "gathered">,
): number {
  const added = totalOf([size, ...size.stored]);
  const addedRows = added.letters + added.records;
  const beside = BUFFERS_BYTES + size.gathered + BYTES_PER_RECORD * (old.records + added.records);
  if (old.runs !== undefined) {
    if (addedRows > MOST_ADDED_TO_RUNS * old.letters || old.letters + addedRows > MAX_RUN_LETTERS)
      return Infinity;
    const newBytes = RUNS_BYTES_PER_NEW_LETTER * Math.max(addedRows, LEAST_RECORD_BYTES * added.records);
    return beside + newBytes + BYTES_PER_RUN * old.runs;
  }
  // To the merge, the row of each sample is like that of a record.
  const knownRows = { letters: old.letters, records: old.records + old.letters / ROWS_PER_SAMPLE };
  const heapBytes = appendHeapBytes(knownRows, { ...added, letters: addedRows });
  const isTooLong = heapBytes > MAX_HEAP_BYTES || old.letters + addedRows > MAX_LENGTH;
  if (isTooLong || addedRows > MOST_ADDED_TO_TREE * old.letters) return Infinity;
  const ownBytes = buildBytes(added.letters, added.records, size.nameBytes);
  return beside + ownBytes + heapBytes + TREE_BYTES_PER_ROW * (old.letters + addedRows);
}
