import { countOnes } from "../arrays/bits.ts";
import { BLOCK_WORDS, countDigits, pairOf } from "./quad-vectors.kernel.ts";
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
  private readonly blocks: Int32Array<ArrayBuffer>;
  /** For each group, how often each digit occurs before it in its string. */
  private readonly totals: Uint32Array<ArrayBuffer>;
  private readonly blockStarts: Uint32Array;
  private readonly totalStarts: Uint32Array;

  constructor(lengths: Uint32Array<ArrayBuffer>, arrays: QuadArrays) {
    const blockStarts = startsOf(lengths.map(blockWords));
    const totalStarts = startsOf(lengths.map(totalWords));
    this.lengths = lengths;
    this.blocks = arrays.bits(blockStarts[lengths.length]);
    this.totals = arrays.words(totalStarts[lengths.length]);
    this.blockStarts = Uint32Array.from(blockStarts);
    this.totalStarts = Uint32Array.from(totalStarts);
  }

  /** Sets a group, after all earlier ones, to `blocks`, in which each digit occurs `counts[digit]` times. */
  setGroup(vector: number, group: number, blocks: Int32Array, counts: Int32Array): void {
    const target = this.blocksOf(vector, group);
    target.set(blocks.subarray(0, target.length));
    const totals = this.totalsOf(vector).subarray(4 * group, 4 * group + 8);
    for (let at = 4; at < totals.length; at++) totals[at] = totals[at - 4] + counts[at - 4];
  }

  /** Whether the counts of a string are those of its digits. Linear in its length. */
  hasRightCounts(vector: number): boolean {
    const totals = this.totalsOf(vector);
    const recounted = new Int32Array(this.blocksOf(vector, 0).length);
    const counts = new Int32Array(4);
    for (let at = 0; at < totals.length; at += 4) {
      if (counts.some((count, digit) => totals[at + digit] !== (totals[at + digit - 4] ?? 0) + count))
        return false;
      const blocks = this.blocksOf(vector, at / 4);
      recounted.set(blocks);
      countDigits(recounted, blocks.length, counts);
      for (let block = 0; block < blocks.length; block += BLOCK_WORDS) {
        if (blocks[block] !== recounted[block] || blocks[block + 1] !== recounted[block + 1]) return false;
      }
    }
    return true;
  }

  /** Reads both ends of the block of digit `index`, to bring it into the cache. The result means nothing. */
  touch(vector: number, index: number): number {
    const block = this.blockStarts[vector] + (index >>> 7) * BLOCK_WORDS;
    return this.blocks[block] ^ this.blocks[block + BLOCK_WORDS - 1];
  }

  digit(vector: number, index: number): number {
    const pair = this.blockStarts[vector] + pairOf(index);
    const bit = index & 31;
    return ((this.blocks[pair] >>> bit) & 1) | (((this.blocks[pair + 1] >>> bit) & 1) << 1);
  }

  /** How often `digit` occurs before `index`, which may be the length. */
  rank(vector: number, digit: number, index: number): number {
    const { blocks } = this;
    const block = this.blockStarts[vector] + (index >>> 7) * BLOCK_WORDS;
    const last = block + 2 + ((index >>> 4) & 6);
    // After these flips, both words of a pair have a one exactly where the digit is.
    const flipLow = (digit & 1) - 1;
    const flipHigh = (digit >>> 1) - 1;
    let count = (blocks[block + (digit >>> 1)] >>> ((digit & 1) << 4)) & 0xffff;
    for (let pair = block + 2; pair < last; pair += 2) {
      count += countOnes((blocks[pair] ^ flipLow) & (blocks[pair + 1] ^ flipHigh));
    }
    count += countOnes((blocks[last] ^ flipLow) & (blocks[last + 1] ^ flipHigh) & ~(-1 << (index & 31)));
    return this.totals[this.totalStarts[vector] + (index >>> 16) * 4 + digit] + count;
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
