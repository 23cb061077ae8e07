import { type Allocator, type ArrayType, ownBuffers } from "../../memory/allocate.ts";

type Numbers = Uint8Array | Uint32Array | Int32Array | Float64Array;

const LEAST_CAPACITY = 64;
const GROWTH = 1.5;

/** A growing array that is always in one piece, so that kernels can reach it. */
export class Growing<T extends Numbers> {
  /** `reserve` may replace it. The caller may write to what it has reserved, and then advance `length`. */
  items: T;
  length = 0;
  private readonly type: ArrayType<T>;
  private readonly allocator: Allocator;

  constructor(type: ArrayType<T>, allocator: Allocator = ownBuffers) {
    this.type = type;
    this.allocator = allocator;
    this.items = allocator.allocate(type, LEAST_CAPACITY);
  }

  get used(): T {
    return this.items.subarray(0, this.length) as T;
  }

  /** Makes room for `count` more items. Returns whether `items` was replaced. */
  reserve(count: number): boolean {
    const needed = this.length + count;
    if (needed <= this.items.length) return false;
    const larger = this.allocator.allocate(this.type, Math.ceil(Math.max(needed, GROWTH * this.length)));
    larger.set(this.used);
    this.allocator.release(this.items);
    this.items = larger;
    return true;
  }

  push(item: number): void {
    if (this.length === this.items.length) this.reserve(1);
    this.items[this.length++] = item;
  }

  append(items: T): void {
    this.reserve(items.length);
    this.items.set(items, this.length);
    this.length += items.length;
  }

  release(): void {
    this.allocator.release(this.items);
  }
}

/** Fills `array` with copies of its first `period` elements. */
export function repeatUpTo(array: Uint8Array, period: number): void {
  for (let done = period; done < array.length; done *= 2) array.copyWithin(done, 0, done);
}
