import { type Remote, transfer } from "comlink";
import type { ByteSink } from "../lib/contract/io.ts";
import type { HostApi } from "../lib/contract/protocol.ts";

/** The largest chunk that a stream's reader gets. */
const PIECE_BYTES = 1 << 20;

/** Sends copies of a job's result to its stream. Each piece travels while the one before it is read. */
export function pushTo(host: Remote<HostApi>, job: number): ByteSink {
  let taken: Promise<void> | undefined;
  return async (chunk) => {
    for (let start = 0; start < chunk.length; start += PIECE_BYTES) {
      const piece = chunk.slice(start, start + PIECE_BYTES);
      const before = taken;
      taken = host.push(job, transfer(piece, [piece.buffer]));
      // Nobody waits for the last one.
      taken.catch(() => {});
      await before;
    }
  };
}
