import { type int, least, type Words } from "../../runtime/portable.ts";

/**
 * Queues of positions, as linked blocks in one pool. Reading an entry adds at most one, so the blocks
 * of the sorted LMS positions are enough for the whole induction. A queue's tail is always a free slot of its own.
 */
export interface BlockQueues {
  pool: Words;
  blockBits: int;
  /** The slot that each queue writes next, and the one that it reads next. */
  tails: Words;
  heads: Words;
  /** For each block, the first slot of the one after it in its queue, and the end of the one before it. */
  following: Words;
  preceding: Words;
  /** The first slots of the blocks that are not in use. */
  free: Words;
  freeCount: int;
}

/** The end of the block that holds `slot`. */
export function blockEnd(queues: BlockQueues, slot: int): int {
  return ((slot >>> queues.blockBits) + 1) * (1 << queues.blockBits);
}

/** Adds a block after the full one that ends at `end`, and returns its first slot. */
export function extend(queues: BlockQueues, end: int): int {
  queues.freeCount--;
  const first = queues.free[queues.freeCount];
  queues.following[(end - 1) >>> queues.blockBits] = first;
  queues.preceding[first >>> queues.blockBits] = end;
  return first;
}

/** Frees the block that holds `slot`. */
export function recycle(queues: BlockQueues, slot: int): void {
  queues.free[queues.freeCount] = (slot >>> queues.blockBits) << queues.blockBits;
  queues.freeCount++;
}

export function isEmpty(queues: BlockQueues, queue: int): boolean {
  return queues.heads[queue] === queues.tails[queue];
}

export function isInOneBlock(queues: BlockQueues, queue: int): boolean {
  return (queues.heads[queue] ^ queues.tails[queue]) >>> queues.blockBits === 0;
}

/** Where the entries that stand side by side from a queue's head end. */
export function readableEnd(queues: BlockQueues, queue: int): int {
  return isInOneBlock(queues, queue) ? queues.tails[queue] : blockEnd(queues, queues.heads[queue]);
}

/** Drops a queue's entries up to `end`, a result of `readableEnd`. */
export function advance(queues: BlockQueues, queue: int, end: int): void {
  if ((end & ((1 << queues.blockBits) - 1)) !== 0) queues.heads[queue] = end;
  else {
    queues.heads[queue] = queues.following[(end - 1) >>> queues.blockBits];
    recycle(queues, end - 1);
  }
}

/** Gives each of the first `count` queues a new block. What they held is now reached only from their old tails. */
export function renewQueues(queues: BlockQueues, count: int): void {
  for (let queue = 0; queue < count; queue++) {
    queues.freeCount--;
    queues.heads[queue] = queues.free[queues.freeCount];
    queues.tails[queue] = queues.heads[queue];
  }
}

/**
 * Reads what the first `count` queues held before they were renewed, as stacks: moves the entries from each of
 * `tops` down to the one of `floors` into the queue.
 */
export function unstack(queues: BlockQueues, tops: Words, floors: Words, count: int): void {
  const pool = queues.pool;
  const offsetMask = (1 << queues.blockBits) - 1;
  for (let queue = 0; queue < count; queue++) {
    const floor = floors[queue];
    let top = tops[queue];
    let tail = queues.tails[queue];
    while (top !== floor) {
      if ((top & offsetMask) === 0) {
        recycle(queues, top);
        top = queues.preceding[top >>> queues.blockBits];
      }
      const isLastBlock = ((top - 1) ^ floor) >>> queues.blockBits === 0;
      const held = isLastBlock ? top - floor : ((top - 1) & offsetMask) + 1;
      const moved = least(held, offsetMask + 1 - (tail & offsetMask));
      for (let i = 0; i < moved; i++) pool[tail + i] = pool[top - 1 - i];
      top -= moved;
      tail += moved;
      if ((tail & offsetMask) === 0) tail = extend(queues, tail);
    }
    tops[queue] = top;
    queues.tails[queue] = tail;
  }
}
