// Reading a Blob. A BYOB stream fills our own array as fast as `arrayBuffer()` makes a new one, or
// faster; unlike it, it tells progress and goes past 2 GiB. Slices take two to three times as long.

import { fileFailure } from "../../lib/contract/failures.ts";
import type { Bytes } from "../../lib/contract/types.ts";
import { allocate, DOM_BUFFER_BYTES, release } from "../../lib/memory/allocate.ts";
import { byobReaderOf, endedEarly, readSlice, sliceOf } from "../../lib/platform/blobs.ts";
import { CHUNK_BYTES, fill, gather, type Input } from "./input.ts";

const SEEK_BUFFER_BYTES = 1 << 20;

/** Streams with a read pending. Chromium may collect one that only its waiting job refers to, and the job with it. */
const reading = new Set<ReadableStreamBYOBReader>();

/** Holds a buffer, which each read of a stream moves. */
interface Target {
  buffer: ArrayBuffer;
}

export function blobInput(blob: Blob): Input {
  const { size } = blob;
  let seeking: Target | undefined;
  const chunks = () => chunksInto({ buffer: new ArrayBuffer(Math.min(CHUNK_BYTES, size)) }, blob);
  return {
    name: (blob as Partial<File>).name,
    size,
    place: "file",
    chunks,
    part: (at, length) => ({ type: "blob", blob: sliceOf(blob, at, length) }),
    // A stream cannot fill a WebAssembly memory, so these reads pass through a buffer.
    read(into, at) {
      seeking ??= { buffer: new ArrayBuffer(SEEK_BUFFER_BYTES) };
      return fill(into, chunksInto(seeking, blob.slice(at, at + into.length), SEEK_BUFFER_BYTES, 0));
    },
    async whole(report) {
      if (size > DOM_BUFFER_BYTES) return gather(size, chunks(), report);
      const target = { buffer: allocate(Uint8Array, size).buffer };
      for await (const { byteOffset, length } of chunksInto(target, blob))
        report("reading", byteOffset + length, size);
      return new Uint8Array(target.buffer);
    },
  };
}

/**
 * Reads a blob into a buffer: each chunk at its own offset if there is room for all, and otherwise over the one before.
 * Even an empty blob is read, as it may be a missing file.
 */
async function* chunksInto(
  target: Target,
  blob: Blob,
  step = CHUNK_BYTES,
  streamedAbove = step,
): AsyncGenerator<Bytes> {
  const stream = blob.size > streamedAbove ? byobReaderOf(blob) : undefined;
  try {
    for (let at = 0; at === 0 || at < blob.size; at += step) {
      const length = Math.min(step, blob.size - at);
      const offset = target.buffer.byteLength < blob.size ? 0 : at;
      if (stream) {
        await readStream(stream, target, offset, length).catch(async (cause: unknown) => {
          // Chromium's streams say only "network error". A slice gives the true reason.
          await readSlice(blob, at, length);
          fileFailure(cause);
        });
      } else {
        const slice = await readSlice(blob, at, length);
        new Uint8Array(target.buffer).set(slice, offset);
        release(slice);
      }
      yield new Uint8Array(target.buffer, offset, length);
    }
  } finally {
    stream?.cancel().catch(() => {});
  }
}

async function readStream(
  stream: ReadableStreamBYOBReader,
  target: Target,
  at: number,
  length: number,
): Promise<void> {
  reading.add(stream);
  try {
    for (let filled = 0; filled < length; ) {
      const { done, value } = await stream.read(new Uint8Array(target.buffer, at + filled, length - filled));
      if (done) throw endedEarly();
      target.buffer = value.buffer;
      filled += value.length;
    }
  } finally {
    reading.delete(stream);
  }
}
