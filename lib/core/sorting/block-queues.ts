import { allocate } from "../../memory/allocate.ts";
import { type BlockQueues, recycle } from "../kernels/block-queues.ts";
import { MAX_BLOCK_BITS } from "../kernels/induce-bytes.ts";

/** One queue for each byte value, and one more that is used as a stack. */
const QUEUE_COUNT = 257;

function blockBitsFor(seedCount: number): number {
  return Math.max(3, Math.min(MAX_BLOCK_BITS, 22 - Math.clz32(seedCount)));
}

/** An array whose start takes `seedCount` seeds, with the room that the queues need after them. */
export function allocatePool(seedCount: number): Uint32Array {
  const blockSize = 1 << blockBitsFor(seedCount);
  // Each queue may have a part-filled block at either end, and so may the seeds.
  const blocks = Math.ceil(seedCount / blockSize) + 2 * QUEUE_COUNT + 4;
  return allocate(Uint32Array, blocks * blockSize);
}

/** Empty queues, in the blocks of `pool` that hold no seeds. */
export function createQueues(pool: Uint32Array, seedCount: number): BlockQueues {
  const blockBits = blockBitsFor(seedCount);
  const blockSize = 1 << blockBits;
  const blocks = pool.length >>> blockBits;
  const queues = {
    pool,
    blockBits,
    tails: allocate(Uint32Array, QUEUE_COUNT),
    heads: allocate(Uint32Array, QUEUE_COUNT),
    following: allocate(Uint32Array, blocks),
    preceding: allocate(Uint32Array, blocks),
    free: allocate(Uint32Array, blocks),
    freeCount: 0,
  };
  for (let block = blocks - 1; block * blockSize >= seedCount; block--) recycle(queues, block * blockSize);
  for (let queue = 0; queue < QUEUE_COUNT; queue++) queues.heads[queue] = queues.free[--queues.freeCount];
  queues.tails.set(queues.heads);
  return queues;
}
