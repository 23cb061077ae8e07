import type { Report } from "../contract/report.ts";
import type { Symbols, SymbolsLike } from "../contract/results.ts";
import { allocate, release } from "../memory/allocate.ts";
import type { Tuning } from "./sorting/tuning.ts";
import { kernels } from "./wasm/dispatch.ts";

export type { Symbols, SymbolsLike };

/** How a call is to be run. Nothing here changes its result. */
export interface Work {
  report?: Report;
  /** The call may overwrite or free the input's whole buffer, to save memory. */
  consume?: boolean;
  /** The caller only reads the result and then drops it, so it may be a view of a larger buffer that cannot be freed. */
  transient?: boolean;
  tuning?: Tuning;
}

/** Goes by element size, since `instanceof` fails for an array from another realm. */
export function isBytes(symbols: Symbols): symbols is Uint8Array {
  return symbols.BYTES_PER_ELEMENT === 1;
}

/** A zeroed array with the element type of `model`. */
export function allocateLike<T extends Symbols>(model: T, length: number): SymbolsLike<T> {
  const type = isBytes(model) ? Uint8Array : model.BYTES_PER_ELEMENT === 2 ? Uint16Array : Uint32Array;
  return allocate<Symbols>(type, length) as SymbolsLike<T>;
}

export function viewOf(array: ArrayBufferView): DataView {
  return new DataView(array.buffer, array.byteOffset, array.byteLength);
}

/** Below this, a loop beats making a subarray for `set`. */
const SHORT_COPY = 48;

/** Copies `source[from..to)` to `target` at `at`. */
export function copySymbols(source: Symbols, from: number, to: number, target: Symbols, at: number): void {
  if (to - from >= SHORT_COPY) target.set(source.subarray(from, to), at);
  else for (let i = from; i < to; i++) target[at++] = source[i];
}

/** Turns sizes into the offsets at which they start, in place, counting from `first`. */
export function sizesToStarts(sizes: Uint32Array, first = 0): void {
  let start = first;
  inChunks(sizes.length, (from, to) => {
    start = kernels.sizesToStarts(sizes, from, to, start) >>> 0;
  });
}

export const CHUNK = 1 << 16;

/**
 * Runs a pass over `0..length` in chunks. A kernel that is called many times is compiled better
 * than one that is replaced in mid-loop, and the gaps are where progress is told.
 */
export function inChunks(
  length: number,
  kernel: (from: number, to: number) => void,
  report?: Report,
  phase = "sorting",
): void {
  for (let from = 0; from < length; from += CHUNK) {
    const to = Math.min(length, from + CHUNK);
    kernel(from, to);
    report?.(to / length, phase);
  }
}

/** `inChunks`, from the last chunk to the first. */
export function inChunksBackwards(
  length: number,
  kernel: (from: number, to: number) => void,
  report?: Report,
): void {
  inChunks(length, (from, to) => kernel(length - to, length - from), report);
}

/** How often each byte value occurs. */
export function countBytes(bytes: Uint8Array): Uint32Array<ArrayBuffer> {
  const tables = allocate(Uint32Array, 1024);
  const view = viewOf(bytes);
  const words = bytes.length >>> 2;
  inChunks(words, (from, to) => kernels.tallyBytes(view, tables, from, to));
  for (let i = words * 4; i < bytes.length; i++) tables[bytes[i]]++;
  const counts = new Uint32Array(256);
  for (let c = 0; c < 256; c++) counts[c] = tables[c] + tables[c + 256] + tables[c + 512] + tables[c + 768];
  release(tables);
  return counts;
}

/** Adds one to `counts[value]` for each of `values`. */
export function tally(values: Uint32Array, counts: Uint32Array): void {
  inChunks(values.length, (from, to) => kernels.tally(values, counts, from, to));
}

/** Replaces each of `values` with `table[value]`. */
export function translate(values: Uint32Array, table: Uint32Array, report?: Report): void {
  inChunks(values.length, (from, to) => kernels.translate(values, table, from, to), report);
}
