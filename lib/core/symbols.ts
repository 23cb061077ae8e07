import { allocate } from "../contract/memory.ts";
import type { Report } from "../contract/report.ts";
import type { Symbols, SymbolsLike } from "../contract/results.ts";
import type { Tuning } from "./sorting/tuning.ts";

export type { Symbols, SymbolsLike };

/** How a call is to be run. Nothing here changes its result. */
export interface Work {
  report?: Report;
  /** The call may overwrite or free the input's whole buffer, to save memory. */
  consume?: boolean;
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
  for (let i = 0, start = first; i < sizes.length; i++) {
    const size = sizes[i];
    sizes[i] = start;
    start += size;
  }
}

const CHUNK = 1 << 16;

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

/** How often each byte value occurs. */
export function countBytes(bytes: Uint8Array): Uint32Array<ArrayBuffer> {
  // A table for each byte of a word, so that a run of one value is not one chain of increments.
  const tables = new Uint32Array(1024);
  const view = viewOf(bytes);
  const words = bytes.length >>> 2;
  inChunks(words, (from, to) => countWords(view, from, to, tables));
  for (let i = words * 4; i < bytes.length; i++) tables[bytes[i]]++;
  return tables.slice(0, 256).map((first, c) => first + tables[c + 256] + tables[c + 512] + tables[c + 768]);
}

function countWords(view: DataView, from: number, to: number, tables: Uint32Array): void {
  for (let i = from; i < to; i++) {
    const word = view.getInt32(i * 4, true);
    tables[word & 255]++;
    tables[256 + ((word >>> 8) & 255)]++;
    tables[512 + ((word >>> 16) & 255)]++;
    tables[768 + (word >>> 24)]++;
  }
}

/** Adds one to `counts[value]` for each of `values`. */
export function tally(values: Uint32Array, counts: Uint32Array): void {
  inChunks(values.length, (from, to) => tallyChunk(values, counts, from, to));
}

function tallyChunk(values: Uint32Array, counts: Uint32Array, from: number, to: number): void {
  for (let i = from; i < to; i++) counts[values[i]]++;
}

/** Replaces each of `values` with `table[value]`. The loads are independent, so their misses overlap. */
export function translate(values: Uint32Array, table: Uint32Array, report?: Report): void {
  inChunks(values.length, (from, to) => translateChunk(values, table, from, to), report);
}

function translateChunk(values: Uint32Array, table: Uint32Array, from: number, to: number): void {
  for (let i = from; i < to; i++) values[i] = table[values[i]];
}
