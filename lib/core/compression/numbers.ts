// Codes for the few numbers that describe a block. Each takes the value from an encoder's caller and
// returns it to a decoder's, which passes any value.

import { type BitCoder, CERTAIN } from "./range-coder.ts";

/** Codes the low `count` bits of `value` at even odds, highest first. */
export function codePlainBits(coder: BitCoder, count: number, value: number): number {
  let result = 0;
  for (let shift = count - 1; shift >= 0; shift--) {
    result = (result << 1) | coder.code(CERTAIN / 2, (value >> shift) & 1);
  }
  return result;
}

/** A probability per context, which moves a sixteenth of the way towards each bit that it codes. */
export class AdaptiveBits {
  private readonly probabilities: Uint16Array;

  constructor(contexts: number) {
    this.probabilities = new Uint16Array(contexts).fill(CERTAIN / 2);
  }

  codeBit(coder: BitCoder, context: number, value: number): number {
    const probability = this.probabilities[context];
    const bit = coder.code(probability, value);
    this.probabilities[context] += bit ? (CERTAIN - probability) >> 4 : -(probability >> 4);
    return bit;
  }

  /** Codes the low `count` bits of `value`, each given those before it, in 2^count contexts from `base`. */
  codeBits(coder: BitCoder, base: number, count: number, value: number): number {
    let prefix = 1;
    for (let shift = count - 1; shift >= 0; shift--) {
      prefix = (prefix << 1) | this.codeBit(coder, base + prefix, (value >> shift) & 1);
    }
    return prefix - (1 << count);
  }
}

/** Numbers from 0 as in Elias's gamma code, with the exponent and the three bits below it learned. */
export class AdaptiveNumbers {
  private readonly bits = new AdaptiveBits(32 + 32 * 8);

  code(coder: BitCoder, value: number): number {
    const whole = value + 1;
    const exponent = this.bits.codeBits(coder, 0, 5, 31 - Math.clz32(whole));
    const plain = Math.max(0, exponent - 3);
    const leading = this.bits.codeBits(coder, 32 + 8 * exponent, exponent - plain, whole >> plain);
    return (((1 << exponent) | (leading << plain) | codePlainBits(coder, plain, whole)) >>> 0) - 1;
  }
}
