// Reading a Blob. A BYOB stream fills our own array as fast as `arrayBuffer()` makes a new one, or
// faster; unlike it, it tells progress and goes past 2 GiB. Slices take two to three times as long.

import { fileFailure } from "../../lib/contract/failures.ts";
import type { ByteSource } from "../../lib/contract/io.ts";
import type { Report } from "../../lib/contract/report.ts";
import type { Bytes } from "../../lib/contract/types.ts";
import { allocate, DOM_BUFFER_BYTES, release } from "../../lib/memory/allocate.ts";
import { byobReaderOf } from "../../lib/platform/blob-streams.ts";

export const CHUNK_BYTES = 1 << 22;
const SEEK_BUFFER_BYTES = 1 << 20;

/** Streams with a read pending. Chromium may collect one that only its waiting job refers to, and the job with it. */
const reading = new Set<ReadableStreamBYOBReader>();

/** All of a blob, with no second copy. */
export async function wholeBlob(blob: Blob, report: Report): Promise<Bytes> {
  if (blob.size > DOM_BUFFER_BYTES) return copiedBlob(blob, report);
  const reader = new BlobReader(blob);
  let { buffer } = allocate(Uint8Array, blob.size);
  let at = 0;
  do {
    buffer = await reader.read(buffer, at, Math.min(CHUNK_BYTES, blob.size - at));
    at += CHUNK_BYTES;
    if (at < blob.size) report("reading", at, blob.size);
  } while (at < blob.size);
  return new Uint8Array(buffer);
}

async function copiedBlob(blob: Blob, report: Report): Promise<Bytes> {
  const bytes = allocate(Uint8Array, blob.size);
  let at = 0;
  for await (const chunk of blobChunks(blob)) {
    bytes.set(chunk, at);
    at += chunk.length;
    report("reading", at, blob.size);
  }
  return bytes;
}

/** A blob's bytes, each chunk in the memory of the one before. */
export async function* blobChunks(blob: Blob): AsyncGenerator<Uint8Array> {
  const reader = new BlobReader(blob);
  let buffer = new ArrayBuffer(Math.min(CHUNK_BYTES, blob.size));
  let left = blob.size;
  try {
    do {
      const length = Math.min(CHUNK_BYTES, left);
      buffer = await reader.read(buffer, 0, length);
      left -= length;
      yield new Uint8Array(buffer, 0, length);
    } while (left > 0);
  } finally {
    reader.cancel();
  }
}

/** A blob, to read at any offset. A stream cannot fill a WebAssembly memory, so reads pass through a buffer. */
export function blobSource(blob: Blob): ByteSource {
  let buffer = new ArrayBuffer(0);
  return {
    size: blob.size,
    async read(into, at) {
      if (buffer.byteLength === 0) buffer = new ArrayBuffer(SEEK_BUFFER_BYTES);
      const reader = new BlobReader(blob.slice(at, at + into.length), 0);
      try {
        for (let done = 0; done < into.length; done += SEEK_BUFFER_BYTES) {
          const length = Math.min(into.length - done, SEEK_BUFFER_BYTES);
          buffer = await reader.read(buffer, 0, length);
          into.set(new Uint8Array(buffer, 0, length), done);
        }
      } finally {
        reader.cancel();
      }
    },
  };
}

/**
 * Reads a blob from its start. Even an empty one must be read: Chromium gives a picked file that
 * was deleted the size 0, and only reading it tells.
 */
class BlobReader {
  readonly #blob: Blob;
  readonly #stream: ReadableStreamBYOBReader | undefined;
  #position = 0;

  constructor(blob: Blob, streamedAbove = CHUNK_BYTES) {
    this.#blob = blob;
    this.#stream = blob.size > streamedAbove ? byobReaderOf(blob) : undefined;
  }

  /** Puts the next `length` bytes at `at`. The buffer may be moved: use the one that is returned. */
  async read(buffer: ArrayBuffer, at: number, length: number): Promise<ArrayBuffer> {
    if (this.#stream) reading.add(this.#stream);
    try {
      if (this.#stream) return await this.#readStream(this.#stream, buffer, at, length);
      const piece = await this.#readSlice(length);
      new Uint8Array(buffer, at, length).set(piece);
      release(piece);
      return buffer;
    } catch (cause) {
      // Chromium's streams say only "network error". A slice gives the true reason.
      if (this.#stream) await this.#readSlice(length).catch(fileFailure);
      fileFailure(cause);
    } finally {
      this.#position += length;
      if (this.#stream) reading.delete(this.#stream);
    }
  }

  cancel(): void {
    this.#stream?.cancel().catch(() => {});
  }

  async #readStream(
    stream: ReadableStreamBYOBReader,
    into: ArrayBuffer,
    at: number,
    length: number,
  ): Promise<ArrayBuffer> {
    let buffer = into;
    for (let filled = 0; filled < length; ) {
      const { done, value } = await stream.read(new Uint8Array(buffer, at + filled, length - filled));
      if (done) throw endedEarly();
      buffer = value.buffer;
      filled += value.length;
    }
    return buffer;
  }

  async #readSlice(length: number): Promise<Uint8Array> {
    const blob = this.#blob;
    const slice = length === blob.size ? blob : blob.slice(this.#position, this.#position + length);
    const piece = new Uint8Array(await slice.arrayBuffer());
    if (piece.length !== length) throw endedEarly();
    return piece;
  }
}

function endedEarly(): DOMException {
  return new DOMException("The file is not as long as it was", "NotReadableError");
}
