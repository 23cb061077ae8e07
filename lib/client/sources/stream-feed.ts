import { classOf, wrongType } from "../../contract/arguments.ts";
import { readFailure } from "../../contract/failures.ts";
import type { Bytes } from "../../contract/types.ts";
import type { ChunkReader } from "./chunk-sources.ts";

const BATCH_BYTES = 1 << 20;

/** The longest that a batch is filled, so that the page can draw and a pause holds back no bytes. */
const BATCH_MS = 8;

/**
 * Hands a caller's stream to the worker, in batches and only as fast as the worker asks. This is
 * several times as fast as transferring the stream, and keeps the very error that it fails with.
 */
export class StreamFeed {
  readonly #reader: ChunkReader;
  /** Whether the stream has been read to its end, or cancelled. */
  #ended = false;
  /** The part of the last chunk that did not fit in its batch. */
  #rest: Uint8Array = new Uint8Array(0);
  /** A read that the last batch did not wait for. */
  #reading: Promise<Uint8Array> | undefined;

  constructor(reader: ChunkReader) {
    this.#reader = reader;
  }

  /** A copy of the next bytes, which may be none yet, or `undefined` at the end. */
  async pull(): Promise<Bytes | undefined> {
    if (this.#ended && !this.#reading) return undefined;
    // A silent stream costs no buffer and no timer.
    if (this.#rest.length === 0) this.#rest = await (this.#reading ?? this.#read());
    this.#reading = undefined;
    const batch = new Uint8Array(this.#ended ? 0 : BATCH_BYTES);
    const deadline = performance.now() + BATCH_MS;
    const timeUp = new Promise<undefined>((resolve) => setTimeout(resolve, BATCH_MS));
    for (let filled = 0; ; ) {
      const part = this.#rest.subarray(0, BATCH_BYTES - filled);
      batch.set(part, filled);
      filled += part.length;
      this.#rest = this.#rest.subarray(part.length);
      if (this.#ended || filled === BATCH_BYTES || performance.now() >= deadline)
        return batch.subarray(0, filled);
      this.#reading = this.#read();
      const chunk = await Promise.race([this.#reading, timeUp]);
      if (!chunk) return batch.subarray(0, filled);
      this.#reading = undefined;
      this.#rest = chunk;
    }
  }

  /** Tells the stream's producer to stop. */
  cancel(reason: unknown): void {
    if (this.#ended) return;
    // A stream that has failed refuses to be cancelled, with the error that the call already has.
    this.#reader.cancel(reason).catch(() => {});
    this.#end();
  }

  async #read(): Promise<Uint8Array> {
    const { done, value } = await this.#reader.read().catch((cause: unknown) => {
      throw readFailure(cause, "Try again with a new stream.");
    });
    if (done) {
      this.#end();
      return new Uint8Array(0);
    }
    return bytesOfChunk(value);
  }

  #end(): void {
    this.#ended = true;
    this.#reader.releaseLock?.();
  }
}

export function bytesOfChunk(chunk: unknown): Uint8Array {
  if (ArrayBuffer.isView(chunk)) return new Uint8Array(chunk.buffer, chunk.byteOffset, chunk.byteLength);
  if (classOf(chunk).endsWith("ArrayBuffer")) return new Uint8Array(chunk as ArrayBufferLike);
  throw wrongType("Each chunk of a source stream", "a Uint8Array", chunk);
}
