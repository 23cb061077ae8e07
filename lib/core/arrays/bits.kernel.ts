/** Arrays of one bit per position, low bits first. */
import {
  countOnes,
  type Ints,
  type int,
  leadingZeros,
  least,
  lowestBit,
  type Words,
} from "../runtime/portable.ts";

export function bitAt(bits: Ints, position: int): int {
  return (bits[position >>> 5] >>> (position & 31)) & 1;
}

export function setBit(bits: Ints, position: int): void {
  bits[position >>> 5] |= 1 << (position & 31);
}

/** The number of set bits of `word` below bit `position & 31`. */
export function countOnesBelow(word: int, position: int): int {
  return countOnes(word & ~(-1 << (position & 31)));
}

/** The first set bit at or after `position`. There must be one. */
export function nextBit(bits: Ints, position: int): int {
  let w = position >>> 5;
  let word = bits[w] & (-1 << (position & 31));
  while (word === 0) word = bits[++w];
  return w * 32 + lowestBit(word);
}

/** The first set bit in `from..limit`, or else `limit`. */
export function nextBitBefore(bits: Ints, from: int, limit: int): int {
  let word = bits[from >>> 5] >>> (from & 31);
  for (let w = (from >>> 5) + 1; word === 0 && w * 32 < limit; w++) word = bits[w];
  return word === 0 ? limit : least(limit, nextBit(bits, from));
}

/** The last set bit at or before `position`. There must be one. */
export function previousBit(bits: Ints, position: int): int {
  let w = position >>> 5;
  let word = bits[w] & ~(-2 << (position & 31));
  while (word === 0) word = bits[--w];
  return w * 32 + 31 - leadingZeros(word);
}

/** The number of set bits in the words `from..to`. */
export function countBitsIn(bits: Ints, from: int, to: int): int {
  let count = 0;
  for (let w = from; w < to; w++) count += countOnes(bits[w]);
  return count;
}

/** Writes the positions of the set bits in the words `from..to` from `into[count]` on. Returns the new count. */
export function listBitsIn(bits: Ints, from: int, to: int, into: Words, count: int): int {
  for (let w = from; w < to; w++) {
    for (let word = bits[w]; word !== 0; word &= word - 1) into[count++] = (w << 5) | lowestBit(word);
  }
  return count;
}
