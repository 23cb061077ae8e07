import type { Workspace } from "../runtime/workspace.ts";
import { BLOCK_WORDS, blockOf, rankInGroup } from "./quad-vectors.kernel.ts";
import type { Section } from "./sections.ts";

/** A block's counts start again with each group, so that they fit in 16 bits. */
export const GROUP_DIGITS = 1 << 16;
export const GROUP_WORDS = (GROUP_DIGITS / 128) * BLOCK_WORDS;

/** Both leave room for a rank at `length` itself. */
export const blockWords = (length: number): number => ((length >>> 7) + 1) * BLOCK_WORDS;
const totalWords = (length: number): number => ((length >>> 16) + 1) * 4;

/** Where the arrays come from: a file, or an allocator. */
export interface QuadArrays {
  bits(count: number): Int32Array<ArrayBuffer>;
  words(count: number): Uint32Array<ArrayBuffer>;
}

/**
 * Strings of the digits 0 to 3 with rank, in 2.5 bits a digit. A block of 128 digits lies beside its
 * 16-bit counts, so a rank reads 40 adjacent bytes and a table that stays in the cache. All strings
 * share one array, so that one loop serves rows that are in different strings.
 */
export class QuadVectors {
  readonly lengths: Uint32Array<ArrayBuffer>;
  /** A block starts with how often each digit occurs before it in its group. */
  readonly blocks: Int32Array<ArrayBuffer>;
  /** For each group, how often each digit occurs before it in its string. */
  readonly totals: Uint32Array<ArrayBuffer>;
  /** Where each string's part of those two starts. */
  readonly blockStarts: number[];
  readonly totalStarts: number[];

  constructor(lengths: Uint32Array<ArrayBuffer>, arrays: QuadArrays) {
    this.lengths = lengths;
    this.blockStarts = startsOf(lengths.map(blockWords));
    this.totalStarts = startsOf(lengths.map(totalWords));
    this.blocks = arrays.bits(this.blockStarts[lengths.length]);
    this.totals = arrays.words(this.totalStarts[lengths.length]);
  }

  /** Sets a group, after all earlier ones, to `blocks`, in which each digit occurs `counts[digit]` times. */
  setGroup(vector: number, group: number, blocks: Int32Array, counts: Int32Array): void {
    const target = this.blocksOf(vector, group);
    target.set(blocks.subarray(0, target.length));
    const totals = this.totalsOf(vector).subarray(4 * group, 4 * group + 8);
    for (let at = 4; at < totals.length; at++) totals[at] = totals[at - 4] + counts[at - 4];
  }

  /** Whether all counts are those of the digits. Linear. */
  hasRightCounts(workspace: Workspace): boolean {
    const recounted = workspace.allocate(Int32Array, Math.min(GROUP_WORDS, this.blocks.length));
    const counts = workspace.allocate(Int32Array, 4);
    for (let vector = 0; vector < this.lengths.length; vector++) {
      const totals = this.totalsOf(vector);
      counts.fill(0);
      for (let at = 0; at < totals.length; at += 4) {
        if (counts.some((count, digit) => totals[at + digit] !== (totals[at + digit - 4] ?? 0) + count))
          return false;
        const blocks = this.blocksOf(vector, at / 4);
        recounted.set(blocks);
        workspace.kernels.countDigits(recounted, blocks.length, counts);
        for (let block = 0; block < blocks.length; block += BLOCK_WORDS) {
          if (blocks[block] !== recounted[block] || blocks[block + 1] !== recounted[block + 1]) return false;
        }
      }
    }
    return true;
  }

  /** How often `digit` occurs in a whole string. */
  count(vector: number, digit: number): number {
    return this.rank(vector, digit, this.lengths[vector]);
  }

  /** How often it occurs before `index`. */
  rank(vector: number, digit: number, index: number): number {
    const inGroup = rankInGroup(this.blocks, this.blockStarts[vector] + blockOf(index), digit, index);
    return this.totals[this.totalStarts[vector] + (index >>> 16) * 4 + digit] + inGroup;
  }

  sections(): Section[] {
    return [this.lengths, this.blocks, this.totals];
  }

  private blocksOf(vector: number, group: number): Int32Array {
    const start = this.blockStarts[vector] + group * GROUP_WORDS;
    return this.blocks.subarray(start, Math.min(start + GROUP_WORDS, this.blockStarts[vector + 1]));
  }

  private totalsOf(vector: number): Uint32Array {
    return this.totals.subarray(this.totalStarts[vector], this.totalStarts[vector + 1]);
  }
}

/** Where items of these sizes start when laid end to end. One more entry holds their sum, which may pass 2^32. */
export function startsOf(sizes: Uint32Array): number[] {
  const starts = [0];
  for (const size of sizes) starts.push(starts[starts.length - 1] + size);
  return starts;
}
