import { BbwtError } from "../contract/errors.ts";

export interface ArrayType<T> {
  new (length: number): T;
  BYTES_PER_ELEMENT: number;
}

/** Where arrays come from, and go back to. */
export interface Allocator {
  /** A zeroed array, or `out-of-memory`. */
  allocate<T extends ArrayBufferView>(type: ArrayType<T>, length: number): T;
  /** Frees arrays that `allocate` returned. Neither they nor views of them may be used afterwards. */
  release(...arrays: ArrayBufferView[]): void;
}

/** Gives each array a buffer of its own. */
export const ownBuffers: Allocator = { allocate, release };

/** A zeroed typed array with a buffer of its own, or `out-of-memory`. */
export function allocate<T extends ArrayBufferView>(type: ArrayType<T>, length: number): T {
  try {
    return new type(length);
  } catch (cause) {
    const mebibytes = Math.ceil((length * type.BYTES_PER_ELEMENT) / 2 ** 20);
    throw new BbwtError(
      "out-of-memory",
      `Could not allocate ${mebibytes} MiB. Close other tabs or use a smaller input.`,
      { cause },
    );
  }
}

/** Below this, detaching a buffer costs more than its memory is worth. */
const RELEASE_FROM_BYTES = 1 << 20;

/** In Chromium, `release` cannot free a larger buffer once a stream or a file has seen it. So none may. */
export const DOM_BUFFER_BYTES = 2 ** 31 - 2 ** 21;

/**
 * Gives the arrays' whole buffers back now, where the runtime can, and not at its next collection,
 * which a loop over typed arrays never triggers. No view of those buffers may be used afterwards.
 */
export function release(...arrays: ArrayBufferView[]): void {
  for (const array of arrays) {
    if (array.buffer.byteLength < RELEASE_FROM_BYTES) continue;
    try {
      dropFromDom(array.buffer);
      if (array.buffer.byteLength > 0) detach(array.buffer as ArrayBuffer);
    } catch {
      // A WebAssembly memory cannot be detached, and is left to the collector.
    }
  }
}

let closedPort: MessagePort | undefined;

/** Node 20 has no `transfer`, but frees at once what is sent through a closed port. */
function detach(buffer: ArrayBuffer): void {
  if ((buffer as Partial<ArrayBuffer>).transfer?.(0)) return;
  closedPort ??= new MessageChannel().port1;
  closedPort.close();
  closedPort.postMessage(null, [buffer]);
}

/**
 * Chromium's DOM keeps its own reference to a buffer that came from a message, a stream or a blob.
 * `transfer(0)` leaves that one, and hides the memory from the collector, which then never runs.
 * A WebCodecs chunk drops at once any buffer that it is given and does not need.
 */
function dropFromDom(buffer: ArrayBufferLike): void {
  // A chunk would refuse a larger buffer, but only after the DOM has seen it.
  if (typeof EncodedVideoChunk === "undefined" || buffer.byteLength > DOM_BUFFER_BYTES) return;
  const init = { type: "key", timestamp: 0, data: new Uint8Array(1), transfer: [buffer] } as const;
  new EncodedVideoChunk(init);
}
