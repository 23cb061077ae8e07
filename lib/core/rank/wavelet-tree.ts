import type { Report } from "../../contract/report.ts";
import type { Kernels } from "../runtime/instance.ts";
import { Workspace } from "../runtime/workspace.ts";
import { QuadVectors, startsOf } from "./quad-vectors.ts";
import type { Section, SectionReader } from "./sections.ts";
import { SymbolMarks } from "./tree-marks.ts";
import { columnOf } from "./tree-reader.ts";
import { countRunsInTree } from "./tree-runs.ts";
import { digitsByNode, isTree } from "./tree-shape.ts";
import { ALPHABET_SIZE, FIRST_NODE, NO_CHILD, type TreeArrays } from "./wavelet-tree.kernel.ts";

/** The last column of a transform. It is 16 bits wide only when it holds the symbol 256. */
export type Column = Uint8Array<ArrayBuffer> | Uint16Array<ArrayBuffer>;

/** A kernel takes this many rows, or ranges, in a call. */
const BATCH = 1024;

/** A call into WebAssembly costs more than it saves on fewer ranks than this. */
const FEWEST_RANKS = 32;
/** Copying this many bytes of a tree takes about the time that WebAssembly saves on one rank. */
const BYTES_PER_RANK = 256;
/** Starting a heap costs about as much as copying this many bytes. */
const LEAST_COPY_BYTES = 1 << 20;
/** A larger tree is never copied. Its ranks wait for memory more than for JavaScript. */
const MOST_COPY_BYTES = 1 << 27;
/** Room in a heap for all but the blocks and totals, or for one group of blocks. */
const TABLE_BYTES = 1 << 16;

/** A tree's arrays, the kernels that can reach them, and room there for a call's arguments. */
interface Ranker {
  readonly arrays: TreeArrays;
  readonly kernels: Kernels;
  readonly rows: Uint32Array;
  readonly symbols: Uint32Array;
}

/**
 * The last column with rank, as a Huffman-shaped wavelet tree of degree four. A node holds, for
 * each symbol below it, the digit of the child that the symbol belongs to. An operation takes one
 * rank for each level above its symbol. A rank waits for memory, so the operations take many rows, in place,
 * and overlap their cache misses. A few hundred are enough for full speed.
 *
 * Below, C[c] is the number of symbols less than c, and rank(c, row) the number of c's before `row`.
 *
 * The tree lies in ordinary memory, which can be freed at once, as a WebAssembly memory cannot. When a
 * tree that was read has lost, by ranks in JavaScript, the time that a copy takes, it makes one in a heap,
 * and uses that until the collector wants it back. A tree that is being built must keep to its job's memory.
 */
export class WaveletTree {
  readonly length: number;
  private readonly shape: Uint32Array<ArrayBuffer>;
  private readonly nodes: QuadVectors;
  private readonly own: Ranker;
  private readonly mayCopy: boolean;
  private copy: WeakRef<Ranker> | undefined;
  private ranksSinceCopy = 0;
  private runs: number | undefined;

  /** Without `runs`, they are counted when they are first asked for. */
  constructor(
    shape: Uint32Array<ArrayBuffer>,
    nodes: QuadVectors,
    { runs, mayCopy = false }: { runs?: number; mayCopy?: boolean },
  ) {
    this.runs = runs;
    this.mayCopy = mayCopy;
    this.length = nodes.lengths[0];
    this.shape = shape;
    this.nodes = nodes;
    this.own = rankerIn(new Workspace(), arraysOf(shape, nodes));
  }

  /** Reads a tree, and checks all of it. So its LF mapping is a permutation, whatever the file holds. */
  static read(reader: SectionReader): WaveletTree {
    const shape = reader.words();
    reader.check(isTree(shape), "its symbols do not form a tree");
    const lengths = reader.words(shape.length / 4);
    const nodes = new QuadVectors(lengths, reader);
    const fits = (child: number, entry: number): boolean =>
      child < NO_CHILD ||
      nodes.count(entry >>> 2, entry & 3) === (child === NO_CHILD ? 0 : lengths[child - FIRST_NODE]);
    const heapBytes = nodes.blocks.byteLength < LEAST_COPY_BYTES ? 0 : TABLE_BYTES;
    const isSound =
      new Workspace().withHeap(heapBytes, (heap) => nodes.hasRightCounts(heap)) && shape.every(fits);
    reader.check(isSound, "its counts of symbols do not add up");
    return new WaveletTree(shape, nodes, { mayCopy: true });
  }

