import { allocate } from "../memory/allocate.ts";
import { countOnesBelow } from "./kernels/bits.ts";
import { countOnes } from "./kernels/portable.ts";
import { inChunks } from "./symbols.ts";
import { kernels } from "./wasm/dispatch.ts";

export { bitAt, countOnesBelow, nextBit, previousBit, setBit } from "./kernels/bits.ts";
export { countOnes, lowestBit } from "./kernels/portable.ts";

/** One bit per position, low bits first. */
export type Bits = Int32Array;

/** Clear bits for the positions 0 to `length` inclusive, and a spare word so that scans may look ahead. */
export function createBits(length: number): Bits {
  return allocate(Int32Array, (length >>> 5) + 2);
}

/** A word holds 32 positions, so a pass over words takes smaller chunks. */
export const WORDS_PER_CHUNK = 1 << 12;

export function countBits(bits: Bits): number {
  let count = 0;
  inChunks(bits.length, (from, to) => {
    count += kernels.countBitsIn(bits, from, to);
  });
  return count;
}

/** Writes the positions of all set bits, ascending. */
export function listBits(bits: Bits, into: Uint32Array): void {
  for (let w = 0, count = 0; w < bits.length; w += WORDS_PER_CHUNK) {
    count = kernels.listBitsIn(bits, w, Math.min(bits.length, w + WORDS_PER_CHUNK), into, count);
  }
}

/** For each word, how many bits are set before it. */
export function countBitsBefore(bits: Bits): Uint32Array {
  const before = allocate(Uint32Array, bits.length);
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
