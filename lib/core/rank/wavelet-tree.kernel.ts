/**
 * Ranks in a wavelet tree, for many rows at once.
 *
 * All *lanes* go down one level before any goes further, and each level's blocks are read once beforehand,
 * so that the cache misses overlap. A lane leaves the list at a leaf, without a branch that nothing could
 * predict: it is always written, and the list's end moves on only if its child is a node.
 */
import { type Bytes, type Ints, type int, least, scratch, type Words } from "../runtime/portable.ts";
import {
  BLOCK_WORDS,
  blockOf,
  countBeforeBlock,
  countsBeforePairs,
  digitAt,
  rankInBlock,
} from "./quad-vectors.kernel.ts";

/** The 256 bytes, and a terminator for collections that use them all. */
export const ALPHABET_SIZE: int = 257;
/** A child is a symbol, or this, or `FIRST_NODE` + the number of a node. */
export const NO_CHILD: int = 257;
export const FIRST_NODE: int = 258;

export interface TreeArrays {
  /** Those of its `QuadVectors`. */
  blocks: Ints;
  totals: Words;
  /** Entry 4 × node + digit is a child. */
  shape: Words;
  /** Entry `ALPHABET_SIZE` × node + symbol is the digit that leads towards that symbol. */
  digits: Bytes;
  /** These three go by child. C is 0 for a node, and where a node's arrays start is 0 for a leaf. */
  C: Words;
  blockStarts: Ints;
  totalStarts: Ints;
}

const LANES: int = 128;
// For each lane that is at a node: its index in the arguments, that node, and the block of each of its rows.
const laneIndexes = /* @__PURE__ */ scratch(LANES);
const laneNodes = /* @__PURE__ */ scratch(LANES);
const laneBlocks = /* @__PURE__ */ scratch(2 * LANES + 1);

/** `WaveletTree.lf`. */
export function lfInTree(tree: TreeArrays, rows: Words, symbols: Words, count: int): void {
  for (let first = 0; first < count; first += LANES) {
    let left = least(LANES, count - first);
    for (let lane = 0; lane < left; lane++) {
      laneIndexes[lane] = first + lane;
      laneNodes[lane] = FIRST_NODE;
      laneBlocks[lane] = blockOf(rows[first + lane]);
    }
    while (left > 0) {
      prefetch(tree.blocks, left, 1);
      left = descendRows(tree, rows, symbols, left);
    }
  }
}

/** `WaveletTree.backwardStep`. */
export function backwardStepInTree(tree: TreeArrays, ranges: Words, symbols: Words, count: int): void {
  const C = tree.C;
  for (let index = 0; index < count; ) {
    let left = 0;
    for (; index < count && left < LANES; index++) {
      const smaller = C[symbols[index]];
      if (smaller === C[symbols[index] + 1]) {
        // The symbol does not occur, and has no leaf.
        ranges[2 * index] = smaller;
        ranges[2 * index + 1] = smaller;
        continue;
      }
      laneIndexes[left] = index;
      laneNodes[left] = FIRST_NODE;
      laneBlocks[2 * left] = blockOf(ranges[2 * index]);
      laneBlocks[2 * left + 1] = blockOf(ranges[2 * index + 1]);
      left++;
    }
    while (left > 0) {
      prefetch(tree.blocks, 2 * left, 2);
      left = descendRanges(tree, ranges, symbols, left);
    }
  }
}

/**
 * Reads the start of each lane's first block, and the end of its last. Most ranges are so short that those are
 * all their cache lines. The result is stored only so that the loads are kept.
 */
function prefetch(blocks: Ints, count: int, perLane: int): void {
  const wanted = laneBlocks;
  let touched = 0;
  for (let at = 0; at < count; at += perLane)
    touched ^= blocks[wanted[at]] ^ blocks[wanted[at + perLane - 1] + BLOCK_WORDS - 1];
  wanted[2 * LANES] = touched;
}

/** Takes `count` lanes one level down, each by the digit in its row. Returns how many are still at a node. */
function descendRows(tree: TreeArrays, rows: Words, symbols: Words, count: int): int {
  const blocks = tree.blocks;
  let kept = 0;
  for (let lane = 0; lane < count; lane++) {
    const index = laneIndexes[lane];
    const node = laneNodes[lane];
    const row = rows[index];
    const block = laneBlocks[lane];
    const digit = digitAt(blocks, block, row);
    const child = tree.shape[(node - FIRST_NODE) * 4 + digit];
    const rank =
      countBefore(tree, node, block, digit, row) +
      rankInBlock(blocks, block, digit, row, countsBeforePairs(blocks, block, digit));
    rows[index] = tree.C[child] + rank;
    symbols[index] = child;
    laneIndexes[kept] = index;
    laneNodes[kept] = child;
    laneBlocks[kept] = tree.blockStarts[child] + blockOf(rank);
    kept += (NO_CHILD - child) >>> 31;
  }
  return kept;
}

/** The same for ranges, each by the digit that leads towards its symbol. */
function descendRanges(tree: TreeArrays, ranges: Words, symbols: Words, count: int): int {
  const blocks = tree.blocks;
  let kept = 0;
  for (let lane = 0; lane < count; lane++) {
    const index = laneIndexes[lane];
    const node = laneNodes[lane];
    const digit = tree.digits[(node - FIRST_NODE) * ALPHABET_SIZE + symbols[index]];
    const child = tree.shape[(node - FIRST_NODE) * 4 + digit];
    const from = ranges[2 * index];
    const to = ranges[2 * index + 1];
    let block = laneBlocks[2 * lane];
    let before = countBefore(tree, node, block, digit, from);
    let counts = countsBeforePairs(blocks, block, digit);
    const low = before + rankInBlock(blocks, block, digit, from, counts);
    if (laneBlocks[2 * lane + 1] !== block) {
      block = laneBlocks[2 * lane + 1];
      before = countBefore(tree, node, block, digit, to);
      counts = countsBeforePairs(blocks, block, digit);
    }
    const high = before + rankInBlock(blocks, block, digit, to, counts);
    const smaller = tree.C[child];
    const start = tree.blockStarts[child];
    ranges[2 * index] = smaller + low;
    ranges[2 * index + 1] = smaller + high;
    laneIndexes[kept] = index;
    laneNodes[kept] = child;
    laneBlocks[2 * kept] = start + blockOf(low);
    laneBlocks[2 * kept + 1] = start + blockOf(high);
    kept += (NO_CHILD - child) >>> 31;
  }
  return kept;
}

/** How often `digit` occurs in a node before `block`, which holds `row`. */
function countBefore(tree: TreeArrays, node: int, block: int, digit: int, row: int): int {
  const beforeGroup = tree.totals[tree.totalStarts[node] + (row >>> 16) * 4 + digit];
  return beforeGroup + countBeforeBlock(tree.blocks, block, digit);
}
