import type { ByteFile } from "../../../contract/io.ts";
import { pagesFor, type SweepPlan } from "../../../plans/sweeps.ts";
import { viewOf } from "../../arrays/symbols.ts";
import { inChunks } from "../../runtime/chunks.ts";
import { LINE_BYTES } from "../../runtime/portable.ts";
import type { Workspace } from "../../runtime/workspace.ts";
import type { ChunkedColumn } from "./chunks.ts";
import type { Cuts } from "./cuts.kernel.ts";
import { LF_BATCH } from "./lf.kernel.ts";
import { RUN_HEAD_BYTES } from "./marks.kernel.ts";
import { Marks } from "./marks.ts";
import { RECORD_WORDS } from "./records.kernel.ts";
import { SLOT_BYTES, type Stacks } from "./stacks.kernel.ts";
import { FRAGMENT_BYTES, type Walk } from "./walk.kernel.ts";

// Typical nanoseconds, of which only the ratios matter: for a step, for a record that is sorted, and for all
// sweeps over one byte, at one step to a segment.
const STEP_COST = 45;
const RECORD_COST = 50;
const SWEEP_COST = 0.6;

/** What a round has decoded. */
export interface Segments {
  readonly cuts: Cuts;
  readonly chunkRows: number;
  /** A record for each cut, as records.kernel.ts describes, and some more. One whose `LENGTH` is 0 had no walker. */
  readonly records: Int32Array;
  /** The sum of their lengths. */
  readonly length: number;
  /** How many bytes of the tape their fragments take. */
  readonly tapeLength: number;
}

/** The files that a round writes. */
export interface WalkFiles {
  /** A bit for each row that has been decoded. */
  readonly marks: ByteFile;
  readonly tape: ByteFile;
}

/**
 * Decodes every cycle that has a cut and is not marked yet. The sweeps load each chunk in which walkers
 * wait, in order. A walker that moves to a later chunk moves again in the same sweep. With `isResident`, the
 * whole column is loaded once.
 */
export function walkSegments(
  column: ChunkedColumn,
  cuts: Cuts,
  files: WalkFiles,
  plan: SweepPlan,
  workspace: Workspace,
  isResident = false,
): Segments {
  const { chunkRows, chunkCount } = column;
  const count = (cuts.endChunk - cuts.firstChunk) * cuts.cutsPerChunk;
  const pageCount = pagesFor(count, chunkCount, plan.pageSlots);
  const records = workspace.allocate(Int32Array, pageCount * plan.pageSlots * RECORD_WORDS);
  const room = workspace.allocate(Uint8Array, isResident ? column.packedBytes + LINE_BYTES : 0);
  const whole = isResident ? column.loadAll(room) : undefined;
  const marks = new Marks(files.marks, chunkCount, plan, workspace);
  const fragments = workspace.allocate(Uint8Array, plan.bufferBytes + LF_BATCH * FRAGMENT_BYTES);
  const stacks: Stacks = {
    pool: viewOf(records),
    pageBits: Math.log2(plan.pageSlots * SLOT_BYTES),
    tops: workspace.allocate(Int32Array, chunkCount + 1),
    links: workspace.allocate(Int32Array, pageCount),
    freePage: 0,
  };
  for (let page = 0; page < pageCount; page++) stacks.links[page] = page + 1;
  const walk: Walk = {
    cuts,
    stacks,
    doneStack: chunkCount,
    waiting: 0,
    chunk: 0,
    log: marks.log,
    logLimit: plan.logBytes - 2 * LF_BATCH - RUN_HEAD_BYTES,
    fragments: viewOf(fragments),
    fragmentsLength: 0,
    fragmentsLimit: plan.bufferBytes,
  };

  let tapeLength = 0;
  const writeFragments = (): void => {
    files.tape.write(fragments.subarray(0, walk.fragmentsLength), tapeLength);
    tapeLength += walk.fragmentsLength;
    walk.fragmentsLength = 0;
  };

  for (let chunk = cuts.firstChunk; chunk < cuts.endChunk; chunk++) {
    workspace.kernels.startWalkers(walk, chunk, column.rowsIn(chunk), marks.of(chunk), plan.chunkBits);
    workspace.report("inverting", 0, 1);
  }
  const started = walk.waiting;
  const stepsCost = STEP_COST * column.length;
  const sweepsCost = whole ? 0 : (SWEEP_COST * column.packedBytes * column.length) / count;
  const totalCost = stepsCost + sweepsCost + RECORD_COST * count;
  const tops = stacks.tops.subarray(0, chunkCount);
  let length = 0;
  while (walk.waiting > 0) {
    walk.chunk = nextWaiting(tops, walk.chunk);
    length += workspace.kernels.moveWalkers(walk, whole ?? column.load(walk.chunk, tops));
    if (walk.fragmentsLength >= walk.fragmentsLimit) writeFragments();
    if (walk.log.length >= walk.logLimit) marks.emptyLog();
    // Each sweep ends a like share of the walkers.
    const swept = Math.log(started / (walk.waiting + chunkCount / 8)) / Math.log(8 * cuts.cutsPerChunk);
    const cost = stepsCost + sweepsCost * Math.min(1, Math.max(0, swept));
    workspace.report("inverting", length * cost, column.length * totalCost);
  }
  writeFragments();
  marks.close();

  clearAllButRecords(stacks, records);
  const share = length / column.length;
  const { report } = workspace.stage((share * (stepsCost + sweepsCost)) / totalCost, share);
  const sort = (from: number, to: number): void => workspace.kernels.sortRecords(records, from, to);
  inChunks(records.length / RECORD_WORDS, sort, report, "inverting");
  workspace.release(room, fragments, stacks.tops, stacks.links);
  return { cuts, chunkRows, records, length, tapeLength };
}

/** The next chunk in which walkers wait, from `chunk` on and round the end. There must be one. */
function nextWaiting(tops: Int32Array, chunk: number): number {
  for (; chunk < tops.length; chunk++) if (tops[chunk] !== 0) return chunk;
  return nextWaiting(tops, 0);
}

/** Only the last stack has entries now. All other slots hold what walkers left there. */
function clearAllButRecords({ pageBits, tops, links, freePage }: Stacks, words: Int32Array): void {
  const pageWords = 2 ** pageBits / 4;
  const top = tops[tops.length - 1] / 4;
  words.fill(0, top, Math.ceil(top / pageWords) * pageWords);
  for (let page = freePage; page < links.length; page = links[page]) {
    words.fill(0, page * pageWords, (page + 1) * pageWords);
  }
}
