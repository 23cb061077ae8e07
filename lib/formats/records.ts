import { checkLength } from "../contract/limits.ts";
import type { Packed } from "../contract/lists.ts";
import { Column } from "./column.ts";

/** A `Packed` that is still growing: bytes go into `bytes`, and `close` ends the current item. */
export class PackedBuilder {
  readonly bytes = new Column<Uint8Array<ArrayBuffer>>(Uint8Array);
  private readonly ends = new Column<Uint32Array<ArrayBuffer>>(Uint32Array);

  /** The number of closed items. */
  get count(): number {
    return this.ends.length;
  }

  close(): void {
    this.ends.push(this.bytes.length);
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

/** What has been read so far, from all files. */
export interface Records {
  readonly sequences: PackedBuilder;
  readonly names: PackedBuilder;
}
