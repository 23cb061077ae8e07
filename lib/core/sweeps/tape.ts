// The tape holds a round's pieces in the order in which they were decoded.
//
// Its file has 1.7 bytes a row, for segments of 48 steps or more on average. Pieces take 4/3 of the
// bytes in them, and under 15 more for each segment: 1.64 at most. The list of cut cycles (16 bytes each)
// and the column of the uncut ones share the file. Cuts are random, so a cycle of x times the average is
// uncut with a chance of e^-x; the sum is then under 1.65 for every x, and so for every mix of lengths.
// A later round has a quarter as many cuts, and only such uncut cycles, so it needs less.

import type { ByteFile } from "../../contract/io.ts";
import type { SweepPlan } from "../../costs/sweeps.ts";
import { bitAt, setBit } from "../arrays/bits.kernel.ts";
import { viewOf } from "../arrays/symbols.ts";
import type { Workspace } from "../runtime/workspace.ts";
import { END, placesOf, STEPS, WRAP, WRAPPED_END } from "./cycles.ts";
import { PIECE_SYMBOLS, PIECE_WORDS, RECORD_WORDS } from "./walk.kernel.ts";
import type { Segments } from "./walk.ts";

/** The word of a placed record that counts the steps whose pieces have been read. */
const STEPS_READ = 5;

/** So many pieces have their cache misses at once. */
const BATCH_PIECES = 256;

/** A part of the text, while it is put together. */
interface Window {
  readonly bytes: Uint8Array;
  readonly start: number;
  /** A bit for each segment that may reach into it. Unlike the records, these fit in the cache. */
  readonly isNear: Int32Array;
}

/** Writes the text of placed segments to `text`. It reads the tape once for each window of that text. */
export function writeText(
  segments: Segments,
  tape: ByteFile,
  text: ByteFile,
  plan: SweepPlan,
  workspace: Workspace,
): void {
  const { records, length, tapeLength } = segments;
  if (length === 0) return;
  const buffer = workspace.allocate(Uint8Array, plan.bufferBytes);
  const isNear = workspace.allocate(Int32Array, Math.ceil(records.length / RECORD_WORDS / 32));
  const mostBytes = plan.windowBytes;
  const room = workspace.allocate(Uint8Array, Math.ceil(length / Math.ceil(length / mostBytes)));
  for (let start = 0; start < length; start += room.length) {
    const window = { bytes: room.subarray(0, length - start), start, isNear };
    findNear(records, window);
    for (let at = 0; at < tapeLength; at += buffer.length) {
      const pieces = buffer.subarray(0, tapeLength - at);
      tape.read(pieces, at);
      placePieces(pieces, records, window);
      workspace.report((start + (window.bytes.length * at) / tapeLength) / length, "writing");
    }
    text.write(window.bytes, start);
  }
  workspace.release(buffer, isNear, room);
}

function findNear(records: Uint32Array, { bytes, start, isNear }: Window): void {
  const places = placesOf(records);
  isNear.fill(0);
  for (let record = 0; record < records.length; record += RECORD_WORDS) {
    const end = places[(record >>> 1) + END] - start;
    if (records[record + WRAP] === 0 && (end <= 0 || end - records[record + STEPS] >= bytes.length)) continue;
    records[record + STEPS_READ] = 0;
    setBit(isNear, record / RECORD_WORDS);
  }
}

/** Copies what the pieces hold of the window's text. The result only keeps loads alive. */
function placePieces(pieces: Uint8Array, records: Uint32Array, { bytes, start, isNear }: Window): number {
  const words = new Int32Array(pieces.buffer, pieces.byteOffset, pieces.length / 4);
  const places = placesOf(records);
  const view = viewOf(bytes);
  const size = bytes.length;
  const batch = new Int32Array(BATCH_PIECES);
  let touched = 0;
  for (let next = 0; next < words.length; ) {
    let batched = 0;
    for (; next < words.length && batched < BATCH_PIECES; next += PIECE_WORDS) {
      batch[batched] = next;
      batched += bitAt(isNear, words[next] >>> 4);
    }
    for (let i = 0; i < batched; i++) touched ^= records[(words[batch[i]] >>> 4) * RECORD_WORDS];
    for (let i = 0; i < batched; i++) {
      const record = (words[batch[i]] >>> 4) * RECORD_WORDS;
      const last = places[(record >>> 1) + END] - start - records[record + STEPS_READ] - 1;
      touched ^= bytes[Math.min(Math.max(last, 0), size - 1) | 0];
    }
    for (let i = 0; i < batched; i++) {
      const piece = batch[i];
      const record = (words[piece] >>> 4) * RECORD_WORDS;
      const count = words[piece] & 15;
      const step = records[record + STEPS_READ];
      const wrap = records[record + WRAP];
      const end = places[(record >>> 1) + END] - start - step;
      records[record + STEPS_READ] = step + count;
      if (step >= wrap && count === PIECE_SYMBOLS && end >= count && end <= size) {
        view.setInt32((end | 0) - 12, words[piece + 1], true);
        view.setInt32((end | 0) - 8, words[piece + 2], true);
        view.setInt32((end | 0) - 4, words[piece + 3], true);
        continue;
      }
      const wrappedEnd = places[(record >>> 1) + WRAPPED_END] - start - step;
      for (let back = 0; back < count; back++) {
        const at = (step + back < wrap ? wrappedEnd : end) - 1 - back;
        if (at >= 0 && at < size) bytes[at | 0] = pieces[4 * (piece + PIECE_WORDS) - 1 - back];
      }
    }
  }
  return touched;
}
