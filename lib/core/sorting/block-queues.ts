import { allocate } from "../../contract/memory.ts";

/** One queue for each byte value, and one more that is used as a stack. */
export const QUEUE_COUNT = 257;

function blockSizeFor(seedCount: number): number {
  return 1 << Math.max(3, Math.min(10, 22 - Math.clz32(seedCount)));
}

/** An array whose start takes `seedCount` seeds, with the room that `BlockQueues` needs after them. */
export function allocatePool(seedCount: number): Uint32Array {
  const blockSize = blockSizeFor(seedCount);
  // Each queue may have a part-filled block at either end, and so may the seeds.
  const blocks = Math.ceil(seedCount / blockSize) + 2 * QUEUE_COUNT + 4;
  return allocate(Uint32Array, blocks * blockSize);
}

/**
 * Queues of positions, as linked blocks in one pool. Reading an entry adds at most one, so the blocks
 * of the seeds are enough for the whole induction. A queue's tail is always a free slot of its own.
 */
export class BlockQueues {
  readonly pool: Uint32Array;
  readonly blockSize: number;
  /** The slot that each queue writes next. */
  readonly tails: Uint32Array = new Uint32Array(QUEUE_COUNT);
  /** The slot that each queue reads next. */
  readonly heads: Uint32Array = new Uint32Array(QUEUE_COUNT);
  private readonly blockBits: number;
  /** For each block, the first slot of the one after it in its queue. */
  private readonly following: Uint32Array;
  private readonly preceding: Uint32Array;
  private readonly free: Uint32Array;
  private freeCount = 0;

  constructor(pool: Uint32Array, seedCount: number) {
    this.pool = pool;
    this.blockSize = blockSizeFor(seedCount);
    this.blockBits = 31 - Math.clz32(this.blockSize);
    const blocks = pool.length >>> this.blockBits;
    this.following = allocate(Uint32Array, blocks);
    this.preceding = allocate(Uint32Array, blocks);
    this.free = allocate(Uint32Array, blocks);
    for (let block = blocks - 1; block * this.blockSize >= seedCount; block--)
      this.recycle(block * this.blockSize);
    for (let queue = 0; queue < QUEUE_COUNT; queue++) {
      this.heads[queue] = this.free[--this.freeCount];
      this.tails[queue] = this.heads[queue];
    }
  }

  /** The end of the block that holds `slot`. */
  blockEnd(slot: number): number {
    return ((slot >>> this.blockBits) + 1) * this.blockSize;
  }

  /** Adds a block after the full one that ends at `end`, and returns its first slot. */
  extend(end: number): number {
    const first = this.free[--this.freeCount];
    this.following[(end - 1) >>> this.blockBits] = first;
    this.preceding[first >>> this.blockBits] = end;
    return first;
  }

  /** Frees the block that holds `slot`. */
  recycle(slot: number): void {
    this.free[this.freeCount++] = (slot >>> this.blockBits) << this.blockBits;
  }

  isInOneBlock(queue: number): boolean {
    return (this.heads[queue] ^ this.tails[queue]) >>> this.blockBits === 0;
  }

  /** Where the entries that stand side by side from a queue's head end. */
  readableEnd(queue: number): number {
    return this.isInOneBlock(queue) ? this.tails[queue] : this.blockEnd(this.heads[queue]);
  }

  /** Drops a queue's entries up to `end`, a result of `readableEnd`. */
  advance(queue: number, end: number): void {
    if ((end & (this.blockSize - 1)) !== 0) this.heads[queue] = end;
    else {
      this.heads[queue] = this.following[(end - 1) >>> this.blockBits];
      this.recycle(end - 1);
    }
  }

  /** Frees the emptied block that starts at `first`, and returns the end of the one before it. */
  retreat(first: number): number {
    this.recycle(first);
    return this.preceding[first >>> this.blockBits];
  }
}
