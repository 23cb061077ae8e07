/**
 * Adds records to an eBWT without sorting its own again. It is one merge of blocks, in which the table
 * stands over the old column and only the new records are ranked.
 */
import type { ByteFile } from "../../../contract/io.ts";
import type { Ebwt } from "../../../contract/results.ts";
import { allocate } from "../../../memory/allocate.ts";
import { copyOf } from "../../../memory/arrays.ts";
import { memoryFile } from "../../../memory/files.ts";
import { appendHeapBytes } from "../../../plans/collections.ts";
import type { Collection } from "../../arrays/symbols.ts";
import type { Workspace } from "../../runtime/workspace.ts";
import { FIXED_HEAP_BYTES } from "../../sais/memory.ts";
import { ebwt } from "../../transforms/ebwt.ts";
import { mergeByGaps } from "../merge/interleave.ts";
import { buildTable, countRange, type FileRange } from "../merge/rank-table.ts";
import { wideLayout } from "../merge/table-layout.ts";
import { BUILD_COST, INTERLEAVE_COST, SORT_COST, STEP_COST, stagesOf } from "../stages.ts";
import { rankRecords } from "./records.ts";

/** The share of a table's building that goes into counting its bytes. */
const COUNTED = 0.3;

/** The records to add. Those below `firstAfter` come before the old ones in the collection, and the others after. */
export interface Addition {
  records: Collection<Uint8Array>;
  firstAfter: number;
  /** Their own eBWT, if it is known already. */
  sorted?: Ebwt | undefined;
}

/**
 * Writes the eBWT of all the records to `result`, in order, and returns its rows and lengths. It uses up the
 * letters and rows of `old`, and the letters of the addition.
 */
export function appendToEbwt(
  old: Ebwt,
  addition: Addition,
  result: Pick<ByteFile, "write">,
  outer: Workspace,
): Omit<Ebwt, "bytes"> {
  const oldSize = { letters: old.bytes.length, records: old.rows.length };
  const addedSize = { letters: addition.records.bytes.length, records: addition.records.ends.length };
  const isSmall = oldSize.letters + addedSize.letters < outer.tuning.wasmFrom;
  const heapBytes = isSmall ? 0 : FIXED_HEAP_BYTES + appendHeapBytes(oldSize, addedSize);
  return outer.withHeap(heapBytes, (workspace) => mergeAddition(old, addition, result, workspace));
}

function mergeAddition(
  old: Ebwt,
  { records, firstAfter, sorted }: Addition,
  result: Pick<ByteFile, "write">,
  workspace: Workspace,
): Omit<Ebwt, "bytes"> {
  const bytes = workspace.copyIn(records.bytes, { consume: true });
  const ends = workspace.copyIn(records.ends);
  const sortCost = sorted ? 0 : SORT_COST * bytes.length;
  const buildCost = BUILD_COST * old.bytes.length;
  const rankCost = STEP_COST * bytes.length;
  const mergeCost = INTERLEAVE_COST * old.bytes.length;
  const nextStage = stagesOf(sortCost + buildCost + rankCost + mergeCost, workspace);

  const added = sorted ?? sortOutOfHeap({ bytes, ends }, nextStage(sortCost));
  const column = fileRangeOf(old.bytes);
  const layout = wideLayout(countRange(column, nextStage(COUNTED * buildCost)), bytes.length);
  const table = buildTable(column, layout, nextStage((1 - COUNTED) * buildCost));
  workspace.release(old.bytes);
  const ranks = rankRecords(table, { bytes, ends }, firstAfter, nextStage(rankCost));
  mergeByGaps(table, fileRangeOf(added.bytes), result, 0, nextStage(mergeCost), old.rows);
  workspace.release(added.bytes);

  const lengths = insert(old.lengths, added.lengths, firstAfter);
  const addedRows = added.rows.map((row, record) => row + ranks[record]);
  const rows = insert(old.rows, addedRows, firstAfter);
  for (let record = 0; record < rows.length; record++) if (lengths[record] === 0) rows[record] = 0;
  return { rows, lengths };
}

function fileRangeOf(bytes: Uint8Array): FileRange {
  return { file: memoryFile(bytes), at: 0, length: bytes.length };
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
