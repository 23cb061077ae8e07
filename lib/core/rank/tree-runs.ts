// Counts the runs of a column from its wavelet tree, 32 rows at a time. Version 1 of the index file does not hold that count.
//
// A row *continues* a run if it has the same digit as the row before it at every level. Each node gets a bit for
// each of its digits: whether that row and the one before it are neighbours in the column.

import { allocate, release } from "../../memory/allocate.ts";
import { countOnes } from "../runtime/portable.ts";
import { marksOf, pairOf } from "./quad-vectors.kernel.ts";
import type { QuadVectors } from "./quad-vectors.ts";
import { FIRST_NODE, NO_CHILD } from "./wavelet-tree.kernel.ts";

export function countRunsInTree(shape: Uint32Array, nodes: QuadVectors): number {
  const { blocks, blockStarts, lengths } = nodes;
  // In the root, all rows are neighbours.
  const neighbours: (Int32Array | undefined)[] = [undefined];
  let runs = lengths[0];
  for (const [entry, child] of shape.entries()) {
    const node = entry >>> 2;
    const own = neighbours[node];
    const passed =
      child < FIRST_NODE ? undefined : allocate(Int32Array, (lengths[child - FIRST_NODE] >>> 5) + 2);
    if (child !== NO_CHILD) runs -= passOn(blocks, blockStarts[node], lengths[node], entry & 3, own, passed);
    if (passed) neighbours.push(passed);
    if (own && (entry & 3) === 3) release(own);
  }
  return runs;
}

/** For a leaf, returns how many rows with `digit` continue a run. For a node, packs a bit for each into `passed`. */
function passOn(
  blocks: Int32Array,
  first: number,
  length: number,
  digit: number,
  neighbours: Int32Array | undefined,
  passed: Int32Array | undefined,
): number {
  let continued = 0;
  for (let row = 0, carry = 0, count = 0; row < length; row += 32) {
    let marks = marksOf(blocks, first + pairOf(row), digit);
    if (length - row < 32) marks &= ~(-1 << (length - row));
    const same = marks & ((marks << 1) | carry) & (neighbours ? neighbours[row >>> 5] : -1);
    carry = marks >>> 31;
    if (!passed) {
      continued += countOnes(same);
      continue;
    }
    for (let rest = same; rest !== 0; rest &= rest - 1) {
      const at = count + countOnes(marks & ~rest & (rest - 1));
      passed[at >>> 5] |= 1 << (at & 31);
    }
    count += countOnes(marks);
  }
  return continued;
}
