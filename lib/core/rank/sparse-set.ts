import { allocate, release } from "../../memory/allocate.ts";
import { bitAt, lowestBit, setBit } from "../arrays/bits.ts";
import { viewOf } from "../arrays/symbols.ts";
import { BitVector, WORDS_PER_BUCKET } from "./bit-vector.ts";
import { bucketCount, RowSet } from "./row-set.ts";
import { ascends, type Section, type SectionReader } from "./sections.ts";

/** `findMembers` compares this many low bytes at once. A bucket of samples has 6 or 7. */
const WINDOW = 12;

/** A small set has a filter, with a bit for each member's low bits. Unlike `before`, it stays in the cache. */
const FILTER_BITS = 1 << 15;
const MOST_FILTERED = FILTER_BITS / 32;

/** A set of rows as the low byte of each member, in order. The bucket gives the other bits. */
export class SparseSet extends RowSet {
  private readonly lows: Uint8Array<ArrayBuffer>;
  private readonly view: DataView;
  /** Made when it is first needed: a set that is read is checked only after it is constructed. */
  private filter: Int32Array | undefined;

  constructor(before: Uint32Array<ArrayBuffer>, lows: Uint8Array<ArrayBuffer>) {
    super(before);
    this.lows = lows;
    this.view = viewOf(lows);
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

  findMembers(rows: Uint32Array, count: number, found: Uint32Array): number {
    const likely =
      this.size <= MOST_FILTERED ? this.passFilter(rows, count, found) : this.passWindow(rows, count, found);
    let members = 0;
    for (let at = 0; at < likely; at++) if (this.indexOf(rows[found[at]]) >= 0) found[members++] = found[at];
    return members;
  }

  isConsistent(): boolean {
    const { before, lows } = this;
    for (let bucket = 1; bucket < before.length; bucket++) {
      for (let at = before[bucket - 1] + 1; at < before[bucket]; at++)
        if (lows[at] <= lows[at - 1]) return false;
    }
    return true;
  }

  protected selectInBucket(_bucket: number, index: number): number {
    return this.lows[index];
  }

  sections(): Section[] {
    return [this.before, this.lows];
  }

  /** Lists the rows that may be members, as `findMembers` lists those that are. */
  private passFilter(rows: Uint32Array, count: number, found: Uint32Array): number {
    if (!this.filter) {
      this.filter = new Int32Array(FILTER_BITS / 32);
      for (let index = 0; index < this.size; index++) setBit(this.filter, this.select(index) % FILTER_BITS);
    }
    const { filter } = this;
    let likely = 0;
    for (let at = 0; at < count; at++) {
      found[likely] = at;
      likely += bitAt(filter, rows[at] & (FILTER_BITS - 1));
    }
    return likely;
  }

  /** The same for a set of any size. No branch waits for `lows`. */
  private passWindow(rows: Uint32Array, count: number, found: Uint32Array): number {
    const { before, lows, view, size } = this;
    // These loops only load, and are so short that their misses overlap.
    for (let at = 0; at < count; at++) found[at] = before[rows[at] >>> 8];
    for (let at = 0; at < count; at++) found[at] = lows[Math.min(found[at], size - 1)];
    let likely = 0;
    for (let at = 0; at < count; at++) {
      const row = rows[at];
      const start = before[row >>> 8];
      const end = before[(row >>> 8) + 1];
      if (start === end) continue;
      found[likely] = at;
      likely += end - start <= WINDOW && start + WINDOW <= size ? holdsByte(view, start, row & 255) : 1;
    }
    return likely;
  }
}

/** 1 if one of the `WINDOW` bytes from `start` is `byte`, else 0. */
function holdsByte(view: DataView, start: number, byte: number): number {
  const copies = Math.imul(byte, 0x01010101);
  const zeros =
    zeroBytes(view.getInt32(start, true) ^ copies) |
    zeroBytes(view.getInt32(start + 4, true) ^ copies) |
    zeroBytes(view.getInt32(start + 8, true) ^ copies);
  return (0 - (zeros >>> 7)) >>> 31;
}

/** Not 0 exactly if one of the word's four bytes is 0. */
const zeroBytes = (word: number): number => (word - 0x01010101) & ~word & 0x80808080;

const isSparse = (size: number, buckets: number): boolean => size < buckets * WORDS_PER_BUCKET * 4;

/** The same set in the smaller of the two forms. `bits` may not be used afterwards. */
export function compactRowSet(bits: BitVector): RowSet {
  if (!isSparse(bits.size, bits.before.length - 1)) return bits;
  const sparse = SparseSet.of(bits);
  release(bits.words);
  return sparse;
}

/** Reads and checks what `compactRowSet` made of a set among `rows` rows. */
export function readRowSet(reader: SectionReader, rows: number): RowSet {
  const buckets = bucketCount(rows);
  const before = reader.words(buckets + 1);
  const set = isSparse(before[buckets], buckets)
    ? new SparseSet(before, reader.bytes(before[buckets]))
    : new BitVector(before, reader.bits(buckets * WORDS_PER_BUCKET));
  const isSound = before[0] === 0 && ascends(before) && set.isConsistent() && set.rank(rows) === set.size;
  reader.check(isSound, "a set of rows is out of order");
  return set;
}
