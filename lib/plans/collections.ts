// The ways to make the eBWT of a collection within a call's limits.

import type { Limits } from "../contract/protocol.ts";
import { type BlockPlan, LEAST_HEAP_BYTES, MAX_HEAP_BYTES, planBlocks } from "./blocks.ts";
import { BUFFERS_BYTES, LEAST_RECORD_BYTES, peakBytesPerSymbol as peak, WORKER_BYTES } from "./bounds.ts";
import { MAX_SIZE_RATIO } from "./limits.ts";
import { MOST_IN_ONE_PIECE } from "./plans.ts";

/** Some of a collection's records. */
export interface Extent {
  letters: number;
  records: number;
}

/** A collection, as far as it has been read. */
export interface CollectionSize {
  /** What came as letters, and how many of those are in memory, and not in a scratch file. */
  plain: Extent;
  heldLetters: number;
  /** The eBWT files, which are in memory. */
  stored: Extent[];
  /** The bytes of names that are in memory, and are not part of a result. */
  heldNames: number;
}

export type CollectionMethod =
  | { name: "append"; old: number; hasHelper: boolean }
  | { name: "whole" }
  | { name: "blocks"; plan: BlockPlan };

export interface CollectionPlan {
  readonly method: CollectionMethod;
  /** All that `memoryLimit` covers. */
  readonly memoryBytes: number;
  /** The part of that which is one WebAssembly memory. */
  readonly heapBytes: number;
}

/** While a collection is read, its letters and names go to scratch files once they pass this share of the limit. */
export const HELD_SHARE = 1 / 4;

/** The most that a rank table takes for each row. */
const TABLE_BYTES_PER_ROW = 3;
/** A record's end, row, length and name's end. */
const BYTES_PER_RECORD = 16;
/** Its row and length once more, and the arrays that find and move its row. */
const APPEND_BYTES_PER_RECORD = 28;
/** With more new letters than this for each old one, ranking them takes longer than sorting all again. */
const MOST_ADDED = 4;
/** Fewer new letters are sorted before a helper has started. */
const HELPER_FROM_LETTERS = 2 ** 20;

export function totalOf(extents: Extent[]): Extent {
  const sum = (key: keyof Extent): number => extents.reduce((total, extent) => total + extent[key], 0);
  return { letters: sum("letters"), records: sum("records") };
}

/** The heap in which `added` is sorted, and then ranked in a table of `old`. The table reuses the sort's pages. */
export function appendHeapBytes(old: Extent, added: Extent): number {
  // Ranking holds the new letters, a bitmap of them, and at worst a copy of one record's root.
  const ranking = TABLE_BYTES_PER_ROW * old.letters + 2.2 * added.letters;
  return Math.max(sortBytes(added), ranking) + APPEND_BYTES_PER_RECORD * (old.records + added.records);
}

/** The plans, the best first. There is none only if a limit that was given is too low. */
export function* plansForCollection(size: CollectionSize, limits: Limits): Generator<CollectionPlan> {
  const { letters } = totalOf([size.plain, ...size.stored]);
  const limit = limitFor(size, limits);
  const whole = wholePlan(size);
  const helped = limits.workers > 1 && size.plain.letters >= HELPER_FROM_LETTERS && appendPlan(size, true);
  // `estimate` promises no more than one piece takes.
  if (helped && helped.memoryBytes <= Math.min(limit, whole.memoryBytes)) yield helped;
  const append = appendPlan(size);
  if (append && append.memoryBytes <= limit) yield append;
  const isWholeBest = whole.memoryBytes <= limit && letters <= MOST_IN_ONE_PIECE.bbwt;
  if (isWholeBest) yield whole;
  if (leastInBlocks(size) > limit) return;

  // Each plan takes half of the memory of the one before it.
  const beside = bytesBesideBlocks(size);
  const most = Math.min(isWholeBest ? whole.memoryBytes / 2 : limit, limit - beside, MAX_HEAP_BYTES);
  for (let heapBytes = most; heapBytes >= LEAST_HEAP_BYTES; heapBytes /= 2) {
    const plan = planBlocks(letters, heapBytes);
    if (plan) yield { method: { name: "blocks", plan }, memoryBytes: beside + plan.memoryBytes, heapBytes };
  }
}

