import { allocate, release } from "../../memory/allocate.ts";
import { lowestBit } from "../arrays/bits.ts";
import type { IndexFileReader, Section } from "../search/index-file.ts";
import { BitVector, WORDS_PER_BUCKET } from "./bit-vector.ts";
import { bucketCount, RowSet } from "./row-set.ts";

/** A set of rows as the low byte of each member, in order. The bucket gives the other bits. */
export class SparseSet extends RowSet {
  private readonly lows: Uint8Array<ArrayBuffer>;

  constructor(before: Uint32Array<ArrayBuffer>, lows: Uint8Array<ArrayBuffer>) {
    super(before);
    this.lows = lows;
  }

  static of({ before, words, size }: BitVector): SparseSet {
    const lows = allocate(Uint8Array, size);
    let count = 0;
    for (let at = 0; at < words.length; at++) {
      for (let word = words[at]; word !== 0; word &= word - 1) {
        lows[count++] = (at & 7) * 32 + lowestBit(word);
      }
    }
    return new SparseSet(before, lows);
  }

  rank(row: number): number {
    let from = this.before[row >>> 8];
    let to = this.before[(row >>> 8) + 1];
    while (from < to) {
      const middle = from + ((to - from) >>> 1);
      if (this.lows[middle] < (row & 255)) from = middle + 1;
      else to = middle;
    }
    return from;
  }

  indexOf(row: number): number {
    const index = this.rank(row);
    return index < this.before[(row >>> 8) + 1] && this.lows[index] === (row & 255) ? index : -1;
  }

  protected selectInBucket(_bucket: number, index: number): number {
    return this.lows[index];
  }

  sections(): Section[] {
    return [this.before, this.lows];
  }
}

const isSparse = (size: number, buckets: number): boolean => size < buckets * WORDS_PER_BUCKET * 4;

/** The same set in the smaller of the two forms. `bits` may not be used afterwards. */
export function compactRowSet(bits: BitVector): RowSet {
  if (!isSparse(bits.size, bits.before.length - 1)) return bits;
  const sparse = SparseSet.of(bits);
  release(bits.words);
  return sparse;
}

/** Reads what `compactRowSet` made of a set among `rows` rows. */
export function readRowSet(reader: IndexFileReader, rows: number): RowSet {
  const buckets = bucketCount(rows);
  const before = reader.words(buckets + 1);
  return isSparse(before[buckets], buckets)
    ? new SparseSet(before, reader.bytes(before[buckets]))
    : new BitVector(before, reader.bits(buckets * WORDS_PER_BUCKET));
}
