import { allocate } from "../contract/memory.ts";

/** One bit per position, low bits first. */
export type Bits = Int32Array;

/** Clear bits for the positions 0 to `length` inclusive, and a spare word so that scans may look ahead. */
export function createBits(length: number): Bits {
  return allocate(Int32Array, (length >>> 5) + 2);
}

export function bitAt(bits: Bits, position: number): number {
  return (bits[position >>> 5] >>> (position & 31)) & 1;
}

export function setBit(bits: Bits, position: number): void {
  bits[position >>> 5] |= 1 << (position & 31);
}

/** The index of the lowest set bit of a word that is not 0. */
export function lowestBit(word: number): number {
  return 31 - Math.clz32(word & (~word + 1));
}

export function countOnes(word: number): number {
  const pairs = (word - ((word >>> 1) & 0x55555555)) | 0;
  const nibbles = (pairs & 0x33333333) + ((pairs >>> 2) & 0x33333333);
  return Math.imul((nibbles + (nibbles >>> 4)) & 0x0f0f0f0f, 0x01010101) >>> 24;
}

/** The number of set bits of `word` below bit `position & 31`. */
export function countOnesBelow(word: number, position: number): number {
  return countOnes(word & ~(-1 << (position & 31)));
}

export function countBits(bits: Bits): number {
  let count = 0;
  for (let w = 0; w < bits.length; w++) count += countOnes(bits[w]);
  return count;
}

/** The first set bit at or after `position`. There must be one. */
export function nextBit(bits: Bits, position: number): number {
  let w = position >>> 5;
  let word = bits[w] & (-1 << (position & 31));
  while (word === 0) word = bits[++w];
  return w * 32 + lowestBit(word);
}

/** The last set bit at or before `position`. There must be one. */
export function previousBit(bits: Bits, position: number): number {
  let w = position >>> 5;
  let word = bits[w] & ~(-2 << (position & 31));
  while (word === 0) word = bits[--w];
  return w * 32 + 31 - Math.clz32(word);
}

const WORDS_PER_CALL = 2048;

/** Writes the positions of all set bits, ascending. */
export function listBits(bits: Bits, into: Uint32Array): void {
  for (let w = 0, count = 0; w < bits.length; w += WORDS_PER_CALL) {
    count = listWords(bits, w, Math.min(bits.length, w + WORDS_PER_CALL), into, count);
  }
}

function listWords(bits: Bits, from: number, to: number, into: Uint32Array, count: number): number {
  for (let w = from; w < to; w++) {
    for (let word = bits[w]; word !== 0; word &= word - 1) into[count++] = (w << 5) | lowestBit(word);
  }
  return count;
}

/** A function that counts the set bits before a position, in constant time. */
export function rankOver(bits: Bits): (position: number) => number {
  const before = allocate(Uint32Array, bits.length);
  for (let w = 1; w < bits.length; w++) before[w] = before[w - 1] + countOnes(bits[w - 1]);
  return (position) => before[position >>> 5] + countOnesBelow(bits[position >>> 5], position);
}
