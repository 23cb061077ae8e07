import { allocate, release } from "../memory/allocate.ts";

type Items = Uint8Array<ArrayBuffer> | Uint32Array<ArrayBuffer>;
type ItemsType<T> = { new (length: number): T; BYTES_PER_ELEMENT: number };

const FIRST_BLOCK_LENGTH = 256;
const FULL_BLOCK_LENGTH = 1 << 22;

/**
 * A typed array that grows at its end. It grows by blocks and frees each as it joins them,
 * so it never holds its items twice, as an array that doubles would.
 */
export class Column<T extends Items> {
  /** The last block. After `reserve`, a kernel may write from `used` on, and then advance `used`. */
  block: T;
  used = 0;
  private readonly type: ItemsType<T>;
  private earlier: T[] = [];
  private earlierLength = 0;

  constructor(type: ItemsType<T>) {
    this.type = type;
    this.block = new type(0);
  }

  get length(): number {
    return this.earlierLength + this.used;
  }

  /** Makes room for `count` more items in `block`. */
  reserve(count: number): void {
    if (this.used + count <= this.block.length) return;
    const usual = Math.min(Math.max(this.length, FIRST_BLOCK_LENGTH), FULL_BLOCK_LENGTH);
    // With room for twice the request, a block is at least half full when it is left.
    const next = allocate(this.type, Math.max(2 * count, usual));
    if (this.used > 0) this.earlier.push(this.block.subarray(0, this.used) as T);
    this.earlierLength += this.used;
    this.block = next;
    this.used = 0;
  }

  push(item: number): void {
    if (this.used === this.block.length) this.reserve(1);
    this.block[this.used++] = item;
  }

  append(items: T): void {
    this.reserve(items.length);
    this.block.set(items, this.used);
    this.used += items.length;
  }

  /** A copy of the items from `start` up to `end`. */
  slice(start: number, end: number): T {
    const items = allocate(this.type, end - start);
    let offset = 0;
    for (const block of this.blocks()) {
      const part = block.subarray(Math.max(start - offset, 0), Math.max(end - offset, 0));
      if (part.length > 0) items.set(part, Math.max(offset - start, 0));
      offset += block.length;
    }
    return items;
  }

  /** Moves all items into one array that fills its buffer exactly, and leaves the column empty. */
  take(): T {
    const items = allocate(this.type, this.length);
    let offset = 0;
    for (const block of this.blocks()) {
      items.set(block, offset);
      offset += block.length;
      release(block);
    }
    this.earlier = [];
    this.earlierLength = 0;
    this.block = new this.type(0);
    this.used = 0;
    return items;
  }

  private blocks(): T[] {
    return [...this.earlier, this.block.subarray(0, this.used) as T];
  }
}
