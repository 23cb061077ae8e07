import { checkLength } from "../../contract/limits.ts";
import { createBits, setBit } from "../bits.ts";
import type { Cycles } from "../lyndon/cycles.ts";
import { allocateLike, type Symbols } from "../symbols.ts";

/** A text as one cycle whose rotations sort as its suffixes do. */
export interface Padded extends Cycles {
  /** How many zeros were put before the text. */
  padding: number;
  /** How many zeros were taken off its end. Their suffixes come before all others, shortest first. */
  trailing: number;
}

/**
 * Stands in for the sentinel, for which bytes have no spare value. A run of zeros longer than any in
 * the text is smaller than whatever else follows a position, and makes the whole a Lyndon word.
 */
export function padAsCycle(text: Symbols): Padded {
  checkLength(text.length);
  let end = text.length;
  while (end > 0 && text[end - 1] === 0) end--;
  const padding = end === 0 ? 0 : longestZeroRun(text, end) + 1;
  checkLength(padding + end);
  const symbols = allocateLike(text, padding + end);
  symbols.set(text.subarray(0, end), padding);
  const starts = createBits(symbols.length);
  setBit(starts, 0);
  setBit(starts, symbols.length);
  return { symbols, starts, padding, trailing: text.length - end };
}

function longestZeroRun(text: Symbols, end: number): number {
  let longest = 0;
  // A longer run must cover the position `longest` ahead, so the search can stride.
  for (let at = 0; at < end; at += longest + 1) {
    if (text[at] !== 0) continue;
    let first = at;
    while (first > 0 && text[first - 1] === 0) first--;
    while (text[at] === 0) at++;
    longest = Math.max(longest, at - first);
  }
  return longest;
}
