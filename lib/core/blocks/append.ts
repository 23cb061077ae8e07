/**
 * Adds records to an eBWT without sorting its own again, as ropebwt3 does for a BWT with sentinels. It is
 * one merge of blocks, in which the table stands over the old column and only the new records are ranked.
 */
import type { ByteFile } from "../../contract/io.ts";
import type { Ebwt } from "../../contract/results.ts";
import { appendHeapBytes } from "../../costs/collections.ts";
import { allocate } from "../../memory/allocate.ts";
import { copyOf } from "../../memory/arrays.ts";
import { memoryFile } from "../../memory/files.ts";
import { countBytes } from "../arrays/counting.ts";
import type { Collection } from "../arrays/symbols.ts";
import type { Workspace } from "../runtime/workspace.ts";
import { FIXED_HEAP_BYTES } from "../sais/memory.ts";
import { ebwt } from "../transforms/ebwt.ts";
import { mergeByGaps } from "./interleave.ts";
import { alphabetOf, buildTable, type FileRange } from "./rank-table.ts";
import { rankRecords } from "./records.ts";
import { BUILD_COST, INTERLEAVE_COST, SORT_COST, STEP_COST, stagesOf } from "./stages.ts";

/** The records to add. Those below `firstAfter` come before the old ones in the collection, and the others after. */
export interface Addition {
  records: Collection<Uint8Array>;
  firstAfter: number;
  /** Their own eBWT, if it is known already. */
  sorted?: Ebwt | undefined;
}

const rangeOf = (bytes: Uint8Array): FileRange => ({ file: memoryFile(bytes), at: 0, length: bytes.length });

/**
 * Writes the eBWT of all the records to `result`, in order, and returns its rows and lengths. It uses up the
 * letters and rows of `old`, and the letters of the addition.
 */
export function appendToEbwt(
  old: Ebwt,
  { records, firstAfter, sorted }: Addition,
  result: Pick<ByteFile, "write">,
  outer: Workspace,
): Omit<Ebwt, "bytes"> {
  const oldSize = { letters: old.bytes.length, records: old.rows.length };
  const addedSize = { letters: records.bytes.length, records: records.ends.length };
  const isSmall = oldSize.letters + addedSize.letters < outer.tuning.wasmFrom;
  return outer.withHeap(isSmall ? 0 : FIXED_HEAP_BYTES + appendHeapBytes(oldSize, addedSize), (workspace) => {
    const sortCost = sorted ? 0 : SORT_COST * addedSize.letters;
    const costs = [
      sortCost,
      BUILD_COST * oldSize.letters,
      STEP_COST * addedSize.letters,
      INTERLEAVE_COST * oldSize.letters,
    ];
    const [sorting, building, ranking, merging] = costs.map(
      stagesOf(
        costs.reduce((sum, cost) => sum + cost),
        workspace,
      ),
    );

    const bytes = workspace.copyIn(records.bytes, { consume: true });
    const ends = workspace.copyIn(records.ends);
    const added = sorted ?? sortOutOfHeap({ bytes, ends }, sorting);
    const oldCounts = countBytes(old.bytes, workspace);
    const alphabet = alphabetOf(countBytes(bytes, workspace).map((count, byte) => count | oldCounts[byte]));
    const table = buildTable(rangeOf(old.bytes), alphabet, bytes.length, building);
    workspace.release(old.bytes);
    const ranks = rankRecords(table, { bytes, ends }, firstAfter, ranking);
    mergeByGaps(table, rangeOf(added.bytes), result, 0, merging, old.rows);
    workspace.release(added.bytes);

    const lengths = insert(old.lengths, added.lengths, firstAfter);
    const addedRows = added.rows.map((row, record) => row + ranks[record]);
    const rows = insert(old.rows, addedRows, firstAfter);
    for (let record = 0; record < rows.length; record++) if (lengths[record] === 0) rows[record] = 0;
    return { rows, lengths };
  });
}

/** With the column out of its way, the table reuses the sort's pages. */
function sortOutOfHeap(records: Collection<Uint8Array>, workspace: Workspace): Ebwt {
  const { bytes, rows, lengths } = ebwt(records, workspace);
  const copy = copyOf(bytes);
  workspace.release(bytes);
  return { bytes: copy, rows, lengths };
}

/** A copy of `outer`, with `inner` put in before its entry `at`. */
function insert(inner: Uint32Array, outer: Uint32Array, at: number): Uint32Array<ArrayBuffer> {
  const all = allocate(Uint32Array, inner.length + outer.length);
  all.set(outer.subarray(0, at));
  all.set(inner, at);
  all.set(outer.subarray(at), at + inner.length);
  return all;
}
