import { release as releaseOwn } from "../lib/contract/memory.ts";

/** Below this, detaching a buffer costs more than its memory is worth. */
const RELEASE_FROM_BYTES = 1 << 20;

/**
 * `release`, also for buffers that came from a message, a stream or a blob. Chromium's DOM keeps its
 * own reference to those. `transfer(0)` leaves that one, and hides the memory from the collector,
 * which then never runs. A WebCodecs chunk drops at once any buffer that it is given and does not need.
 */
export function release(...arrays: ArrayBufferView[]): void {
  for (const { buffer } of arrays) {
    if (buffer.byteLength < RELEASE_FROM_BYTES || typeof EncodedVideoChunk === "undefined") continue;
    const init = { type: "key", timestamp: 0, data: new Uint8Array(1), transfer: [buffer] } as const;
    new EncodedVideoChunk(init);
  }
  releaseOwn(...arrays);
}
