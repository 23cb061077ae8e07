import { classOf, wrongType } from "../../contract/arguments.ts";
import { readFailure } from "../../contract/failures.ts";
import type { Bytes } from "../../contract/types.ts";
import { Pace, SOURCE_PATIENCE_MS } from "../workers/pace.ts";
import type { ChunkReader } from "./chunk-sources.ts";

const BATCH_BYTES = 1 << 20;

/** The longest that a batch is filled, so that the page can draw and a pause holds back no bytes. */
const BATCH_MS = 8;

/**
 * Hands a caller's stream to the worker, in batches and only as fast as the worker asks. This is
 * several times as fast as transferring the stream, and keeps the very error that it fails with.
 */
export class StreamFeed {
  readonly pace = new Pace(SOURCE_PATIENCE_MS);
  readonly #reader: ChunkReader;
  /** Whether the stream has been read to its end, or cancelled. */
  #ended = false;
  #batch: Bytes | undefined;
  /** The part of the last chunk that did not fit in its batch. */
  #rest: Uint8Array = new Uint8Array(0);
  /** A read that the last batch did not wait for. */
  #reading: Promise<Uint8Array> | undefined;

  constructor(reader: ChunkReader) {
    this.#reader = reader;
  }

  /** A copy of the next bytes, which may be none yet, or `undefined` at the end. */
  async pull(): Promise<Bytes | undefined> {
    if (this.#ended) return undefined;
    this.#batch ??= new Uint8Array(BATCH_BYTES);
    const deadline = performance.now() + BATCH_MS;
    const timeUp = new Promise<undefined>((resolve) => setTimeout(resolve, BATCH_MS));
    let filled = 0;
    do {
      if (this.#rest.length === 0) {
        this.#reading ??= this.#read();
        const chunk = await (filled === 0 ? this.#reading : Promise.race([this.#reading, timeUp]));
        if (!chunk) break;
        this.#reading = undefined;
        this.#rest = chunk;
      }
      const part = this.#rest.subarray(0, BATCH_BYTES - filled);
      this.#batch.set(part, filled);
      filled += part.length;
      this.#rest = this.#rest.subarray(part.length);
    } while (!this.#ended && filled < BATCH_BYTES && performance.now() < deadline);
    return this.#batch.slice(0, filled);
  }

  /** Tells the stream's producer to stop. */
  cancel(reason: unknown): void {
    if (this.#ended) return;
    // A stream that has failed refuses to be cancelled, with the error that the call already has.
    this.#reader.cancel(reason).catch(() => {});
    this.#end();
  }

  async #read(): Promise<Uint8Array> {
    this.pace.wait();
    const { done, value } = await this.#reader.read().catch((cause: unknown) => {
      throw readFailure(cause, "Try again with a new stream.");
    });
    if (done) {
      this.#end();
      return new Uint8Array(0);
    }
    const bytes = bytesOfChunk(value);
    if (bytes.length > 0) this.pace.advance(bytes.length);
    return bytes;
  }

  #end(): void {
    this.#ended = true;
    this.pace.end();
    this.#reader.releaseLock?.();
  }
}

export function bytesOfChunk(chunk: unknown): Uint8Array {
  if (ArrayBuffer.isView(chunk)) return new Uint8Array(chunk.buffer, chunk.byteOffset, chunk.byteLength);
  if (classOf(chunk).endsWith("ArrayBuffer")) return new Uint8Array(chunk as ArrayBufferLike);
  throw wrongType("Each chunk of a source stream", "a Uint8Array", chunk);
}
