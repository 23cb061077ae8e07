// The tape holds a round's pieces in the order in which they were decoded.
//
// Its file has 1.7 bytes a row, for segments of 48 steps or more on average. Pieces take 4/3 of the
// bytes in them, and under 15 more for each segment: 1.64 at most. The list of cut cycles (16 bytes each)
// and the column of the uncut ones share the file. Cuts are random, so a cycle of x times the average is
// uncut with a chance of e^-x; the sum is then under 1.65 for every x, and so for every mix of lengths.
// A later round has a quarter as many cuts, and only such uncut cycles, so it needs less.

import type { ByteFile } from "../../contract/io.ts";
import type { SweepPlan } from "../../costs/sweeps.ts";
import { viewOf } from "../arrays/symbols.ts";
import type { Workspace } from "../runtime/workspace.ts";
import { END, placesOf, WRAP, WRAPPED_END } from "./cycles.ts";
import { PIECE_SYMBOLS, PIECE_WORDS, RECORD_WORDS } from "./walk.kernel.ts";
import type { Segments } from "./walk.ts";

/** The word of a placed record that counts the steps whose pieces have been read. */
const STEPS_READ = 7;

/** So many pieces have their records fetched at once. */
const BATCH_WORDS = 128 * PIECE_WORDS;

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
  const windows = Math.ceil(length / plan.windowBytes);
  const buffer = workspace.allocate(Uint8Array, plan.bufferBytes);
  const room = workspace.allocate(Uint8Array, Math.ceil(length / windows));
  for (let start = 0; start < length; start += room.length) {
    const window = room.subarray(0, length - start);
    for (let record = 0; record < records.length; record += RECORD_WORDS) records[record + STEPS_READ] = 0;
    for (let at = 0; at < tapeLength; at += buffer.length) {
      const pieces = buffer.subarray(0, tapeLength - at);
      tape.read(pieces, at);
      placePieces(pieces, records, window, start);
      workspace.report((start + (window.length * at) / tapeLength) / length, "writing");
    }
    text.write(window, start);
  }
  workspace.release(buffer, room);
}

/** Copies what the pieces hold of the text from `start` into `window`. The result only keeps loads alive. */
function placePieces(pieces: Uint8Array, records: Uint32Array, window: Uint8Array, start: number): number {
  const words = new Int32Array(pieces.buffer, pieces.byteOffset, pieces.length / 4);
  const places = placesOf(records);
  const view = viewOf(window);
  const size = window.length;
  let touched = 0;
  for (let from = 0; from < words.length; from += BATCH_WORDS) {
    const to = Math.min(from + BATCH_WORDS, words.length);
    for (let piece = from; piece < to; piece += PIECE_WORDS)
      touched ^= records[(words[piece] >>> 4) * RECORD_WORDS];
    for (let piece = from; piece < to; piece += PIECE_WORDS) {
      const record = (words[piece] >>> 4) * RECORD_WORDS;
      const count = words[piece] & 15;
      const step = records[record + STEPS_READ];
      const wrap = records[record + WRAP];
      const end = places[(record >>> 1) + END] - start - step;
      records[record + STEPS_READ] = step + count;
      if (step >= wrap && (end <= 0 || end - count >= size)) continue;
      if (step >= wrap && count === PIECE_SYMBOLS && end >= count && end <= size) {
        view.setInt32(end - 12, words[piece + 1], true);
        view.setInt32(end - 8, words[piece + 2], true);
        view.setInt32(end - 4, words[piece + 3], true);
        continue;
      }
      const wrappedEnd = places[(record >>> 1) + WRAPPED_END] - start - step;
      for (let i = 0; i < count; i++) {
        const at = (step + i < wrap ? wrappedEnd : end) - 1 - i;
        if (at >= 0 && at < size) window[at] = pieces[4 * (piece + PIECE_WORDS) - 1 - i];
      }
    }
  }
  return touched;
}
