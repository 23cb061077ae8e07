import type { ByteFile } from "../../contract/io.ts";
import type { SweepPlan } from "../../costs/sweeps.ts";
import { LINE_BYTES } from "../runtime/portable.ts";
import type { Workspace } from "../runtime/workspace.ts";
import type { ChunkedColumn } from "./chunks.ts";
import { RUN_HEAD_BYTES } from "./marks.kernel.ts";
import { Marks } from "./marks.ts";
import { PIECE_WORDS, RECORD_WORDS, type Walk } from "./walk.kernel.ts";

// Typical nanoseconds, of which only the ratio matters: for a step, and for reading, a step's share of all
// sweeps for each byte of the packed column that there is to a segment.
const STEP_COST = 45;
const SWEEP_COST = 0.6;

/** Where a round cuts the cycles of LF. */
export type Cuts = Pick<Walk, "firstChunk" | "endChunk" | "cutsPerChunk" | "seed">;

/** What a round has decoded. */
export interface Segments {
  readonly cuts: Cuts;
  readonly chunkRows: number;
  /** A record for each cut, as walk.kernel.ts describes. One whose `LENGTH` is 0 got no walker. */
  readonly records: Uint32Array;
  /** The sum of their lengths. */
  readonly length: number;
  /** How many bytes of the tape their pieces take. */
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
  const { pageWords } = plan;
  const count = (cuts.endChunk - cuts.firstChunk) * cuts.cutsPerChunk;
  const records = workspace.allocate(Uint32Array, count * RECORD_WORDS);
  const room = workspace.allocate(Uint8Array, isResident ? column.packedBytes + LINE_BYTES : 0);
  const whole = isResident ? column.loadAll(room) : undefined;
  const marks = new Marks(files.marks, chunkCount, plan, workspace);
  const pieceLimit = plan.bufferBytes / 4 / PIECE_WORDS;
  const walk: Walk = {
    ...cuts,
    records,
    recordBytes: bytesOf(records),
    tops: workspace.allocate(Uint32Array, chunkCount),
    pages: freePages(Math.ceil(count / (pageWords - 1)) + chunkCount + 1, pageWords, workspace),
    pageWords,
    freePage: 0,
    waiting: 0,
    chunk: 0,
    log: marks.log,
    logLimit: plan.logBytes - 2 * pageWords - RUN_HEAD_BYTES,
    pieces: workspace.allocate(Uint32Array, (pieceLimit + pageWords) * PIECE_WORDS),
    pieceCount: 0,
    pieceLimit,
  };

  let tapeLength = 0;
  const writePieces = (): void => {
    const bytes = bytesOf(walk.pieces.subarray(0, walk.pieceCount * PIECE_WORDS));
    files.tape.write(bytes, tapeLength);
    tapeLength += bytes.length;
    walk.pieceCount = 0;
  };

  for (let chunk = cuts.firstChunk; chunk < cuts.endChunk; chunk++) {
    workspace.kernels.startWalkers(walk, chunk, column.rowsIn(chunk), marks.of(chunk), plan.chunkBits);
  }
  const started = walk.waiting;
  const sweepCost = whole ? 0 : (SWEEP_COST * column.packedBytes) / count;
  const sweepShare = sweepCost / (sweepCost + STEP_COST);
  let length = 0;
  while (walk.waiting > 0) {
    walk.chunk = nextWaiting(walk.tops, walk.chunk);
    length += workspace.kernels.moveWalkers(walk, whole ?? column.load(walk.chunk, walk.tops));
    if (walk.pieceCount >= pieceLimit) writePieces();
    if (walk.log.length >= walk.logLimit) marks.emptyLog();
    // Each sweep ends a like share of the walkers.
    const swept = Math.log(started / (walk.waiting + chunkCount / 8)) / Math.log(8 * cuts.cutsPerChunk);
    const sweeping = sweepShare * Math.min(1, Math.max(0, swept));
    workspace.report((length / column.length) * (1 - sweepShare + sweeping), "inverting");
  }
  writePieces();
  marks.close();
  workspace.release(room, walk.tops, walk.pages, walk.pieces);
  return { cuts, chunkRows, records, length, tapeLength };
}

/** The next chunk in which walkers wait, from `chunk` on and round the end. There must be one. */
function nextWaiting(tops: Uint32Array, chunk: number): number {
  for (; chunk < tops.length; chunk++) if (tops[chunk] !== 0) return chunk;
  return nextWaiting(tops, 0);
}

/** Pages of which each names the next. */
function freePages(count: number, pageWords: number, workspace: Workspace): Uint32Array {
  const pages = workspace.allocate(Uint32Array, count * pageWords);
  for (let page = 0; page < pages.length; page += pageWords) pages[page] = page + pageWords;
  return pages;
}

function bytesOf(words: Uint32Array): Uint8Array {
  return new Uint8Array(words.buffer, words.byteOffset, words.byteLength);
}
