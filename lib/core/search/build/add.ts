/**
 * Adds records to a wavelet tree and its samples, without decoding the old records. The new ones are sorted and
 * sampled by themselves. Then the two columns are merged, as for a stored eBWT, and all known rows move along.
 */
import type { Packed } from "../../../contract/lists.ts";
import { allocate, release } from "../../../memory/allocate.ts";
import { copyOf } from "../../../memory/arrays.ts";
import { setBit } from "../../arrays/bits.ts";
import { startOf } from "../../arrays/symbols.ts";
import { appendToEbwt } from "../../external/ebwt/append.ts";
import { allocateBits, BitVector } from "../../rank/bit-vector.ts";
import { alone } from "../../runtime/resumable.ts";
import type { Workspace } from "../../runtime/workspace.ts";
import type { FmIndex } from "../common/fm-index.ts";
import { SampleList } from "../common/samples.ts";
import { type SampledColumn, samplingHeapBytes, sortRecords } from "./sample-in-sort.ts";

/** An index with the rows and ends of its records. */
interface Indexed {
  readonly index: FmIndex;
  readonly rows: Uint32Array;
  readonly ends: Uint32Array;
}

/**
 * The column of the old records and then the added ones, which have their terminators and are used up. Neither may be
 * empty. `marker` is a byte that neither holds: it stands in for the added rows that must be found after the merge.
 */
export function mergeRecords(
  old: Indexed,
  added: Packed,
  marker: number,
  workspace: Workspace,
): SampledColumn {
  const share = (4 * added.bytes.length) / (old.index.length + 6 * added.bytes.length);
  const own = workspace.withHeap(samplingHeapBytes(added.bytes, workspace), (inner) => {
    const sorted = alone(sortRecords(added, inner.stage(0, share), {}));
    return { ...sorted, column: copyOf(sorted.column as Uint8Array) };
  });
  const ownJoints = BitVector.of(own.sampling.joints).list();
  const marks = allocateBits(own.column.length);
  // The row of each record is a sample or a joint.
  own.sampling.samples.forEachSample((row) => setBit(marks, row));
  for (const row of ownJoints) setBit(marks, row);
  const marked = BitVector.of(marks);
  const moved = marked.list();
  const symbols = Uint8Array.from(moved, (row) => own.column[row]);
  for (const row of moved) own.column[row] = marker;

  const rest = workspace.stage(share, 1);
  const column = allocate(Uint8Array, old.index.length + own.column.length);
  let found = 0;
  const write = (chunk: Uint8Array, start: number): void => {
    column.set(chunk, start);
    for (let at = chunk.indexOf(marker); at >= 0; at = chunk.indexOf(marker, at + 1)) {
      column[start + at] = symbols[found];
      moved[found++] = start + at;
    }
  };
  const known = knownRowsOf(old);
  const bytes = old.index.column.toBytes(rest.stage(0, 0.2).report);
  const none = allocate(Uint32Array, added.ends.length);
  const addition = {
    records: added,
    firstAfter: 0,
    sorted: { bytes: own.column, rows: none, lengths: none },
  };
  const merged = appendToEbwt({ bytes, ...known }, addition, { write }, rest.stage(0.2, 1));

  const { samples: oldSamples, joints: oldJoints, length: oldLength } = old.index;
  const movedRow = (row: number): number => moved[marked.rank(row)];
  const rows = allocate(Uint32Array, old.rows.length + own.rows.length);
  rows.set(merged.rows.subarray(0, old.rows.length));
  for (const [record, row] of own.rows.entries()) {
    if (added.ends[record] > startOf(added.ends, record)) rows[old.rows.length + record] = movedRow(row);
  }
  const firstSample = old.rows.length + oldJoints.size;
  const joints = allocateBits(column.length);
  for (const row of merged.rows.subarray(old.rows.length, firstSample)) setBit(joints, row);
  for (const row of ownJoints) setBit(joints, movedRow(row));
  const samples = new SampleList(oldSamples.sa.length + moved.length);
  for (let at = 0; at < oldSamples.sa.length; at++)
    samples.add(merged.rows[firstSample + at], oldSamples.sa[at]);
  own.sampling.samples.forEachSample((row, position) => samples.add(movedRow(row), oldLength + position));
  own.sampling.samples.release();
  release(merged.rows, merged.lengths, known.rows, known.lengths, marks, moved, own.sampling.joints);
  return { column, sampling: { samples, joints }, rows };
}

/** The rows of the records, the joints and the samples, in that order, as if each were a record's. Empty ones stay 0. */
function knownRowsOf({ index, rows, ends }: Indexed): Record<"rows" | "lengths", Uint32Array<ArrayBuffer>> {
  const parts = [rows, index.joints.list(), index.samples.rows.list()];
  const all = allocate(Uint32Array, rows.length + parts[1].length + parts[2].length);
  all.set(rows);
  all.set(parts[1], rows.length);
  all.set(parts[2], rows.length + parts[1].length);
  release(parts[1], parts[2]);
  const lengths = allocate(Uint32Array, all.length).fill(1);
  for (let record = 0; record < ends.length; record++) lengths[record] = ends[record] - startOf(ends, record);
  return { rows: all, lengths };
}
