// Builds a wavelet tree in one pass over its column, with no second copy of that.
//
// Each node has a queue of symbols. When that holds a group's worth, the node packs their digits and
// passes each symbol on to its child's queue, all within the cache. So a queue is shorter than a group
// before it receives anything, and never longer than two.

import type { ByteFile } from "../../contract/io.ts";
import { allocate } from "../../memory/allocate.ts";
import { countBytes } from "../arrays/counting.ts";
import { isBytes } from "../arrays/symbols.ts";
import type { Workspace } from "../runtime/workspace.ts";
import { blockWords, GROUP_DIGITS, GROUP_WORDS, QuadVectors, startsOf } from "./quad-vectors.ts";
import { digitsByNode, huffmanShape, nodeLengths } from "./tree-shape.ts";
import { ALPHABET_SIZE, FIRST_NODE } from "./wavelet-tree.kernel.ts";
import { type Column, WaveletTree } from "./wavelet-tree.ts";

/** Room in the heap for all that is not a queue. */
const TABLE_BYTES = 1 << 18;
/** The share of the time after which the symbols are counted. */
const COUNTED = 0.2;

/** How often each symbol occurs. */
export function countSymbols(symbols: Uint8Array | Uint16Array, workspace: Workspace): Uint32Array {
  const counts = new Uint32Array(ALPHABET_SIZE);
  if (isBytes(symbols)) counts.set(countBytes(symbols, workspace));
  else for (let at = 0; at < symbols.length; at++) counts[symbols[at]]++;
  return counts;
}

/** The tree of a column in memory, or in a file. */
export function buildWaveletTree(column: Column | ByteFile, workspace: Workspace): WaveletTree {
  const length = "size" in column ? column.size : column.length;
  const counts = new Uint32Array(ALPHABET_SIZE);
  forEachGroup(column, workspace.stage(0, COUNTED), (group) => {
    for (const [symbol, count] of countSymbols(group, workspace).entries()) counts[symbol] += count;
  });
  const isWide = column instanceof Uint16Array;
  const shape = huffmanShape(counts);
  const lengths = nodeLengths(shape, counts);
  // The tree outlives any heap of the caller.
  const nodes = new QuadVectors(lengths, {
    bits: (count) => allocate(Int32Array, count),
    words: (count) => allocate(Uint32Array, count),
  });
  const queueStarts = startsOf(lengths.map((length) => Math.min(length, 2 * GROUP_DIGITS)));
  const queueLength = queueStarts[lengths.length];
  const isAccelerated = !isWide && length >= workspace.tuning.wasmFrom;
  const runs = workspace.withHeap(isAccelerated ? queueLength + TABLE_BYTES : 0, (inner) => {
    // Symbols of 16 bits stay outside any heap, where the kernels are JavaScript and take them too.
    const symbols = isWide ? allocate(Uint16Array, queueLength) : inner.allocate(Uint8Array, queueLength);
    const queues = new Queues(symbols as Uint8Array, queueStarts, shape, nodes, inner);
    forEachGroup(column, inner.stage(COUNTED, 1), (group) => queues.append(group));
    queues.finish();
    return queues.runs;
  });
  return new WaveletTree(shape, nodes, { runs });
}

/** Each group is valid until the next. */
function forEachGroup(
  column: Column | ByteFile,
  { report }: Workspace,
  visit: (group: Column) => void,
): void {
  const isFile = "size" in column;
  const length = isFile ? column.size : column.length;
  const buffer = new Uint8Array(isFile ? GROUP_DIGITS : 0);
  for (let at = 0; at < length; at += GROUP_DIGITS) {
    const group = isFile ? buffer.subarray(0, length - at) : column.subarray(at, at + GROUP_DIGITS);
    if (isFile) column.read(group as Uint8Array, at);
    visit(group);
    report("indexing", at, length);
  }
}

class Queues {
  /** The number of runs among the symbols so far, and the last of those. */
  runs = 0;
  private last = -1;
  /** The queue of node i lies from `starts[i]` to `ends[i]`. */
  private readonly symbols: Uint8Array;
  private readonly starts: number[];
  private readonly ends: number[];
  private readonly shape: Uint32Array;
  private readonly nodes: QuadVectors;
  private readonly workspace: Workspace;
  /** For each node, how many groups it has packed, and the table that `packDigits` takes. */
  private readonly groups: number[];
  private readonly planes: Int32Array[];
  /** The group that is being packed. */
  private readonly blocks: Int32Array;
  private readonly counts: Int32Array;

  constructor(
    symbols: Uint8Array,
    starts: number[],
    shape: Uint32Array,
    nodes: QuadVectors,
    workspace: Workspace,
  ) {
    this.symbols = symbols;
    this.starts = starts;
    this.ends = starts.slice(0, -1);
    this.shape = shape;
    this.nodes = nodes;
    this.workspace = workspace;
    this.groups = this.ends.map(() => 0);
    const planes = workspace.allocate(Int32Array, this.ends.length * ALPHABET_SIZE);
    for (const [at, digit] of digitsByNode(shape).entries()) planes[at] = (digit & 1) | ((digit & 2) << 15);
    this.planes = this.ends.map((_, node) => planes.subarray(node * ALPHABET_SIZE));
    this.blocks = workspace.allocate(Int32Array, GROUP_WORDS);
    this.counts = workspace.allocate(Int32Array, 4);
  }

  /** Gives the root up to a group of symbols. */
  append(symbols: Column): void {
    const start = this.ends[0];
    this.symbols.set(symbols, start);
    this.ends[0] += symbols.length;
    this.runs += this.workspace.kernels.countRunEnds(this.symbols, start, this.ends[0] - 1);
    if (symbols[0] !== this.last) this.runs++;
    this.last = symbols[symbols.length - 1];
    this.packIfFull(0);
  }

  /** Packs the last group of each node, which may be empty. Parents come before their children. */
  finish(): void {
    for (const [node, start] of this.starts.slice(0, -1).entries()) this.pack(node, this.ends[node] - start);
  }

  private packIfFull(node: number): void {
    if (this.ends[node] - this.starts[node] >= GROUP_DIGITS) this.pack(node, GROUP_DIGITS);
  }

  private pack(node: number, count: number): void {
    const { symbols, ends, blocks, counts } = this;
    const { kernels } = this.workspace;
    const start = this.starts[node];
    const words = Math.min(GROUP_WORDS, blockWords(count));
    blocks.fill(0, 0, words);
    kernels.packDigits(symbols, start, count, this.planes[node], blocks);
    kernels.countDigits(blocks, words, counts);
    this.nodes.setGroup(node, this.groups[node]++, blocks, counts);
    const children = Array.from(this.shape.subarray(4 * node, 4 * node + 4), (child) => child - FIRST_NODE);
    for (const [digit, child] of children.entries()) {
      if (child >= 0) ends[child] = kernels.copyWithDigit(symbols, start, count, blocks, digit, ends[child]);
    }
    symbols.copyWithin(start, start + count, ends[node]);
    ends[node] -= count;
    for (const child of children) if (child >= 0) this.packIfFull(child);
  }
}