/** The least limit that has a plan. */
export function leastForCollection(size: CollectionSize): number {
  return Math.min(
    appendPlan(size)?.memoryBytes ?? Number.POSITIVE_INFINITY,
    wholePlan(size).memoryBytes,
    leastInBlocks(size),
  );
}

/** The most that a plan in blocks can take for `size` bytes of FASTA or FASTQ. */
export function mostForBlocks(size: number, limits: Limits): number {
  const plain = { letters: size, records: size / LEAST_RECORD_BYTES };
  return Math.max(
    size / MAX_SIZE_RATIO,
    limitFor({ plain, stored: [], heldLetters: HELD_SHARE * limits.memoryBytes, heldNames: 0 }, limits),
  );
}

/** The default limit only steers. It gives way to what must be in memory, and leaves the blocks half of itself. */
function limitFor(size: CollectionSize, { memoryBytes, isMemoryGiven }: Limits): number {
  if (isMemoryGiven) return memoryBytes;
  return Math.max(memoryBytes, leastInBlocks(size), bytesBesideBlocks(size) + memoryBytes / 2);
}

function sortBytes({ letters, records }: Extent): number {
  return peak.ebwt * Math.max(letters, LEAST_RECORD_BYTES * records);
}

function wholePlan({ plain, stored, heldNames }: CollectionSize): CollectionPlan {
  const heapBytes = sortBytes(totalOf([plain, ...stored]));
  return { method: { name: "whole" }, memoryBytes: BUFFERS_BYTES + heldNames + heapBytes, heapBytes };
}

/** Adds all else to the largest eBWT file. A helper sorts that meanwhile, from a copy. */
function appendPlan(size: CollectionSize, hasHelper = false): CollectionPlan | undefined {
  const { plain, stored } = size;
  const old = stored.reduce((best, { letters }, i) => (letters > stored[best].letters ? i : best), 0);
  const others = stored.filter((_, i) => i !== old);
  const added = totalOf([plain, ...others]);
  if (stored.length === 0 || added.letters > MOST_ADDED * stored[old].letters) return undefined;
  const heapBytes = added.records === 0 ? 0 : appendHeapBytes(stored[old], added);
  if (heapBytes > MAX_HEAP_BYTES) return undefined;
  const helperBytes = hasHelper ? WORKER_BYTES + sortBytes(added) : 0;
  return {
    method: { name: "append", old, hasHelper },
    memoryBytes: heldBytes(size) + invertingBytes(others) + 2 * added.letters + heapBytes + helperBytes,
    heapBytes,
  };
}

function heldBytes({ plain, stored, heldLetters, heldNames }: CollectionSize): number {
  const { records } = totalOf([plain, ...stored]);
  return BUFFERS_BYTES + heldLetters + heldNames + totalOf(stored).letters + BYTES_PER_RECORD * records;
}

/** Files are inverted one at a time, and their letters take the place of their columns. */
function invertingBytes(files: Extent[]): number {
  const largest = files.reduce(
    (most, { letters, records }) => Math.max(most, letters, LEAST_RECORD_BYTES * records),
    0,
  );
  return Math.ceil(peak.inverseEbwt * largest);
}

/** What a job holds in memory while it works in blocks. */
export function bytesBesideBlocks(size: CollectionSize): number {
  return heldBytes(size) + invertingBytes(size.stored);
}

function leastInBlocks(size: CollectionSize): number {
  const { letters } = totalOf([size.plain, ...size.stored]);
  return bytesBesideBlocks(size) + Math.ceil(Math.max(LEAST_HEAP_BYTES, letters / MAX_SIZE_RATIO));
}
