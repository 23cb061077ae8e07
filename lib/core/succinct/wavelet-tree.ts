import type { Report } from "../../contract/report.ts";
import { allocate, release } from "../../memory/allocate.ts";
import { allocateLike } from "../../memory/arrays.ts";
import { countBytes } from "../arrays/counting.ts";
import { isBytes } from "../arrays/symbols.ts";
import { Workspace } from "../runtime/workspace.ts";
import type { IndexFileReader, Section } from "../search/index-file.ts";
import { QuadVectors, startsOf } from "./quad-vectors.ts";
import type { RankedColumn } from "./ranked-column.ts";
import { ALPHABET_SIZE, checkShape, FIRST_NODE, huffmanShape, NO_CHILD, symbolPaths } from "./tree-shape.ts";

/** The last column of a transform. It is 16 bits wide only when it holds the symbol 256. */
export type Column = Uint8Array<ArrayBuffer> | Uint16Array<ArrayBuffer>;

/** The most rows that `lfBatch` takes at once. */
export const BATCH_ROWS = 256;

const DIGITS = [0, 1, 2, 3];

/** How often each symbol occurs. */
export function countSymbols(symbols: Uint8Array | Uint16Array): Uint32Array {
  const counts = new Uint32Array(ALPHABET_SIZE);
  if (isBytes(symbols)) counts.set(countBytes(symbols, new Workspace()));
  else for (let at = 0; at < symbols.length; at++) counts[symbols[at]]++;
  return counts;
}

/**
 * The last column with rank, as a Huffman-shaped wavelet tree of degree four. A node holds, for
 * each symbol below it, the digit of the child that the symbol belongs to.
 */
export class WaveletTree implements RankedColumn {
  readonly length: number;
  private readonly shape: Uint32Array<ArrayBuffer>;
  private readonly nodes: QuadVectors;
  private readonly paths: number[][];
  /** For each symbol, the first row that starts with it. */
  private readonly first: Uint32Array;
  private readonly descending = new Uint16Array(BATCH_ROWS);
  private readonly addresses = new Uint32Array(BATCH_ROWS);

  private constructor(shape: Uint32Array<ArrayBuffer>, nodes: QuadVectors) {
    this.length = nodes.lengths[0];
    this.shape = shape;
    this.nodes = nodes;
    this.paths = symbolPaths(shape);
    this.first = startsOf(Uint32Array.from(this.paths, (path) => this.rank(path, this.length)));
  }

  /** The tree of `column`, which is overwritten. `counts` is `countSymbols(column)`. */
  static of(column: Column, counts: Uint32Array, report: Report): WaveletTree {
    const shape = huffmanShape(counts);
    const paths = symbolPaths(shape);
    const lengths = new Uint32Array(shape.length / 4);
    for (const [symbol, path] of paths.entries()) {
      for (const entry of path) lengths[entry >>> 2] += counts[symbol];
    }
    const nodes = new QuadVectors(lengths, (count) => allocate(Uint32Array, count));
    const spare = allocateLike(column, column.length);
    // A node's symbols, and the same stretch of the other buffer, where its children's will go.
    const stretches: [Column, Column][] = [[column, spare]];
    const total = lengths.reduce((sum, length) => sum + length, 1);
    let done = 0;
    for (const [node, [symbols, target]] of stretches.entries()) {
      const digitOf = Uint8Array.from(paths, (path) => (path.find((entry) => entry >>> 2 === node) ?? 0) & 3);
      nodes.fill(node, symbols, digitOf);
      const bounds = startsOf(Uint32Array.from(DIGITS, (digit) => nodes.rank(node, digit, symbols.length)));
      const inner = DIGITS.filter((digit) => shape[node * 4 + digit] >= FIRST_NODE);
      for (const digit of inner) {
        const [from, to] = bounds.subarray(digit);
        stretches.push([target.subarray(from, to), symbols.subarray(from, to)]);
      }
      if (inner.length > 0) distribute(symbols, digitOf, bounds, target);
      done += symbols.length;
      report(done / total, "indexing");
    }
    release(spare);
    return new WaveletTree(shape, nodes);
  }

  static read(reader: IndexFileReader): WaveletTree {
    const shape = reader.words();
    checkShape(shape);
    const lengths = reader.words(shape.length / 4);
    return new WaveletTree(shape, new QuadVectors(lengths, (count) => reader.words(count)));
  }

  /**
   * The step of backward search: the number of rows that sort before `symbol` followed by the
   * rotation in `row`, which may be the number of rows.
   */
  prepend(symbol: number, row: number): number {
    return this.first[symbol] + this.rank(this.paths[symbol], row);
  }

  backwardStep(rows: Uint32Array, symbols: Uint16Array, count: number): void {
    for (let at = 0; at < count; at++) rows[at] = this.prepend(symbols[at], rows[at]);
  }

  lf(rows: Uint32Array, symbols: Uint16Array, count: number): void {
    for (let at = 0; at < count; at += BATCH_ROWS) {
      this.lfBatch(rows.subarray(at), symbols.subarray(at), Math.min(BATCH_ROWS, count - at));
    }
  }

  /** All rows go down one level before any goes further, so that their cache misses overlap. */
  private lfBatch(rows: Uint32Array, symbols: Uint16Array, count: number): void {
    const { nodes, shape, first, descending, addresses } = this;
    for (let lane = 0; lane < count; lane++) {
      descending[lane] = lane;
      symbols[lane] = FIRST_NODE;
    }
    for (let left = count; left > 0; ) {
      for (let at = 0; at < left; at++) {
        const lane = descending[at];
        addresses[at] = nodes.blockOf(symbols[lane] - FIRST_NODE, rows[lane]);
      }
      nodes.prefetch(addresses, left);
      let kept = 0;
      for (let at = 0; at < left; at++) {
        const lane = descending[at];
        const node = symbols[lane] - FIRST_NODE;
        const digit = nodes.digit(node, rows[lane]);
        const child = shape[node * 4 + digit];
        rows[lane] = nodes.rank(node, digit, rows[lane]);
        symbols[lane] = child;
        // Keeps the lane if its child is a node, without a branch that nothing could predict.
        descending[kept] = lane;
        kept += (NO_CHILD - child) >>> 31;
      }
      left = kept;
    }
    for (let lane = 0; lane < count; lane++) rows[lane] += first[symbols[lane]];
  }

  sections(): Section[] {
    return [this.shape, ...this.nodes.sections()];
  }

  /** How often the symbol at the end of `path` occurs before `row`. */
  private rank(path: number[], row: number): number {
    let rank = path.length === 0 ? 0 : row;
    for (const entry of path) rank = this.nodes.rank(entry >>> 2, entry & 3, rank);
    return rank;
  }
}

/** A stable sort by digit into `target`, where the symbols of digit d start at `next[d]`. */
function distribute(symbols: Column, digitOf: Uint8Array, next: Uint32Array, target: Column): void {
  for (let at = 0; at < symbols.length; at++) {
    const symbol = symbols[at];
    target[next[digitOf[symbol]]++] = symbol;
  }
}
