import { checkLength } from "../contract/limits.ts";
import type { Packed } from "../contract/lists.ts";
import { GrowingArray } from "./growing-array.ts";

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

  /** Adds one whole item. */
  add(item: Uint8Array): void {
    checkLength(Math.max(this.bytes.length + item.length, this.count + 1));
    this.bytes.append(item);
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
    this.bytes.drain(end, () => {});
    if (this.count > 0) this.ends.drain(this.count - 1, () => {});
  }

  take(): Packed {
    this.openStart = 0;
    return { bytes: this.bytes.take(), ends: this.ends.take() };
  }
}
