import { type Bits, nextBit } from "../arrays/bits.ts";
import type { Symbols } from "../arrays/symbols.ts";

/**
 * What the sorter takes, at every level: Lyndon words laid end to end, each read as a cycle.
 * Words may repeat.
 *
 * Cycles of bytes must also be *chained*: first symbols never rise from one word to the next, and
 * words of length 1 follow the longer words that start with their symbol. Then every longer word starts just
 * after a greater symbol, so no pass needs to look at `starts`. A text's factors are chained.
 */
export interface Cycles<T extends Symbols = Symbols> {
  symbols: T;
  /** Set where a word starts, and at `symbols.length`. */
  starts: Bits;
}

/** Visits each cycle of a text of `length` symbols, from first to last. */
export function forEachCycle(
  starts: Bits,
  length: number,
  visit: (start: number, end: number) => void,
): void {
  for (let start = 0; start < length; ) {
    const end = nextBit(starts, start + 1);
    visit(start, end);
    start = end;
  }
}

/** Replaces each symbol with the one before it in its cycle. */
export function shiftCycles({ symbols, starts }: Cycles<Uint32Array>): void {
  forEachCycle(starts, symbols.length, (start, end) => {
    const last = symbols[end - 1];
    if (end - start > 64) symbols.copyWithin(start + 1, start, end - 1);
    else for (let i = end - 1; i > start; i--) symbols[i] = symbols[i - 1];
    symbols[start] = last;
  });
}
