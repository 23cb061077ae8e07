/**
 * Adds records to an eBWT without sorting its own again, as ropebwt3 does for a BWT with sentinels. It is
 * one merge of blocks, in which the table stands over the old column and only the new records are ranked.
 */
import type { ByteFile } from "../../contract/io.ts";
import type { Ebwt } from "../../contract/results.ts";
import { allocate } from "../../memory/allocate.ts";
import { memoryFile } from "../../memory/files.ts";
import { countBytes } from "../arrays/counting.ts";
import type { Collection } from "../arrays/symbols.ts";
import type { Workspace } from "../runtime/workspace.ts";
import { heapBytesFor } from "../sais/memory.ts";
import { ebwt } from "../transforms/ebwt.ts";
import { mergeByGaps } from "./interleave.ts";
import { alphabetOf, buildTable, type FileRange } from "./rank-table.ts";
import { rankRecords } from "./records.ts";

/** The records to add. Those below `firstAfter` come before the old ones in the collection, and the others after. */
export interface Addition {
  records: Collection<Uint8Array>;
  firstAfter: number;
  /** Their own eBWT, if it is known already. */
  sorted?: Ebwt | undefined;
}

const rangeOf = (bytes: Uint8Array): FileRange => ({ file: memoryFile(bytes), at: 0, length: bytes.length });

/** Writes the eBWT of all the records to `result`, in order, and returns its rows and lengths. It frees the letters of both. */
export function appendToEbwt(
  old: Ebwt,
  { records, firstAfter, sorted }: Addition,
  result: Pick<ByteFile, "write">,
  outer: Workspace,
): Omit<Ebwt, "bytes"> {
  const letters = old.bytes.length + records.bytes.length;
  const heapBytes =
    letters < outer.tuning.wasmFrom
      ? 0
      : (1 << 24) +
        3.2 * letters +
        20 * (old.rows.length + records.ends.length) +
        heapBytesFor(records.bytes, 3, outer);
  return outer.withHeap(heapBytes, (workspace) => {
    const bytes = workspace.copyIn(records.bytes, { consume: true });
    const ends = workspace.copyIn(records.ends);
    const added = sorted ?? ebwt({ bytes, ends }, workspace.stage(0, 0.25));
    const oldCounts = countBytes(old.bytes, workspace);
    const alphabet = alphabetOf(countBytes(bytes, workspace).map((count, byte) => count | oldCounts[byte]));
    const table = buildTable(rangeOf(old.bytes), alphabet, bytes.length, workspace.stage(0.25, 0.5));
    workspace.release(old.bytes);
    const ranks = rankRecords(table, { bytes, ends }, firstAfter, workspace.stage(0.5, 0.75));
    mergeByGaps(table, rangeOf(added.bytes), result, 0, workspace.stage(0.75, 1), old.rows);
    const addedRows = added.rows.map((row, record) => row + ranks[record]);
    const lengths = insert(old.lengths, added.lengths, firstAfter);
    const rows = insert(old.rows, addedRows, firstAfter);
    for (let record = 0; record < rows.length; record++) if (lengths[record] === 0) rows[record] = 0;
    return { rows, lengths };
  });
}

/** A copy of `outer`, with `inner` put in at `at`. */
function insert(inner: Uint32Array, outer: Uint32Array, at: number): Uint32Array<ArrayBuffer> {
  const all = allocate(Uint32Array, inner.length + outer.length);
  all.set(outer.subarray(0, at));
  all.set(inner, at);
  all.set(outer.subarray(at), at + inner.length);
  return all;
}
