/**
 * A stand-in for the sentinel, for which bytes have no spare value. A run of zeros longer than any in
 * the text is smaller than whatever else follows a position, and makes the whole a Lyndon word.
 */
import { BbwtError } from "../../contract/errors.ts";
import { checkLength, MAX_LENGTH } from "../../contract/limits.ts";
import { allocateLike } from "../../memory/arrays.ts";
import { type Bits, createBits, setBit } from "../arrays/bits.ts";
import type { Symbols } from "../arrays/symbols.ts";
import type { Cycles } from "../lyndon/cycles.ts";
import type { Workspace } from "../runtime/workspace.ts";

/** How a text becomes one cycle whose rotations sort as its suffixes do. */
export interface Padding {
  /** How many zeros go before the text. */
  padding: number;
  /** How many zeros are taken off its end. Their suffixes come before all others, shortest first. */
  trailing: number;
  /** The length of the cycle. */
  length: number;
}

export function planPadding(text: Symbols): Padding {
  checkLength(text.length);
  let end = text.length;
  while (end > 0 && text[end - 1] === 0) end--;
  const padding = end === 0 ? 0 : longestZeroRun(text, end) + 1;
  checkPaddedLength(text.length, padding + end, padding);
  return { padding, trailing: text.length - end, length: padding + end };
}

export function checkPaddedLength(length: number, paddedLength: number, padding: number): void {
  if (paddedLength <= MAX_LENGTH) return;
  throw new BbwtError(
    "too-large",
    `The input has ${length} bytes, and its longest run of zeros has ${padding - 1}. For this call, the two together must stay below ${MAX_LENGTH} (4 GiB − 2). Split it into parts, or use the BBWT.`,
  );
}

export function padAsCycle(text: Symbols, { padding, length }: Padding, workspace: Workspace): Cycles {
  const symbols = allocateLike(text, length, workspace);
  symbols.set(text.subarray(0, length - padding), padding);
  const starts = createBits(length, workspace);
  setBit(starts, 0);
  setBit(starts, length);
  return { symbols, starts };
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

/**
 * The positions of the padding whose rows must be known, to take all of the padding out of the last column.
 *
 * Rows that start with exactly j zeros stand together, and all end with a zero unless the text has a run
 * of exactly j. So the padding's row matters only at the lengths of runs, of which there are under √(2n).
 * Between two of those, any zeros may go in place of the padding's own.
 */
export function paddingToRequest(text: Symbols, { padding, length }: Padding, workspace: Workspace): Bits {
  const requested = createBits(length, workspace);
  let leading = 0;
  while (text[leading] === 0) leading++;
  for (let at = text.indexOf(0, leading); at >= 0 && at < length - padding; at = text.indexOf(0, at)) {
    const first = at;
    while (text[at] === 0) at++;
    const position = padding + leading - (at - first);
    if (position >= padding) continue;
    setBit(requested, position);
    setBit(requested, position + 1);
  }
  setBit(requested, 1);
  setBit(requested, padding);
  return requested;
}
