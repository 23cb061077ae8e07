// Reads the column of a wavelet tree from start to end. Each node's digits are read in order, with no rank for each.

import type { Report } from "../../contract/report.ts";
import { allocate } from "../../memory/allocate.ts";
import { pairOf } from "./quad-vectors.kernel.ts";
import type { QuadVectors } from "./quad-vectors.ts";
import { FIRST_NODE } from "./wavelet-tree.kernel.ts";

const CHUNK_ROWS = 1 << 13;

/** The column of a tree whose symbols are all bytes. */
export function columnOf(shape: Uint32Array, nodes: QuadVectors, report: Report): Uint8Array<ArrayBuffer> {
  const column = allocate(Uint8Array, nodes.lengths[0]);
  const read = new Array<number>(nodes.lengths.length).fill(0);
  // For each node, the next symbols of its four children. A leaf's never change.
  const queues = read.map((_, node) => {
    const queue = new Uint8Array(4 * CHUNK_ROWS);
    for (let digit = 0; digit < 4; digit++) queue.fill(shape[4 * node + digit], digit * CHUNK_ROWS);
    return queue;
  });
  const readNode = (node: number, into: Uint8Array): void => {
    const from = read[node];
    read[node] += into.length;
    for (let digit = 0; digit < 4; digit++) {
      const child = shape[4 * node + digit] - FIRST_NODE;
      if (child < 0) continue;
      const count = nodes.rank(node, digit, read[node]) - read[child];
      if (count > 0) readNode(child, queues[node].subarray(digit * CHUNK_ROWS, digit * CHUNK_ROWS + count));
    }
    pickByDigits(nodes.blocks, nodes.blockStarts[node], from, queues[node], into);
  };
  for (let row = 0; row < column.length; row += CHUNK_ROWS) {
    readNode(0, column.subarray(row, row + CHUNK_ROWS));
    if (row % (CHUNK_ROWS << 7) === 0) report("reading", row, column.length);
  }
  return column;
}

const heads = new Int32Array(4);

/** Fills `into`: for each of a node's digits from `from` on, with the next symbol of that digit's queue. */
function pickByDigits(
  blocks: Int32Array,
  first: number,
  from: number,
  queue: Uint8Array,
  into: Uint8Array,
): void {
  for (let digit = 0; digit < 4; digit++) heads[digit] = digit * CHUNK_ROWS;
  for (let at = 0; at < into.length; ) {
    const index = from + at;
    const pair = first + pairOf(index);
    let low = blocks[pair] >> (index & 31);
    let high = blocks[pair + 1] >> (index & 31);
    for (const end = Math.min(into.length, at + 32 - (index & 31)); at < end; at++, low >>= 1, high >>= 1) {
      into[at] = queue[heads[(low & 1) | ((high & 1) << 1)]++];
    }
  }
}
