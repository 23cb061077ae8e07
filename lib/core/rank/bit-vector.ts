import { allocate } from "../../memory/allocate.ts";
import { bitAt, countOnes, countOnesBelow, lowestBit } from "../arrays/bits.ts";
import { bucketCount, RowSet } from "./row-set.ts";
import type { Section } from "./sections.ts";

export const WORDS_PER_BUCKET = 8;

/** A bit for each of `rows` rows, all 0, to be filled by `setBit` and given to `BitVector.of`. */
export const allocateBits = (rows: number): Int32Array<ArrayBuffer> =>
  allocate(Int32Array, bucketCount(rows) * WORDS_PER_BUCKET);

/** A set of rows as a bit for each row: the smaller form when more than one row in eight is a member. */
export class BitVector extends RowSet {
  readonly words: Int32Array<ArrayBuffer>;

  constructor(before: Uint32Array<ArrayBuffer>, words: Int32Array<ArrayBuffer>) {
    super(before);
    this.words = words;
  }

  static of(words: Int32Array<ArrayBuffer>): BitVector {
    const before = allocate(Uint32Array, words.length / WORDS_PER_BUCKET + 1);
    for (let bucket = 1; bucket < before.length; bucket++) {
      before[bucket] = before[bucket - 1] + countInBucket(words, bucket - 1);
    }
    return new BitVector(before, words);
  }

  rank(row: number): number {
    const last = row >>> 5;
    let ones = countOnesBelow(this.words[last], row);
    for (let at = last & ~7; at < last; at++) ones += countOnes(this.words[at]);
    return this.before[row >>> 8] + ones;
  }

  indexOf(row: number): number {
    return bitAt(this.words, row) === 1 ? this.rank(row) : -1;
  }

  findMembers(rows: Uint32Array, count: number, found: Uint32Array): number {
    let members = 0;
    for (let at = 0; at < count; at++) {
      found[members] = at;
      members += bitAt(this.words, rows[at]);
    }
    return members;
  }

  isConsistent(): boolean {
    const { before, words } = this;
    return before.subarray(1).every((end, bucket) => end - before[bucket] === countInBucket(words, bucket));
  }

  protected selectInBucket(bucket: number, index: number): number {
    const first = bucket * WORDS_PER_BUCKET;
    let skip = index - this.before[bucket];
    let at = 0;
    for (; at < WORDS_PER_BUCKET - 1; at++) {
      const ones = countOnes(this.words[first + at]);
      if (ones > skip) break;
      skip -= ones;
    }
    let word = this.words[first + at];
    for (; skip > 0 && word !== 0; skip--) word &= word - 1;
    return at * 32 + lowestBit(word);
  }

  sections(): Section[] {
    return [this.before, this.words];
  }
}

function countInBucket(words: Int32Array, bucket: number): number {
  let ones = 0;
  for (let at = 0; at < WORDS_PER_BUCKET; at++) ones += countOnes(words[bucket * WORDS_PER_BUCKET + at]);
  return ones;
}
