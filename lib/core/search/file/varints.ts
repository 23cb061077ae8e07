// Numbers below 2^42 in LEB128: seven bits to a byte, the lowest first, and the top bit set in all but the last.

import { GrowingArray } from "../../../memory/growing-array.ts";
import { damaged } from "./index-file.ts";

const MOST_BYTES = 6;

export class VarintWriter {
  private readonly bytes = new GrowingArray<Uint8Array<ArrayBuffer>>(Uint8Array);

  add(value: number): void {
    let rest = value;
    for (; rest >= 128; rest = Math.floor(rest / 128)) this.bytes.push(128 | (rest & 127));
    this.bytes.push(rest);
  }

  take(): Uint8Array<ArrayBuffer> {
    return this.bytes.take();
  }
}

export class VarintReader {
  private at = 0;

  constructor(private readonly bytes: Uint8Array) {}

  get isAtEnd(): boolean {
    return this.at === this.bytes.length;
  }

  /** How many numbers there are in all. */
  count(): number {
    const { bytes } = this;
    let count = 0;
    for (let at = 0; at < bytes.length; at++) count += 1 - (bytes[at] >>> 7);
    return count;
  }

  next(): number {
    const { bytes } = this;
    const end = Math.min(bytes.length, this.at + MOST_BYTES);
    for (let value = 0, weight = 1; this.at < end; weight *= 128) {
      const byte = bytes[this.at++];
      value += (byte & 127) * weight;
      if (byte < 128) return value;
    }
    throw damaged("a number in it has no end");
  }
}
