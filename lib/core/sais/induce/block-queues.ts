import type { Workspace } from "../../runtime/workspace.ts";
import { type BlockQueues, recycle, renewQueues } from "./block-queues.kernel.ts";
import { MAX_BLOCK_BITS } from "./bytes.kernel.ts";

/** One for each byte value. */
export const QUEUE_COUNT = 256;

function blockBitsFor(lmsCount: number): number {
  return Math.max(3, Math.min(MAX_BLOCK_BITS, 22 - Math.clz32(lmsCount)));
}

/** An array whose start takes `lmsCount` sorted LMS positions, with the room that the queues need after them. */
export function allocatePool(lmsCount: number, workspace: Workspace): Uint32Array {
  const blockSize = 1 << blockBitsFor(lmsCount);
  // Part-filled blocks: both ends of each stack, each queue's tail, and the ends of what is being read.
  const blocks = Math.ceil(lmsCount / blockSize) + 3 * QUEUE_COUNT + 4;
  return workspace.allocate(Uint32Array, blocks * blockSize);
}

/** Empty queues, in the blocks of `pool` that hold no LMS positions. */
export function createQueues(pool: Uint32Array, lmsCount: number, workspace: Workspace): BlockQueues {
  const blockBits = blockBitsFor(lmsCount);
  const blockSize = 1 << blockBits;
  const blocks = pool.length >>> blockBits;
  const queues = {
    pool,
    blockBits,
    tails: workspace.allocate(Uint32Array, QUEUE_COUNT),
    heads: workspace.allocate(Uint32Array, QUEUE_COUNT),
    following: workspace.allocate(Uint32Array, blocks),
    preceding: workspace.allocate(Uint32Array, blocks),
    free: workspace.allocate(Uint32Array, blocks),
    freeCount: 0,
  };
  for (let block = blocks - 1; block * blockSize >= lmsCount; block--) recycle(queues, block * blockSize);
  renewQueues(queues, QUEUE_COUNT);
  return queues;
}
