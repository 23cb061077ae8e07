import { checkLength } from "../contract/limits.ts";
import type { Packed } from "../contract/lists.ts";
import { GrowingArray } from "./growing-array.ts";

/** The most UTF-8 bytes that one UTF-16 code unit becomes. For a long string, that much room would be a waste. */
const BYTES_PER_UNIT = 3;
const LONGEST_IN_PLACE = 1 << 16;

let encoder: TextEncoder | undefined;

/**
 * A `Packed` that is still growing: bytes go into `bytes`, and `close` ends the current item. Where bytes are
 * drained, there may be more than 4 GiB in all. Ends are then modulo 2^32, and still tell each item's length.
 */
export class PackedBuilder {
  readonly bytes = new GrowingArray<Uint8Array<ArrayBuffer>>(Uint8Array);
  readonly ends = new GrowingArray<Uint32Array<ArrayBuffer>>(Uint32Array);
  /** Where the item starts that is not closed yet. */
  openStart = 0;

  /** The number of closed items. */
  get count(): number {
    return this.ends.length;
  }

  close(): void {
    checkLength(this.bytes.length - this.openStart);
    this.openStart = this.bytes.length;
    this.ends.push(this.openStart);
  }

  /** Adds one whole item. A string means its UTF-8 bytes. */
  add(item: Uint8Array | string): void {
    const { bytes } = this;
    checkLength(Math.max(bytes.length + item.length, this.count + 1));
    encoder ??= new TextEncoder();
    if (typeof item !== "string") bytes.append(item);
    else if (item.length > LONGEST_IN_PLACE) bytes.append(encoder.encode(item));
    else {
      bytes.reserve(BYTES_PER_UNIT * item.length);
      bytes.used += encoder.encodeInto(item, bytes.block.subarray(bytes.used)).written;
    }
    this.close();
  }

  /** Adds empty items until there are `count`. */
  padTo(count: number): void {
    while (this.count < count) this.close();
  }

  /** Adds bytes, and closes an item at each of `ends`. Bytes past the last of those start the next item. */
  append({ bytes, ends }: Packed): void {
    const offset = this.bytes.length;
    this.bytes.append(bytes);
    for (let index = 0; index < ends.length; index++) this.ends.push(offset + ends[index]);
    if (ends.length > 0) this.openStart = offset + ends[ends.length - 1];
  }

  /** Frees the ends, and the bytes before `end`, and goes on counting. `take` is of no use afterwards. */
  forget(end: number): void {
    this.bytes.drain(end);
    if (this.count > 0) this.ends.drain(this.count - 1);
  }

  take(): Packed {
    this.openStart = 0;
    return { bytes: this.bytes.take(), ends: this.ends.take() };
  }
}
