/**
 * The eBWT of a collection in a fixed memory, beside its rows and lengths.
 *
 * Records are sorted in *batches*, which are merged as a text's blocks are (schedule.ts), but as whole
 * cycles (records.ts). A long power of a short root is cut into shorter powers. The records that remain
 * too long for a batch are sorted together as a text (long-records.ts), and come last in the result.
 */
import type { ByteFile, ByteSource } from "../../../contract/io.ts";
import type { Ebwt } from "../../../contract/results.ts";
import { allocate, release } from "../../../memory/allocate.ts";
import { partOf } from "../../../memory/files.ts";
import type { BlockPlan } from "../../../plans/blocks.ts";
import { addCounts, countBytes, sumOfCounts } from "../../arrays/counting.ts";
import { type Collection, startOf } from "../../arrays/symbols.ts";
import { findRoots } from "../../lyndon/roots.ts";
import type { Workspace } from "../../runtime/workspace.ts";
import { ebwt } from "../../transforms/ebwt.ts";
import { mergeByGaps } from "../merge/interleave.ts";
import { buildTable, releaseTable } from "../merge/rank-table.ts";
import { layoutFor } from "../merge/table-layout.ts";
import { BUILD_COST, INTERLEAVE_COST, inHeap, SORT_COST, STEP_COST, stagesOf } from "../stages.ts";
import { findLongRoot, LongRecords, type RootedRecord } from "./long-records.ts";
import { rankRecords } from "./records.ts";

/** A batch has this share of a block's size, since its sort holds its letters twice and finds rows. */
const BATCH_SHARE = 0.7;
/** A record's own arrays count as this many letters. */
const RECORD_WEIGHT = 16;
/** What a merge takes to move the row of each record in its table. */
const MOVING_BYTES_PER_RECORD = 20;
/** The share of the time that goes into finding the long records' roots. */
const ROOTED = 0.02;

/** The records `first..end`, with the letters `from..to`. A later part of a power has no record. */
interface Batch {
  from: number;
  to: number;
  first: number;
  end: number;
  /** Where its column starts in the result. */
  at: number;
  /** How often each byte occurs in it, once it is sorted. */
  counts: Uint32Array;
}

/** Merges the batches `start..middle` with `middle..end`. The long records count as one more batch. */
type BatchMerge = [start: number, middle: number, end: number];

/** What all steps share. */
interface BatchedEbwt {
  letters: ByteSource;
  ends: Uint32Array;
  result: ByteFile;
  /** Each record's row in the column that holds it so far. */
  rows: Uint32Array;
  batches: Batch[];
  long: LongRecords;
  plan: BlockPlan;
}

/** Fills `result` with the eBWT of the records that end at `ends`, and `periods` with the lengths of their roots. */
export function ebwtInBlocks(
  letters: ByteSource,
  ends: Uint32Array,
  result: ByteFile,
  plan: BlockPlan,
  outer: Workspace,
  periods?: Uint32Array,
): Promise<Omit<Ebwt, "bytes">> {
  return inHeap(outer, letters.size < outer.tuning.wasmFrom ? 0 : plan.memoryBytes, async (workspace) => {
    const batchPlan = { ...plan, blockSize: Math.ceil(BATCH_SHARE * plan.blockSize) };
    const { batches, rooted } = await cutIntoBatches(letters, ends, batchPlan, workspace.stage(0, ROOTED));
    const tooLong = rooted.filter(({ period }) => period > batchPlan.blockSize);
    const long = await LongRecords.of(letters, tooLong, batchPlan, workspace);
    const rows = allocate(Uint32Array, ends.length);
    const state = { letters, ends, result, rows, batches, long, plan: batchPlan };

    // The merges are known only once the batches' bytes are, so their share is estimated.
    const mergeCost = STEP_COST * (1 + letters.size / (5 * plan.blockSize));
    const longCost = long.text.size * (SORT_COST + STEP_COST * (1 + long.text.size / (5 * plan.blockSize)));
    const shortSize = letters.size - long.text.size;
    const nextStage = stagesOf(longCost + shortSize * (SORT_COST + mergeCost), workspace.stage(ROOTED, 1));
    await long.sort(partOf(result, shortSize, long.text.size), nextStage(longCost));
    for (const batch of batches) {
      await inHeap(nextStage(SORT_COST * (batch.to - batch.from)), 0, (scope) =>
        sortBatch(batch, state, periods, scope),
      );
    }

    const merges = scheduleMerges(state);
    const costs = merges.map((merge) => costOf(merge, state));
    const nextMerge = stagesOf(
      costs.reduce((sum, cost) => sum + cost, 0),
      nextStage(shortSize * mergeCost),
    );
    for (const [i, merge] of merges.entries()) {
      await inHeap(nextMerge(costs[i]), 0, (scope) => mergeBatches(merge, state, scope));
    }

    long.writeRows(rows);
    if (periods) for (const { record, period } of rooted) periods[record] = period;
    const lengths = allocate(Uint32Array, ends.length);
    for (let record = 0; record < ends.length; record++) {
      lengths[record] = ends[record] - startOf(ends, record);
      if (lengths[record] === 0) rows[record] = 0;
    }
    workspace.report("merging", 1, 1);
    return { rows, lengths };
  });
}

