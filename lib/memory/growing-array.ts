import { type ArrayType, allocate, release } from "./allocate.ts";

type Items = Uint8Array<ArrayBuffer> | Uint32Array<ArrayBuffer>;

/** Blocks grow from small, so that a short array is cheap, to large enough for `release` to free them. */
const FIRST_BLOCK_BYTES = 1 << 6;
const LARGEST_BLOCK_BYTES = 1 << 25;
const LEAST_KEPT_BYTES = 1 << 16;

/**
 * A typed array that grows at its end. It grows by blocks and frees each as it joins them,
 * so it never holds its items twice, as an array that doubles would.
 */
export class GrowingArray<T extends Items> {
  /** The last block. After `reserve`, the caller may write from `used` on, and then advance `used`. */
  block: T;
  used = 0;
  private readonly type: ArrayType<T>;
  private earlier: T[] = [];
  /** The items before `block`, of which the first `drained` are no longer held. */
  private earlierLength = 0;
  private drained = 0;

  /** If exactly `expected` items are added, `take` copies nothing. */
  constructor(type: ArrayType<T>, expected = 0) {
    this.type = type;
    this.block = allocate(type, expected);
  }

  get length(): number {
    return this.earlierLength + this.used;
  }

  /** How many items are in memory. */
  get held(): number {
    return this.length - this.drained;
  }

  /** Makes room for `count` more items in `block`. */
  reserve(count: number): void {
    // With room for twice the request, a block is at least half full when it is left.
    if (this.used + count > this.block.length) this.grow(2 * count);
  }

  push(item: number): void {
    if (this.used === this.block.length) this.grow(1);
    this.block[this.used++] = item;
  }

  append(items: Uint8Array | Uint32Array): void {
    const free = this.block.length - this.used;
    let rest = items;
    if (items.length > free) {
      this.block.set(items.subarray(0, free), this.used);
      this.used += free;
      rest = items.subarray(free);
      this.grow(rest.length);
    }
    this.block.set(rest, this.used);
    this.used += rest.length;
  }

  /** As `append`, but it owns `items` and their buffer from now on, and copies only a few. */
  adopt(items: T): void {
    if (
      items.byteLength === items.buffer.byteLength &&
      (this.held === 0 || items.byteLength >= LEAST_KEPT_BYTES)
    ) {
      this.startBlock(items);
      this.used = items.length;
    } else {
      this.append(items);
      release(items);
    }
  }

  /** Removes items from the end for as long as they pass `test`. It may change `block`. */
  dropWhile(test: (item: number) => boolean): void {
    while (this.held > 0) {
      if (this.used === 0) {
        this.block = this.earlier.pop() as T;
        this.used = this.block.length;
        this.earlierLength -= this.used;
      }
      if (!test(this.block[this.used - 1])) return;
      this.used--;
    }
  }

  /** Hands the items before `end` to `write`, and stops holding them. They still count in `length`. If `write` throws, nothing changes. */
  drain(end: number, write?: (items: T, at: number) => void): void {
    let at = this.drained;
    for (const block of this.blocks()) {
      if (at < end) write?.(block.subarray(0, end - at) as T, at);
      at += block.length;
    }
    const rest = this.slice(end, this.length);
    release(...this.earlier.splice(0), this.block);
    this.block = new this.type(0);
    this.earlierLength = this.drained = end;
    this.used = 0;
    this.append(rest);
  }

  /** A copy of the held items from `start` up to `end`. */
  slice(start: number, end: number): T {
    const items = allocate(this.type, end - start);
    this.read(items, start);
    return items;
  }

  /** Fills `into` with the items from `start`, as far as they are held. */
  read(into: Uint8Array | Uint32Array, start: number): void {
    let offset = this.drained - start;
    for (const block of this.blocks()) {
      const part = block.subarray(Math.max(-offset, 0), Math.max(into.length - offset, 0));
      if (part.length > 0) into.set(part, Math.max(offset, 0));
      offset += block.length;
    }
  }

  /** Moves all held items into one array that fills its buffer exactly, and leaves this one empty. */
  take(): T {
    const items = this.earlier.length === 0 && this.used === this.block.length ? this.block : this.join();
    this.earlier = [];
    this.earlierLength = this.drained = 0;
    this.block = new this.type(0);
    this.used = 0;
    return items;
  }

  private grow(leastLength: number): void {
    const width = this.type.BYTES_PER_ELEMENT;
    const usual = Math.min(Math.max(this.held, FIRST_BLOCK_BYTES / width), LARGEST_BLOCK_BYTES / width);
    this.startBlock(allocate(this.type, Math.max(leastLength, usual)));
  }

  private startBlock(next: T): void {
    if (this.used > 0) this.earlier.push(this.block.subarray(0, this.used) as T);
    this.earlierLength += this.used;
    this.block = next;
    this.used = 0;
  }

  private join(): T {
    const items = allocate(this.type, this.held);
    let offset = 0;
    for (const block of this.blocks()) {
      items.set(block, offset);
      offset += block.length;
      release(block);
    }
    return items;
  }

  private blocks(): T[] {
    return [...this.earlier, this.block.subarray(0, this.used) as T];
  }
}
