import { checkLength } from "../contract/limits.ts";
import type { Packed } from "../contract/lists.ts";
import { GrowingArray } from "./growing-array.ts";

/** A `Packed` that is still growing: bytes go into `bytes`, and `close` ends the current item. */
export class PackedBuilder {
  readonly bytes = new GrowingArray<Uint8Array<ArrayBuffer>>(Uint8Array);
  private readonly ends = new GrowingArray<Uint32Array<ArrayBuffer>>(Uint32Array);

  /** The number of closed items. */
  get count(): number {
    return this.ends.length;
  }

  /** Where the item starts that is not closed yet. */
  get openStart(): number {
    const { block, used } = this.ends;
    return used === 0 ? 0 : block[used - 1];
  }

  close(): void {
    this.ends.push(this.bytes.length);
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

  append({ bytes, ends }: Packed): void {
    const offset = this.bytes.length;
    const length = ends.at(-1) ?? 0;
    checkLength(offset + length);
    this.bytes.append(bytes.subarray(0, length));
    for (let index = 0; index < ends.length; index++) this.ends.push(offset + ends[index]);
  }

  take(): Packed {
    return { bytes: this.bytes.take(), ends: this.ends.take() };
  }
}
