// How records become the strings of an eBWT: a linear one gets a terminator, and a circular one may be a power.

import { checkLength } from "../../contract/limits.ts";
import type { Packed } from "../../contract/lists.ts";
import { allocate } from "../../memory/allocate.ts";
import { copySymbols } from "../arrays/symbols.ts";
import { type Column, countSymbols } from "../succinct/wavelet-tree.ts";

/** Records with a terminator after each. */
export interface Terminated {
  readonly bytes: Column;
  readonly ends: Uint32Array<ArrayBuffer>;
  /** The least symbol that no record holds. It need not sort first, and is 256 only if all bytes occur. */
  readonly terminator: number;
}

export function terminate({ bytes, ends }: Packed): Terminated {
  const length = (ends.at(-1) ?? 0) + ends.length;
  checkLength(length);
  const terminator = countSymbols(bytes).indexOf(0);
  const symbols = allocate<Column>(terminator < 256 ? Uint8Array : Uint16Array, length);
  const newEnds = allocate(Uint32Array, ends.length);
  for (let record = 0, at = 0; record < ends.length; record++) {
    copySymbols(bytes, at, ends[record], symbols, at + record);
    at = ends[record];
    symbols[at + record] = terminator;
    newEnds[record] = at + record + 1;
  }
  return { bytes: symbols, ends: newEnds, terminator };
}

/** For each record u^k with u primitive, k. */
export function exponentsOf({ bytes, ends }: Packed): Uint32Array {
  const exponents = allocate(Uint32Array, ends.length);
  for (let record = 0, start = 0; record < ends.length; start = ends[record++]) {
    const length = ends[record] - start;
    if (length > 0) exponents[record] = length / rootLength(bytes, start, length);
  }
  return exponents;
}

/** Divides the length by each of its prime factors for as long as the result is a period. */
function rootLength(bytes: Uint8Array, start: number, length: number): number {
  let root = length;
  for (let rest = length, prime = 2; rest > 1; prime++) {
    if (prime * prime > rest) prime = rest;
    if (rest % prime !== 0) continue;
    while (rest % prime === 0) rest /= prime;
    while (root % prime === 0 && hasPeriod(bytes, start, start + root, root / prime)) root /= prime;
  }
  return root;
}

function hasPeriod(bytes: Uint8Array, start: number, end: number, period: number): boolean {
  for (let at = start + period; at < end; at++) if (bytes[at] !== bytes[at - period]) return false;
  return true;
}

/** The first record from `least` on that ends after `position`. */
export function recordAt(ends: Uint32Array, position: number, least: number): number {
  if (position < ends[least]) return least;
  let from = least;
  let to = ends.length - 1;
  while (from < to) {
    const middle = from + ((to - from) >>> 1);
    if (ends[middle] > position) to = middle;
    else from = middle + 1;
  }
  return from;
}
