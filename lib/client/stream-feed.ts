import { wrongType } from "../contract/arguments.ts";
import { readFailure } from "../contract/failures.ts";
import type { Bytes } from "../contract/types.ts";

const BATCH_BYTES = 1 << 20;

/** A stream that always has a chunk ready would otherwise never let the page draw. */
const BATCH_MS = 8;

/**
 * Hands a caller's stream to the worker, in batches and only as fast as the worker asks. This is
 * several times as fast as transferring the stream, and keeps the very error that it fails with.
 */
export class StreamFeed {
  /** Whether the stream has been read to its end, or cancelled. */
  ended = false;
  readonly #reader: ReadableStreamDefaultReader<unknown>;
  #batch: Bytes | undefined;
  /** The part of the last chunk that did not fit in its batch. */
  #rest: Uint8Array = new Uint8Array(0);

  constructor(stream: ReadableStream<unknown>) {
    this.#reader = stream.getReader();
  }

  /** A copy of the next bytes, which may be none yet, or `undefined` at the end. */
  async pull(): Promise<Bytes | undefined> {
    if (this.ended) return undefined;
    this.#batch ??= new Uint8Array(BATCH_BYTES);
    const deadline = performance.now() + BATCH_MS;
    let filled = 0;
    do {
      if (this.#rest.length === 0) this.#rest = await this.#read();
      const part = this.#rest.subarray(0, BATCH_BYTES - filled);
      this.#batch.set(part, filled);
      filled += part.length;
      this.#rest = this.#rest.subarray(part.length);
    } while (!this.ended && filled < BATCH_BYTES && performance.now() < deadline);
    return this.#batch.slice(0, filled);
  }

  /** Tells the stream's producer to stop. */
  cancel(reason: unknown): void {
    if (this.ended) return;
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
    if (!ArrayBuffer.isView(value)) throw wrongType("Each chunk of a source stream", "a Uint8Array", value);
    return new Uint8Array(value.buffer, value.byteOffset, value.byteLength);
  }

  #end(): void {
    this.ended = true;
    this.#reader.releaseLock();
  }
}
