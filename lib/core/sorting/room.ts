/** How a sort gets a WebAssembly memory, and how its input goes in and its result comes out. */
import { isBytes, type Symbols, type Work } from "../symbols.ts";
import { accelerate, type Border } from "../wasm/dispatch.ts";
import { DEFAULT_TUNING } from "./tuning.ts";

/** Address space per symbol: more than any input needs. Only what is used is resident. */
const ROOM_PER_BYTE = 8;
const ROOM_PER_WIDE_SYMBOL = 32;
const FIXED_ROOM = 1 << 24;
/** Past this, even the text and its phrases would not fit in a WebAssembly memory. */
const WASM_UP_TO_BYTES = 1.5 * 2 ** 30;

/** Runs a sort that keeps `extra` bytes per symbol besides its own, in WebAssembly where that pays. */
export function withRoom<R>(
  symbols: Symbols,
  extra: number,
  { tuning = DEFAULT_TUNING }: Work,
  sort: (border: Border) => R,
): R {
  const n = symbols.length;
  const isWorthIt = n >= tuning.wasmFrom && n * (isBytes(symbols) ? 1 : 8) <= WASM_UP_TO_BYTES;
  const perSymbol = extra + (isBytes(symbols) ? ROOM_PER_BYTE : ROOM_PER_WIDE_SYMBOL);
  return accelerate(isWorthIt ? Math.min(tuning.wasmRoom, FIXED_ROOM + n * perSymbol) : 0, sort);
}

/** A text where kernels can reach it, and the way out for a result of its length. */
export interface EnteredText {
  text: Uint8Array;
  /** Whether the sort may free `text`. */
  isOwn: boolean;
  leave(result: Uint8Array): Uint8Array;
}

export function enterText(
  input: Uint8Array,
  { consume = false, transient }: Work,
  border: Border,
): EnteredText {
  // A result that has to be copied out overwrites the input, whose pages are mapped already.
  const isReused = consume && !transient && input.length === input.buffer.byteLength;
  const text = border.enter(input, consume && !isReused);
  const target = isReused && text !== input ? input : undefined;
  return {
    text,
    isOwn: consume || text !== input,
    leave: (result) => (transient ? border.expose(result) : border.leave(result, target)),
  };
}
