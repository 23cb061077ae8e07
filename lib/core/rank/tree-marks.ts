// Reads, from start to end, which rows of a wavelet tree's column hold one symbol.

import { countOnes } from "../runtime/portable.ts";
import { marksOf, pairOf } from "./quad-vectors.kernel.ts";
import type { QuadVectors } from "./quad-vectors.ts";
import { ALPHABET_SIZE, FIRST_NODE } from "./wavelet-tree.kernel.ts";

/** The rows of one node that hold a symbol, which must occur. */
export class SymbolMarks {
  private readonly blocks: Int32Array;
  private readonly first: number;
  private readonly digit: number;
  private readonly child: SymbolMarks | undefined;
  private read = 0;

  /** `digits` is the tree's `digitsByNode`. */
  constructor(shape: Uint32Array, nodes: QuadVectors, digits: Uint8Array, symbol: number, node = 0) {
    this.blocks = nodes.blocks;
    this.first = nodes.blockStarts[node];
    this.digit = digits[node * ALPHABET_SIZE + symbol];
    const child = shape[4 * node + this.digit] - FIRST_NODE;
    this.child = child < 0 ? undefined : new SymbolMarks(shape, nodes, digits, symbol, child);
  }

  /** A bit for each of the next `count` rows, which are at most 32. */
  take(count: number): number {
    if (count === 0) return 0;
    const { blocks, first, digit, child, read } = this;
    const shift = read & 31;
    this.read += count;
    let marks = marksOf(blocks, first + pairOf(read), digit) >> shift;
    if (shift + count > 32)
      marks =
        (marks & ~(-1 << (32 - shift))) | (marksOf(blocks, first + pairOf(read + 32), digit) << (32 - shift));
    marks &= lowBits(count);
    if (!child) return marks;
    // The child has a bit for each mark. A common symbol shares its node only with rare ones, so few are 0.
    const ones = countOnes(marks);
    let others = ~child.take(ones) & lowBits(ones);
    for (let rest = marks; others !== 0; rest &= rest - 1, others >>>= 1)
      if (others & 1) marks ^= rest & -rest;
    return marks;
  }
}

const lowBits = (count: number): number => (count === 32 ? -1 : ~(-1 << count));
