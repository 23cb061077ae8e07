// A binary arithmetic coder. The range has 30 bits, so that it stays a small integer in every engine.

import { damaged } from "./damage.ts";

/** Probabilities are fractions of this, and lie strictly between 0 and it. */
export const CERTAIN = 65536;

/** What `finish` adds to an encoder's length. */
export const FINISH_BYTES = 4;

const FULL_RANGE = 2 ** 30 - 1;
/** Below this, the range moves on by a byte. */
const LEAST_RANGE = 2 ** 22;

/** Either end of the coder. A model is written once, against this, so both ends agree on it. */
export interface BitCoder {
  /** Codes a bit that is 1 with `probability`, and returns it. The decoder ignores `bit`. */
  code(probability: number, bit: number): number;
}

/** floor(range · probability / 2^16), in two halves that fit 32 bits. */
function share(range: number, probability: number): number {
  return (Math.imul(range >> 16, probability) + (Math.imul(range & 0xffff, probability) >>> 16)) | 0;
}

export class RangeEncoder implements BitCoder {
  /** The bytes written so far. Those past the end of `output` are counted and dropped. */
  length = 0;
  private readonly output: Uint8Array;
  /** The next four bytes of the interval's lower end, and a carry above them. */
  private low = 0;
  private range = FULL_RANGE;

  constructor(output: Uint8Array) {
    this.output = output;
  }

  code(probability: number, bit: number): number {
    const ones = share(this.range, probability);
    // All bits set for a 0. Masks, because no processor can predict a branch on well-modelled bits.
    const zero = bit - 1;
    this.low += ones & zero;
    this.range = ones + ((this.range - ones - ones) & zero);
    while (this.range < LEAST_RANGE) {
      this.range <<= 8;
      this.shift();
    }
    return bit;
  }

  /** Writes the last bytes. The decoder reads exactly `length` in all. */
  finish(): void {
    for (let left = FINISH_BYTES; left > 0; left--) this.shift();
  }

  private shift(): void {
    const { output, low } = this;
    if (this.length < output.length) {
      if (low >= 2 ** 32) for (let at = this.length - 1; ++output[at] === 256; ) at--;
      output[this.length] = low >>> 24;
    }
    this.length++;
    this.low = (low & 0xffffff) * 256;
  }
}

export class RangeDecoder implements BitCoder {
  private readonly input: Uint8Array;
  private position = 0;
  /** How far the input lies above the interval's lower end: always less than `range`. */
  private offset = 0;
  private range = FULL_RANGE;

  constructor(input: Uint8Array) {
    this.input = input;
    let offset = 0;
    while (this.position < 4) offset = offset * 256 + this.nextByte();
    if (offset >= FULL_RANGE) throw damaged("a block's code starts out of range");
    this.offset = offset | 0;
  }

  code(probability: number): number {
    const ones = share(this.range, probability);
    const zero = (ones - 1 - this.offset) >> 31;
    this.offset -= ones & zero;
    this.range = ones + ((this.range - ones - ones) & zero);
    while (this.range < LEAST_RANGE) {
      this.range <<= 8;
      this.offset = (this.offset << 8) | this.nextByte();
    }
    return zero + 1;
  }

  /** Checks that the code ends as the encoder ends it, and returns the input that follows it. */
  finish(): Uint8Array {
    if (this.offset !== 0) throw damaged("a block's code does not end with its data");
    return this.input.subarray(this.position);
  }

  private nextByte(): number {
    if (this.position >= this.input.length) throw damaged("a block's code ends before its data");
    return this.input[this.position++];
  }
}
