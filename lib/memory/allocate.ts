import { BbwtError } from "../contract/errors.ts";
import { MAX_LENGTH } from "../contract/limits.ts";

export interface ArrayType<T> {
  new (length: number): T;
  BYTES_PER_ELEMENT: number;
}

/** A place to allocate from in preference to the runtime. */
export interface Lender {
  /** A zeroed array, if there is room. */
  lend<T>(type: ArrayType<T>, length: number): T | undefined;
  /** Says whether the array is in the lender's memory. Only one that `lend` returned is freed, not a view of it. */
  takeBack(array: ArrayBufferView): boolean;
}

let lender: Lender | undefined;

/** Runs synchronous `work` with its allocations going to `next`. */
export function withLender<R>(next: Lender | undefined, work: () => R): R {
  const before = lender;
  lender = next;
  try {
    return work();
  } finally {
    lender = before;
  }
}

/** Is told of each array that is allocated or released. It may throw, to refuse one that is not yet used. */
export interface Watcher {
  allocated(array: ArrayBufferView): void;
  released(array: ArrayBufferView): void;
}

let watcher: Watcher | undefined;

/** Runs synchronous `work` under the eyes of `next`. */
export function withWatcher<R>(next: Watcher, work: () => R): R {
  const before = watcher;
  watcher = next;
  try {
    return work();
  } finally {
    watcher = before;
  }
}

/** A zeroed typed array, or `out-of-memory`. Whatever grows with the input is allocated here. */
export function allocate<T extends ArrayBufferView>(type: ArrayType<T>, length: number): T {
  const array = obtain(type, length);
  watcher?.allocated(array);
  return array;
}

function obtain<T>(type: ArrayType<T>, length: number): T {
  try {
    return lender?.lend(type, length) ?? new type(length);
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
    watcher?.released(array);
    if (lender?.takeBack(array) || array.buffer.byteLength < RELEASE_FROM_BYTES) continue;
    try {
      dropFromDom(array.buffer);
      if (array.buffer.byteLength > 0) (array.buffer as Partial<ArrayBuffer>).transfer?.(0);
    } catch {
      // A WebAssembly memory cannot be detached, and is left to the collector.
    }
  }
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

/** A copy of `old`, which is released, with room for `needed` elements and twice as many as before. */
export function grown<T extends Uint8Array | Uint32Array>(type: ArrayType<T>, old: T, needed: number): T {
  const larger = allocate(type, Math.max(needed, Math.min(2 * old.length, MAX_LENGTH)));
  larger.set(old);
  release(old);
  return larger;
}