  /**
   * The LF mapping. For each i below `count`, `symbols[i]` becomes the symbol c that ends `rows[i]`,
   * and `rows[i]` becomes C[c] + rank(c, rows[i]): the row of the rotation that starts one symbol earlier.
   */
  lf(rows: Uint32Array, symbols: Uint16Array, count: number): void {
    const ranker = this.rankerFor(count);
    for (let first = 0; first < count; first += BATCH) {
      const batch = Math.min(BATCH, count - first);
      ranker.rows.set(rows.subarray(first, first + batch));
      ranker.kernels.lfInTree(ranker.arrays, ranker.rows, ranker.symbols, batch);
      rows.set(ranker.rows.subarray(0, batch), first);
      symbols.set(ranker.symbols.subarray(0, batch), first);
    }
  }

  /** As `Searchable.backwardStep`. */
  backwardStep(ranges: Uint32Array, symbols: Uint16Array, count: number): void {
    const ranker = this.rankerFor(2 * count);
    for (let first = 0; first < count; first += BATCH) {
      const batch = Math.min(BATCH, count - first);
      ranker.rows.set(ranges.subarray(2 * first, 2 * (first + batch)));
      ranker.symbols.set(symbols.subarray(first, first + batch));
      ranker.kernels.backwardStepInTree(ranker.arrays, ranker.rows, ranker.symbols, batch);
      ranges.set(ranker.rows.subarray(0, 2 * batch), 2 * first);
    }
  }

  marksOf(symbol: number): SymbolMarks {
    return new SymbolMarks(this.shape, this.nodes, this.own.arrays.digits, symbol);
  }

  countRuns(): number {
    this.runs ??= countRunsInTree(this.shape, this.nodes);
    return this.runs;
  }

  /** The column, if its symbols are all bytes. */
  toBytes(report: Report): Uint8Array<ArrayBuffer> {
    return columnOf(this.shape, this.nodes, report);
  }

  sections(): Section[] {
    return [this.shape, ...this.nodes.sections()];
  }

  private rankerFor(ranks: number): Ranker {
    if (!this.mayCopy || ranks < FEWEST_RANKS) return this.own;
    const known = this.copy?.deref();
    if (known) return known;
    const { blocks, totals } = this.own.arrays;
    const bytes = blocks.byteLength + totals.byteLength + TABLE_BYTES;
    this.ranksSinceCopy += ranks;
    const isWorthIt = this.ranksSinceCopy * BYTES_PER_RANK > Math.max(bytes, LEAST_COPY_BYTES);
    if (!isWorthIt || bytes > MOST_COPY_BYTES) return this.own;
    this.ranksSinceCopy = 0;
    // The heap is never closed. Where there is none to be had, nothing is copied.
    const copy = rankerIn(new Workspace().openHeap(bytes), this.own.arrays);
    this.copy = new WeakRef(copy);
    return copy;
  }
}

function rankerIn(workspace: Workspace, arrays: TreeArrays): Ranker {
  const entries = Object.entries(arrays).map(([name, array]) => [name, workspace.copyIn(array)]);
  return {
    arrays: Object.fromEntries(entries),
    kernels: workspace.kernels,
    rows: workspace.allocate(Uint32Array, 2 * BATCH),
    symbols: workspace.allocate(Uint32Array, BATCH),
  };
}

function arraysOf(shape: Uint32Array, nodes: QuadVectors): TreeArrays {
  const counts = new Uint32Array(ALPHABET_SIZE);
  for (const [entry, child] of shape.entries()) {
    if (child < NO_CHILD) counts[child] = nodes.count(entry >>> 2, entry & 3);
  }
  const children = FIRST_NODE + nodes.blockStarts.length;
  const C = new Uint32Array(children);
  const [blockStarts, totalStarts] = [new Int32Array(children), new Int32Array(children)];
  C.set(startsOf(counts));
  blockStarts.set(nodes.blockStarts, FIRST_NODE);
  totalStarts.set(nodes.totalStarts, FIRST_NODE);
  const { blocks, totals } = nodes;
  return { blocks, totals, shape, digits: digitsByNode(shape), C, blockStarts, totalStarts };
}
