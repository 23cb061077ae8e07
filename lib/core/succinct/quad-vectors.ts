import { countOnes } from "../arrays/bits.ts";
import type { Section } from "../search/index-file.ts";

/** Two words of counts, then four pairs of words: the low bits and the high bits of 32 digits. */
const BLOCK_WORDS = 10;
const BLOCKS_PER_GROUP = 512;

const blockWords = (length: number): number => ((length >>> 7) + 1) * BLOCK_WORDS;
const totalWords = (length: number): number => ((length >>> 16) + 1) * 4;

/**
 * Strings of the digits 0 to 3 with rank, in 2.5 bits a digit. A block of 128 digits lies beside its
 * 16-bit counts, so a rank reads 40 adjacent bytes and a table that stays in the cache. All strings
 * share one array, so that `prefetch` is one short loop.
 */
export class QuadVectors {
  readonly lengths: Uint32Array<ArrayBuffer>;
  /** A block starts with how often each digit occurs before it in its group of 65,536 digits. */
  private readonly blocks: Uint32Array<ArrayBuffer>;
  /** For each group, how often each digit occurs before it in its string. */
  private readonly totals: Uint32Array<ArrayBuffer>;
  private readonly blockStarts: Uint32Array;
  private readonly totalStarts: Uint32Array;

  /** Strings of the given lengths. `words` supplies first the blocks, then the totals. */
  constructor(lengths: Uint32Array<ArrayBuffer>, words: (count: number) => Uint32Array<ArrayBuffer>) {
    this.lengths = lengths;
    this.blockStarts = startsOf(lengths.map(blockWords));
    this.totalStarts = startsOf(lengths.map(totalWords));
    this.blocks = words(this.blockStarts[lengths.length]);
    this.totals = words(this.totalStarts[lengths.length]);
  }

  /** Makes `vector`, which is still all 0, the string of `digitOf[symbol]` for each of `symbols`. */
  fill(vector: number, symbols: Uint8Array | Uint16Array, digitOf: Uint8Array): void {
    const blocks = this.blocks.subarray(this.blockStarts[vector], this.blockStarts[vector + 1]);
    const spread = Int32Array.from(digitOf, (digit) => (digit & 1) | ((digit & 2) << 15));
    packDigits(symbols, spread, blocks);
    countDigits(blocks, this.totals.subarray(this.totalStarts[vector], this.totalStarts[vector + 1]));
  }

  /** Where the block lies that holds digit `index`. */
  blockOf(vector: number, index: number): number {
    return this.blockStarts[vector] + (index >>> 7) * BLOCK_WORDS;
  }

  /** Brings blocks into the cache, with their loads overlapping. `addresses` is overwritten. */
  prefetch(addresses: Uint32Array, count: number): void {
    const { blocks } = this;
    for (let at = 0; at < count; at++) {
      addresses[at] = blocks[addresses[at]] ^ blocks[addresses[at] + BLOCK_WORDS - 1];
    }
  }

  digit(vector: number, index: number): number {
    const pair = this.blockStarts[vector] + pairOf(index);
    const bit = index & 31;
    return ((this.blocks[pair] >>> bit) & 1) | (((this.blocks[pair + 1] >>> bit) & 1) << 1);
  }

  /** How often `digit` occurs before `index`, which may be the length. */
  rank(vector: number, digit: number, index: number): number {
    const { blocks } = this;
    const block = this.blockOf(vector, index);
    const last = this.blockStarts[vector] + pairOf(index);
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
}

/** Where items of these sizes start when laid end to end. One more entry holds their sum. */
export function startsOf(sizes: Uint32Array): Uint32Array {
  const starts = new Uint32Array(sizes.length + 1);
  for (let item = 0; item < sizes.length; item++) starts[item + 1] = starts[item] + sizes[item];
  return starts;
}

/** Where the pair of words lies that holds digit `index`, from the start of its string. */
function pairOf(index: number): number {
  return (index >>> 7) * BLOCK_WORDS + 2 + ((index >>> 4) & 6);
}

/** `spread` has a symbol's low bit at 0 and its high bit at 16, so one word gathers 16 digits. */
function packDigits(symbols: Uint8Array | Uint16Array, spread: Int32Array, blocks: Uint32Array): void {
  const whole = symbols.length - (symbols.length % 32);
  for (let at = 0; at < whole; at += 32) {
    let first = 0;
    let second = 0;
    for (let bit = 0; bit < 16; bit++) {
      first |= spread[symbols[at + bit]] << bit;
      second |= spread[symbols[at + bit + 16]] << bit;
    }
    const pair = pairOf(at);
    blocks[pair] = (first & 0xffff) | (second << 16);
    blocks[pair + 1] = (first >>> 16) | (second & ~0xffff);
  }
  for (let at = whole; at < symbols.length; at++) {
    const bits = spread[symbols[at]];
    blocks[pairOf(at)] |= (bits & 1) << (at & 31);
    blocks[pairOf(at) + 1] |= (bits >>> 16) << (at & 31);
  }
}

function countDigits(blocks: Uint32Array, totals: Uint32Array): void {
  const groupWords = BLOCKS_PER_GROUP * BLOCK_WORDS;
  for (let group = 0; group * 4 < totals.length; group++) {
    const end = Math.min(blocks.length, (group + 1) * groupWords);
    const counts = countGroup(blocks, group * groupWords, end);
    if (end === blocks.length) return;
    for (let digit = 0; digit < 4; digit++) {
      totals[group * 4 + 4 + digit] = totals[group * 4 + digit] + counts[digit];
    }
  }
}

/** Writes the counts of a group's blocks, and returns those of the whole group. */
function countGroup(blocks: Uint32Array, start: number, end: number): number[] {
  let zeros = 0;
  let ones = 0;
  let twos = 0;
  let threes = 0;
  for (let block = start; block < end; block += BLOCK_WORDS) {
    blocks[block] = zeros | (ones << 16);
    blocks[block + 1] = twos | (threes << 16);
    for (let pair = block + 2; pair < block + BLOCK_WORDS; pair += 2) {
      const both = countOnes(blocks[pair] & blocks[pair + 1]);
      const low = countOnes(blocks[pair] | 0);
      const high = countOnes(blocks[pair + 1] | 0);
      zeros += 32 - low - high + both;
      ones += low - both;
      twos += high - both;
      threes += both;
    }
  }
  return [zeros, ones, twos, threes];
}
