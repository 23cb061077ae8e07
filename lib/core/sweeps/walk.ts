import type { ByteFile } from "../../contract/io.ts";
import type { SweepPlan } from "../../costs/sweeps.ts";
import type { Workspace } from "../runtime/workspace.ts";
import type { ChunkedColumn } from "./chunks.ts";
import { FileWindow } from "./file-window.ts";
import { PIECE_WORDS, RECORD_WORDS, type Walk } from "./walk.kernel.ts";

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
 * wait, in order. A walker that moves to a later chunk moves again in the same sweep.
 */
export function walkSegments(
  column: ChunkedColumn,
  cuts: Cuts,
  files: WalkFiles,
  plan: SweepPlan,
  workspace: Workspace,
): Segments {
  const { chunkRows, chunkCount } = column;
  const { pageWords } = plan;
  const count = (cuts.endChunk - cuts.firstChunk) * cuts.cutsPerChunk;
  const records = workspace.allocate(Uint32Array, count * RECORD_WORDS);
  const markBytes = workspace.allocate(Uint8Array, (Math.min(plan.markedChunks, chunkCount) * chunkRows) / 8);
  const marks = new FileWindow(files.marks, markBytes);
  const walk: Walk = {
    ...cuts,
    records,
    recordBytes: bytesOf(records),
    tops: workspace.allocate(Uint32Array, chunkCount),
    pages: freePages(Math.ceil(count / (pageWords - 1)) + chunkCount + 1, pageWords, workspace),
    pageWords,
    freePage: 0,
    waiting: 0,
    marks: new Int32Array(0),
    pieces: workspace.allocate(Uint32Array, plan.bufferBytes / 4 + chunkRows * PIECE_WORDS),
    pieceCount: 0,
    touched: 0,
  };

  let tapeLength = 0;
  const writePieces = (): void => {
    const bytes = bytesOf(walk.pieces.subarray(0, walk.pieceCount * PIECE_WORDS));
    files.tape.write(bytes, tapeLength);
    tapeLength += bytes.length;
    walk.pieceCount = 0;
  };
  /** Gives the kernels a chunk's marks. */
  const showMarks = (chunk: number): void => {
    const at = markBytes.byteOffset + marks.toChange((chunk * chunkRows) / 8);
    walk.marks = new Int32Array(markBytes.buffer, at, chunkRows / 32);
  };

  for (let chunk = cuts.firstChunk; chunk < cuts.endChunk; chunk++) {
    showMarks(chunk);
    workspace.kernels.startWalkers(walk, chunk, column.rowsIn(chunk), plan.chunkBits);
  }
  const started = walk.waiting;
  let length = 0;
  for (let chunk = 0; walk.waiting > 0; chunk = (chunk + 1) % chunkCount) {
    if (walk.tops[chunk] === 0) continue;
    showMarks(chunk);
    length += workspace.kernels.moveWalkers(walk, column.load(chunk, walk.tops));
    if (walk.pieceCount * PIECE_WORDS * 4 >= plan.bufferBytes) writePieces();
    // Half of the time goes to steps. The rest goes to sweeps, each of which ends a like share of the walkers.
    const swept = Math.log(started / (walk.waiting + chunkCount / 8)) / Math.log(8 * cuts.cutsPerChunk);
    workspace.report(((length / column.length) * (1 + Math.min(1, Math.max(0, swept)))) / 2, "inverting");
  }
  writePieces();
  marks.flush();
  workspace.release(markBytes, walk.tops, walk.pages, walk.pieces);
  return { cuts, chunkRows, records, length, tapeLength };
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
