// The two ends of the arithmetic coder of range-coder.kernel.ts: how a code starts and ends.

import { damaged } from "./damage.ts";
import { type CoderState, codeBit, FULL_RANGE, writeByte } from "./range-coder.kernel.ts";

/** Probabilities are fractions of this, and lie strictly between 0 and it. */
export const CERTAIN = 65536;

/** What `finish` adds to an encoder's length. */
export const FINISH_BYTES = 4;

export abstract class BitCoder {
  readonly state: CoderState;

  constructor(code: Uint8Array, isDecoder: boolean) {
    this.state = {
      isDecoder: Number(isDecoder),
      code,
      capacity: code.length,
      length: 0,
      range: FULL_RANGE,
      low: 0,
      top: 0,
    };
  }

  /** The bytes written or read so far. An encoder counts and drops those past the end of its output. */
  get length(): number {
    return this.state.length;
  }

  /** Codes a bit that is 1 with `probability`, and returns it. The decoder ignores `bit`. */
  code(probability: number, bit: number): number {
    const coded = codeBit(this.state, probability, bit);
    this.checkLength();
    return coded;
  }

  /** Throws if a decoder has read past the end of its input. */
  checkLength(): void {
    const { isDecoder, length, capacity } = this.state;
    if (isDecoder && length > capacity) throw damaged("a block's code ends before its data");
  }
}

export class RangeEncoder extends BitCoder {
  constructor(output: Uint8Array) {
    super(output, false);
  }

  /** Writes the last bytes. The decoder reads exactly `length` in all. */
  finish(): void {
    for (let left = FINISH_BYTES; left > 0; left--) writeByte(this.state);
  }
}

export class RangeDecoder extends BitCoder {
  constructor(input: Uint8Array) {
    super(input, true);
    this.state.length = FINISH_BYTES;
    this.checkLength();
    const offset = input.subarray(0, FINISH_BYTES).reduce((value, byte) => value * 256 + byte, 0);
    if (offset >= FULL_RANGE) throw damaged("a block's code starts out of range");
    this.state.low = offset | 0;
  }

  /** Checks that the code ends as the encoder ends it, and returns the input that follows it. */
  finish(): Uint8Array {
    if (this.state.low !== 0) throw damaged("a block's code does not end with its data");
    return this.state.code.subarray(this.length);
  }
}
