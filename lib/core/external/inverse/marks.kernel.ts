import type { Ints, int, View } from "../../runtime/portable.ts";

/** A run is where the chunk's run before it ends, a count in 16 bits, and that many offsets, laid backwards. */
export const RUN_HEAD_BYTES: int = 6;

/** The rows that have been decoded, and have no mark yet. */
export interface MarkLog {
  bytes: View;
  length: int;
  /** For each chunk, where its last run ends, or 0. */
  ends: Ints;
}

/** Adds the first `count` of a chunk's `offsets`. */
export function logRows(log: MarkLog, chunk: int, offsets: Ints, count: int): void {
  const bytes = log.bytes;
  const start = log.length;
  for (let i = 0; i < count; i++) bytes.setUint16(start + 2 * i, offsets[i] & 0xffff, true);
  const end = start + 2 * count + RUN_HEAD_BYTES;
  bytes.setUint16(end - RUN_HEAD_BYTES, count, true);
  bytes.setInt32(end - 4, log.ends[chunk], true);
  log.ends[chunk] = end;
  log.length = end;
}

/** Moves the rows of the chunks `from..to` out of the log, into `marks`, which start with the first of those. */
export function markLoggedRows(log: MarkLog, from: int, to: int, marks: View, chunkBits: int): void {
  const bytes = log.bytes;
  for (let chunk = from; chunk < to; chunk++) {
    const own = (chunk - from) << (chunkBits - 3);
    for (let end = log.ends[chunk]; end !== 0; end = bytes.getInt32(end - 4, true)) {
      const last = end - RUN_HEAD_BYTES;
      for (let at = last - 2 * bytes.getUint16(last, true); at < last; at += 2) {
        const offset = bytes.getUint16(at, true);
        const byte = own + (offset >>> 3);
        marks.setUint8(byte, marks.getUint8(byte) | (1 << (offset & 7)));
      }
    }
    log.ends[chunk] = 0;
  }
}
