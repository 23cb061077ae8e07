import type { Sink } from "../sink.ts";
import type { Spool } from "../sources/spool.ts";

/** The largest chunk that a stream's reader gets. */
export const READER_CHUNK_BYTES = 1 << 19;

/** Empties a spool into a sink. What a slow reader has not taken stays in the spool, where it can leave memory. */
export async function pour(spool: Spool, sink: Sink): Promise<void> {
  if (sink.destination !== "stream" && spool.bytes.held === spool.size) await sink.append(spool.bytes.take());
  for (let at = 0; at < spool.size; at += READER_CHUNK_BYTES) {
    await sink.append(spool.slice(at, Math.min(at + READER_CHUNK_BYTES, spool.size)));
  }
  await spool.free();
}
