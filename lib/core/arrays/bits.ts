import { type Allocator, ownBuffers } from "../../memory/allocate.ts";
import { inChunks } from "../runtime/chunks.ts";
import { countOnes } from "../runtime/portable.ts";
import type { Workspace } from "../runtime/workspace.ts";
import { countOnesBelow } from "./bits.kernel.ts";

export { countOnes, lowestBit } from "../runtime/portable.ts";
export { bitAt, countOnesBelow, nextBit, previousBit, setBit } from "./bits.kernel.ts";

/** One bit per position, low bits first. */
export type Bits = Int32Array;

/** Clear bits for the positions 0 to `length` inclusive, and a spare word so that scans may look ahead. */
export function createBits(length: number, allocator: Allocator = ownBuffers): Bits {
  return allocator.allocate(Int32Array, (length >>> 5) + 2);
}

/** A word holds 32 positions, so a pass over words takes smaller chunks. */
export const WORDS_PER_CHUNK = 1 << 12;

export function countBits(bits: Bits, { kernels }: Workspace): number {
  let count = 0;
  inChunks(bits.length, (from, to) => {
    count += kernels.countBitsIn(bits, from, to);
  });
  return count;
}

/** Fills `into` with the positions of all set bits, ascending. */
export function listBits(bits: Bits, into: Uint32Array, { kernels }: Workspace): void {
  for (let w = 0, count = 0; w < bits.length; w += WORDS_PER_CHUNK) {
    count = kernels.listBitsIn(bits, w, Math.min(bits.length, w + WORDS_PER_CHUNK), into, count);
  }
}

/** Visits the index of each word in `from..to` that has a set bit. A kernel passes over the long gaps. */
export function forEachSetWord(
  bits: Bits,
  { kernels }: Workspace,
  visit: (word: number) => void,
  from = 0,
  to = bits.length,
): void {
  for (let word = from; word < to; ) {
    const end = Math.min(to, word + WORDS_PER_CHUNK);
    if (kernels.countBitsIn(bits, word, end) === 0) word = end;
    for (; word < end; word++) if (bits[word] !== 0) visit(word);
  }
}

/** Sets in `target`, from `at` on, those of the bits `from..to` that are set in `source`. */
export function copyBits(
  source: Bits,
  from: number,
  to: number,
  target: Bits,
  at: number,
  workspace: Workspace,
): void {
  const copyWord = (word: number): void => {
    const first = Math.max(from, word * 32);
    const count = Math.min(to, word * 32 + 32) - first;
    const bits = (source[word] >>> (first & 31)) & (count < 32 ? ~(-1 << count) : -1);
    const place = at + first - from;
    target[place >>> 5] |= bits << (place & 31);
    target[(place >>> 5) + 1] |= (bits >>> 1) >>> (~place & 31);
  };
  forEachSetWord(source, workspace, copyWord, from >>> 5, Math.ceil(to / 32));
}

/** For each word, how many bits are set before it. */
export function countBitsBefore(bits: Bits, allocator: Allocator = ownBuffers): Uint32Array {
  const before = allocator.allocate(Uint32Array, bits.length);
  for (let w = 1; w < bits.length; w++) before[w] = before[w - 1] + countOnes(bits[w - 1]);
  return before;
}

/** A function that counts the set bits before a position, in constant time. */
export function rankOver(
  bits: Bits,
  before: Uint32Array = countBitsBefore(bits),
): (position: number) => number {
  return (position) => before[position >>> 5] + countOnesBelow(bits[position >>> 5], position);
}
