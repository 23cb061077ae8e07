import { QuadVectors, startsOf } from "./quad-vectors.ts";
import type { RankedColumn } from "./ranked-column.ts";
import type { Section, SectionReader } from "./sections.ts";
import { ALPHABET_SIZE, digitsByNode, FIRST_NODE, isTree, NO_CHILD } from "./tree-shape.ts";

/** The last column of a transform. It is 16 bits wide only when it holds the symbol 256. */
export type Column = Uint8Array<ArrayBuffer> | Uint16Array<ArrayBuffer>;

/** This many rows go down the tree together. */
const LANES = 256;

/**
 * The last column with rank, as a Huffman-shaped wavelet tree of degree four. A node holds, for
 * each symbol below it, the digit of the child that the symbol belongs to. An operation takes one
 * rank for each level above its symbol.
 */
export class WaveletTree implements RankedColumn {
  readonly length: number;
  /** For each symbol, the number of smaller ones in the column. */
  private readonly C: Uint32Array;
  private readonly shape: Uint32Array<ArrayBuffer>;
  private readonly nodes: QuadVectors;
  private readonly digits: Uint8Array;
  /** For each lane, the entry of `shape` that it has reached; and the lanes that are still at a node. */
  private readonly reached = new Uint16Array(LANES);
  private readonly descending = new Uint16Array(LANES);
  /** Takes the loads that only fill the cache, so that the compiler keeps them. */
  private readonly touched = new Int32Array(1);

  constructor(shape: Uint32Array<ArrayBuffer>, nodes: QuadVectors) {
    this.length = nodes.lengths[0];
    this.shape = shape;
    this.nodes = nodes;
    this.digits = digitsByNode(shape);
    const counts = new Uint32Array(ALPHABET_SIZE);
    for (const [entry, child] of shape.entries()) {
      if (child < NO_CHILD) counts[child] = childLength(nodes, entry);
    }
    this.C = Uint32Array.from(startsOf(counts));
  }

  /** Reads a tree, and checks all of it. So its LF mapping is a permutation, whatever the file holds. */
  static read(reader: SectionReader): WaveletTree {
    const shape = reader.words();
    reader.check(isTree(shape), "its symbols do not form a tree");
    const lengths = reader.words(shape.length / 4);
    const nodes = new QuadVectors(lengths, reader);
    const fits = (child: number, entry: number): boolean =>
      child < NO_CHILD ||
      childLength(nodes, entry) === (child === NO_CHILD ? 0 : lengths[child - FIRST_NODE]);
    const isSound = lengths.every((_, node) => nodes.hasRightCounts(node)) && shape.every(fits);
    reader.check(isSound, "its counts of symbols do not add up");
    return new WaveletTree(shape, nodes);
  }

  lf(rows: Uint32Array, symbols: Uint16Array, count: number): void {
    const { C, reached } = this;
    for (let first = 0; first < count; first += LANES) {
      const lanes = Math.min(LANES, count - first);
      this.descend(rows, symbols, first, lanes, false);
      for (let lane = 0; lane < lanes; lane++) {
        symbols[first + lane] = reached[lane];
        rows[first + lane] += C[reached[lane]];
      }
    }
  }

  backwardStep(rows: Uint32Array, symbols: Uint16Array, count: number): void {
    const { C, reached } = this;
    for (let first = 0; first < count; first += LANES) {
      const lanes = Math.min(LANES, count - first);
      this.descend(rows, symbols, first, lanes, true);
      for (let lane = 0; lane < lanes; lane++) {
        const symbol = symbols[first + lane];
        // The descent for a symbol that does not occur ends at another leaf.
        rows[first + lane] = C[symbol] + (reached[lane] === symbol ? rows[first + lane] : 0);
      }
    }
  }

  sections(): Section[] {
    return [this.shape, ...this.nodes.sections()];
  }

  /**
   * Takes `lanes` rows, from `first` on, down to a leaf: that of their symbol if `bySymbol`, or else that of
   * the symbol in the row. Leaves each one's rank there in `rows`, and the leaf in `reached`. All go down
   * one level before any goes further, so that their cache misses overlap.
   */
  private descend(
    rows: Uint32Array,
    symbols: Uint16Array,
    first: number,
    lanes: number,
    bySymbol: boolean,
  ): void {
    const { nodes, shape, digits, reached, descending } = this;
    for (let lane = 0; lane < lanes; lane++) {
      descending[lane] = lane;
      reached[lane] = FIRST_NODE;
    }
    for (let left = lanes; left > 0; ) {
      this.prefetch(rows, first, left);
      let kept = 0;
      for (let at = 0; at < left; at++) {
        const lane = descending[at];
        const node = reached[lane] - FIRST_NODE;
        const row = rows[first + lane];
        const digit = bySymbol
          ? digits[node * ALPHABET_SIZE + symbols[first + lane]]
          : nodes.digit(node, row);
        const child = shape[node * 4 + digit];
        rows[first + lane] = nodes.rank(node, digit, row);
        reached[lane] = child;
        // Keeps the lane if its child is a node, without a branch that nothing could predict.
        descending[kept] = lane;
        kept += (NO_CHILD - child) >>> 31;
      }
      left = kept;
    }
  }

  private prefetch(rows: Uint32Array, first: number, count: number): void {
    const { nodes, reached, descending } = this;
    let touched = 0;
    for (let at = 0; at < count; at++) {
      const lane = descending[at];
      touched ^= nodes.touch(reached[lane] - FIRST_NODE, rows[first + lane]);
    }
    this.touched[0] = touched;
  }
}

/** How many symbols lie below the child that `entry` of the shape names. */
function childLength(nodes: QuadVectors, entry: number): number {
  return nodes.rank(entry >>> 2, entry & 3, nodes.lengths[entry >>> 2]);
}
