// A binary arithmetic coder. The range has 30 bits, so that it stays a small integer in every engine.

import { type Bytes, imul, type int } from "../runtime/portable.ts";

export const FULL_RANGE = (1 << 30) - 1;
/** Below this, the range moves on by a byte. */
const LEAST_RANGE = 1 << 22;

/** Either end of the coder. A model is written once, against this, so both ends agree on it. */
export interface CoderState {
  isDecoder: int;
  code: Bytes;
  capacity: int;
  /** The bytes written or read so far. Those past `capacity` are counted, and dropped or read as 0. */
  length: int;
  range: int;
  /**
   * In an encoder, the next four bytes of the interval's lower end, with a carry, are `top` · 2^24 + `low`.
   * In a decoder, `low` is how far the code lies above that end: always less than `range`.
   */
  low: int;
  top: int;
}

/** Codes a bit that is 1 with `probability`, in 65536ths, and returns it. A decoder ignores `bit`. */
export function codeBit(coder: CoderState, probability: int, bit: int): int {
  const range = coder.range;
  // floor(range · probability / 2^16), in two halves that fit 32 bits.
  const ones = (imul(range >> 16, probability) + (imul(range & 0xffff, probability) >>> 16)) | 0;
  // All bits set for a 0. Masks, because no processor can predict a branch on well-modelled bits.
  let zero = bit - 1;
  if (coder.isDecoder === 1) {
    zero = (ones - 1 - coder.low) >> 31;
    coder.low -= ones & zero;
  } else coder.low += ones & zero;
  coder.range = ones + ((range - ones - ones) & zero);
  if (coder.range < LEAST_RANGE) widenRange(coder);
  return zero + 1;
}

function widenRange(coder: CoderState): void {
  for (; coder.range < LEAST_RANGE; coder.range <<= 8) {
    if (coder.isDecoder === 0) writeByte(coder);
    else {
      coder.low = (coder.low << 8) | (coder.length < coder.capacity ? coder.code[coder.length] : 0);
      coder.length++;
    }
  }
}

export function writeByte(coder: CoderState): void {
  const code = coder.code;
  const byte = coder.top + (coder.low >>> 24);
  if (coder.length < coder.capacity) {
    for (let at = coder.length - 1, carry = byte >> 8; carry > 0; at--) {
      const sum = code[at] + 1;
      code[at] = sum;
      carry = sum >> 8;
    }
    code[coder.length] = byte;
  }
  coder.length++;
  coder.top = (coder.low >>> 16) & 255;
  coder.low = (coder.low & 0xffff) << 8;
}
