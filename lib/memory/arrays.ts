// Making one typed array from others.

import { MAX_LENGTH } from "../contract/limits.ts";
import type { Symbols, SymbolsLike } from "../contract/results.ts";
import { type Allocator, type ArrayType, allocate, ownBuffers } from "./allocate.ts";

export type IntegerArray = Uint8Array | Uint16Array | Uint32Array | Int32Array;

/** A new array of the same element type as `T`. */
export type ArrayLikeOf<T extends IntegerArray> = T extends Uint8Array
  ? Uint8Array<ArrayBuffer>
  : T extends Uint16Array
    ? Uint16Array<ArrayBuffer>
    : T extends Uint32Array
      ? Uint32Array<ArrayBuffer>
      : Int32Array<ArrayBuffer>;

/** Goes by name: `instanceof` fails for an array from another realm, and `constructor` may be Node's `Buffer`. */
function typeOf(array: IntegerArray): ArrayType<IntegerArray> {
  return globalThis[array[Symbol.toStringTag]];
}

/** A zeroed array with the element type of `model`. */
export function allocateLike<T extends Symbols>(
  model: T,
  length: number,
  allocator: Allocator = ownBuffers,
): SymbolsLike<T> {
  return allocator.allocate(typeOf(model), length) as SymbolsLike<T>;
}

export function copyOf<T extends IntegerArray>(array: T, allocator: Allocator = ownBuffers): ArrayLikeOf<T> {
  const copy = allocator.allocate(typeOf(array), array.length);
  copy.set(array);
  return copy as ArrayLikeOf<T>;
}

/** Views of the bytes in order, of at most `size` each. */
export function* chunksIn<T extends Uint8Array>(bytes: T, size: number): Generator<T> {
  for (let at = 0; at < bytes.length; at += size) yield bytes.subarray(at, at + size) as T;
}

/** The parts end to end, in a buffer of their own. */
export function join(parts: Uint8Array[]): Uint8Array<ArrayBuffer> {
  const whole = allocate(
    Uint8Array,
    parts.reduce((sum, part) => sum + part.length, 0),
  );
  let at = 0;
  for (const part of parts) {
    whole.set(part, at);
    at += part.length;
  }
  return whole;
}

/** `array` if it has `needed` elements. Otherwise a copy twice as long, but within `limit`, and `array` is freed. */
export function grow<T extends IntegerArray>(
  array: T,
  needed: number,
  limit: number = MAX_LENGTH,
  allocator: Allocator = ownBuffers,
): T {
  if (needed <= array.length) return array;
  const longer = allocator.allocate(typeOf(array), Math.min(limit, Math.max(needed, 2 * array.length)));
  longer.set(array);
  allocator.release(array);
  return longer as T;
}
