import type { Symbols, SymbolsLike } from "../../contract/results.ts";

export type { Symbols, SymbolsLike };

/** Strings laid end to end: string i ends at `ends[i]`. */
export interface Collection<T extends Symbols = Symbols> {
  bytes: T;
  ends: Uint32Array;
}

export function startOf(ends: Uint32Array | Float64Array, string: number): number {
  return string === 0 ? 0 : ends[string - 1];
}

/** Goes by element size, since `instanceof` fails for an array from another realm. */
export function isBytes(symbols: Symbols): symbols is Uint8Array {
  return symbols.BYTES_PER_ELEMENT === 1;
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