/** The batches, and the roots of the records that are longer than one. */
async function cutIntoBatches(
  letters: ByteSource,
  ends: Uint32Array,
  plan: BlockPlan,
  workspace: Workspace,
): Promise<{ batches: Batch[]; rooted: RootedRecord[] }> {
  const size = plan.blockSize;
  const batches: Batch[] = [];
  const rooted: RootedRecord[] = [];
  let at = 0;
  const add = (from: number, to: number, first: number, end: number): void => {
    if (from < to) batches.push({ from, to, first, end, at, counts: new Uint32Array(256) });
    at += to - from;
  };
  for (let first = 0, end = 1; first < ends.length; first = end++) {
    const from = startOf(ends, first);
    if (ends[first] - from <= size) {
      while (end < ends.length && ends[end] - from + RECORD_WEIGHT * (end - first) <= size) end++;
      add(from, ends[end - 1], first, end);
      continue;
    }
    const to = ends[first];
    const root = await findLongRoot(
      letters,
      { from, to },
      plan,
      workspace.stage(from / letters.size, to / letters.size),
    );
    rooted.push({ record: first, from, to, ...root });
    const step = size - (size % root.period);
    if (step === 0) continue;
    for (let part = from; part < to; part += step)
      add(part, Math.min(to, part + step), part === from ? first : end, end);
  }
  return { batches, rooted };
}

async function readBatch(
  { from, to, first, end }: Batch,
  { letters, ends }: BatchedEbwt,
  workspace: Workspace,
): Promise<Collection<Uint8Array>> {
  const bytes = workspace.allocate(Uint8Array, to - from);
  await letters.read(bytes, from);
  const ownEnds = workspace.allocate(Uint32Array, Math.max(1, end - first)).fill(to - from);
  for (let record = first; record < end - 1; record++) ownEnds[record - first] = ends[record] - from;
  return { bytes, ends: ownEnds };
}

async function sortBatch(
  batch: Batch,
  state: BatchedEbwt,
  periods: Uint32Array | undefined,
  workspace: Workspace,
): Promise<void> {
  const count = batch.end - batch.first;
  const collection = await readBatch(batch, state, workspace);
  batch.counts.set(countBytes(collection.bytes, workspace));
  if (periods) {
    const roots = findRoots(collection, workspace.stage(0, 0));
    periods.set(roots.periods.subarray(0, count), batch.first);
    release(roots.shifts, roots.periods);
  }
  const { bytes, rows, lengths } = ebwt(collection, workspace.stage(0, 1, "sorting"), { consume: true });
  state.result.write(bytes, batch.at);
  state.rows.set(rows.subarray(0, count), batch.first);
  workspace.release(bytes, rows, lengths);
}

/** What is left for the table of the batches `start..end`, beside one batch that is being ranked and a copy of its root. */
function tableRoom(start: number, end: number, { batches, plan }: BatchedEbwt): number {
  const movingBytes = MOVING_BYTES_PER_RECORD * (batches[end - 1].end - batches[start].first);
  return plan.tableBytes - 2.25 * plan.blockSize - movingBytes;
}

/** Groups of batches that just fit in a table. */
function scheduleMerges(state: BatchedEbwt): BatchMerge[] {
  const { batches, long, letters } = state;
  const count = batches.length + (long.text.size > 0 ? 1 : 0);
  const within: BatchMerge[] = [];
  const across: BatchMerge[] = [];
  for (let start = 0, end = 1; start < batches.length; start = end++) {
    const counts = batches[start].counts.slice();
    for (; end < batches.length; end++) {
      addCounts(counts, batches[end].counts);
      if (layoutFor(counts, letters.size - batches[end].at).bytes > tableRoom(start, end + 1, state)) break;
      within.push([start, end, end + 1]);
    }
    if (end < count) across.unshift([start, end, count]);
  }
  return [...within, ...across];
}

/** Where the column of a batch starts, or that of the long records, or where the result ends. */
function placeOf(index: number, { batches, long, letters }: BatchedEbwt): number {
  return batches[index]?.at ?? letters.size - (index === batches.length ? long.text.size : 0);
}

function costOf(merge: BatchMerge, state: BatchedEbwt): number {
  const [start, middle, end] = merge.map((index) => placeOf(index, state));
  return (BUILD_COST + INTERLEAVE_COST) * (middle - start) + STEP_COST * (end - middle);
}

async function mergeBatches(merge: BatchMerge, state: BatchedEbwt, workspace: Workspace): Promise<void> {
  const { result, batches, rows, long } = state;
  const [start, middle, end] = merge.map((index) => placeOf(index, state));
  const nextStage = stagesOf(costOf(merge, state), workspace);
  const earlier = { file: result, at: start, length: middle - start };
  const counts = sumOfCounts(batches.slice(merge[0], merge[1]).map((batch) => batch.counts));
  const layout = layoutFor(counts, end - middle, tableRoom(merge[0], merge[1], state));
  const table = buildTable(earlier, layout, nextStage(BUILD_COST * earlier.length));
  for (const batch of batches.slice(merge[1], merge[2])) {
    await inHeap(nextStage(STEP_COST * (batch.to - batch.from)), 0, async (scope) => {
      const collection = await readBatch(batch, state, scope);
      const ranks = rankRecords(table, collection, 0, scope);
      for (let record = batch.first; record < batch.end; record++) {
        if (state.ends[record] > startOf(state.ends, record)) rows[record] += ranks[record - batch.first];
      }
      scope.release(collection.bytes, collection.ends, ranks);
    });
  }
  if (merge[2] > batches.length) await long.countIn(table, nextStage(STEP_COST * long.text.size));
  const later = { file: result, at: middle, length: end - middle };
  // The entries of long records among these are moved too, and mean nothing until `writeRows`.
  const moving = rows.subarray(batches[merge[0]].first, batches[merge[1] - 1].end);
  mergeByGaps(table, later, result, start, nextStage(INTERLEAVE_COST * earlier.length), moving);
  releaseTable(table, workspace);
}
