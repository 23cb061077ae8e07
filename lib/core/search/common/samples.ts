import type { ByteFile } from "../../../contract/io.ts";
import { type Report, silent } from "../../../contract/report.ts";
import { allocate, release } from "../../../memory/allocate.ts";
import { lowestBit } from "../../arrays/bits.ts";
import { sizesToStarts } from "../../arrays/counting.ts";
import { startOf } from "../../arrays/symbols.ts";
import { allocateBits, BitVector, WORDS_PER_BUCKET } from "../../rank/bit-vector.ts";
import { bucketCount, type RowSet } from "../../rank/row-set.ts";
import type { Section, SectionReader } from "../../rank/sections.ts";
import { compactRowSet, readRowSet } from "../../rank/sparse-set.ts";
import { inChunks } from "../../runtime/chunks.ts";
import type { Workspace } from "../../runtime/workspace.ts";
import { damaged } from "../file/index-file.ts";

/** About one position in this many is sampled. */
export const SAMPLE_RATE = 40;
/** From any position, fewer steps back than this lead to a sample. Part of the file format. */
export const MAX_STEPS = 80;
/** Each *stretch* of this many positions has an ISA sample, from which decoding can start. */
export const ISA_SPACING = 256;
/** In place of the ISA sample of a last stretch that has no sampled position. */
const NO_ROW = 2 ** 32 - 1;

/** A row and its position. */
export const SAMPLE_BYTES = 8;

/** A position and its row. */
export interface IsaSample {
  readonly position: number;
  readonly row: number;
}

/** Rows and their positions as they are found: in any order, and some more than once. */
export class SampleList {
  /** Those that are not in the file. */
  private readonly pairs: Uint32Array;
  private readonly file: ByteFile | undefined;
  private words = 0;
  private fileBytes = 0;

  /** It holds `capacity` samples. With a `file` there may be more, and they go there whenever it is full. */
  constructor(capacity: number, file?: ByteFile) {
    this.pairs = allocate(Uint32Array, 2 * capacity);
    this.file = file;
  }

  add(row: number, position: number): void {
    const { pairs, file } = this;
    pairs[this.words++] = row;
    pairs[this.words++] = position;
    if (!file || this.words < pairs.length) return;
    file.write(new Uint8Array(pairs.buffer), this.fileBytes);
    this.fileBytes += pairs.byteLength;
    this.words = 0;
  }

  forEachSample(visit: (row: number, position: number) => void, report: Report = silent): void {
    const total = this.fileBytes + 4 * this.words;
    const visitAll = (pairs: Uint32Array, done: number): void =>
      inChunks(pairs.length, (from, to) => {
        for (let at = from; at < to; at += 2) visit(pairs[at], pairs[at + 1]);
        report("indexing", done + 4 * to, total);
      });
    const read = new Uint32Array(this.file ? this.pairs.length : 0);
    for (let at = 0; at < this.fileBytes; at += read.byteLength) {
      this.file?.read(new Uint8Array(read.buffer), at);
      visitAll(read, at);
    }
    visitAll(this.pairs.subarray(0, this.words), this.fileBytes);
  }

  release(): void {
    release(this.pairs);
  }
}

/** Samples of the suffix array (SA), and of its inverse (ISA). */
export class Samples {
  private constructor(
    /** The sampled rows. */
    readonly rows: RowSet,
    /** The position of each of them, by rank. */
    readonly sa: Uint32Array<ArrayBuffer>,
    /** For each stretch, the row of its first sampled position. */
    private readonly isa: Uint32Array<ArrayBuffer>,
  ) {}

  /** Puts `list`, which is used up, into row order. */
  static of(list: SampleList, rowCount: number, workspace: Workspace): Samples {
    const isa = allocate(Uint32Array, Math.ceil(rowCount / ISA_SPACING)).fill(NO_ROW);
    // For each stretch, where in it the sample lies that `isa` holds so far.
    const offsets = allocate(Uint8Array, isa.length).fill(ISA_SPACING - 1);
    // A counting sort by bucket. The rows of one bucket are then ordered in the cache.
    const ends = allocate(Uint32Array, bucketCount(rowCount));
    list.forEachSample((row, position) => {
      ends[row >>> 8]++;
      const stretch = Math.floor(position / ISA_SPACING);
      if (position % ISA_SPACING > offsets[stretch]) return;
      offsets[stretch] = position % ISA_SPACING;
      isa[stretch] = row;
    }, workspace.stage(0, 0.3).report);
    const sa = allocate(Uint32Array, sizesToStarts(ends, workspace));
    const lows = allocate(Uint8Array, sa.length);
    list.forEachSample((row, position) => {
      const at = ends[row >>> 8]++;
      lows[at] = row;
      sa[at] = position;
    }, workspace.stage(0.3, 1).report);
    list.release();
    const rows = orderBuckets(ends, lows, sa, allocateBits(rowCount));
    release(offsets, ends, lows);
    return new Samples(compactRowSet(rows), sa.subarray(0, rows.size), isa);
  }

  /** Whether a sample is in its right place shows only when it is used. */
  static read(reader: SectionReader, rowCount: number): Samples {
    const rows = readRowSet(reader, rowCount);
    const sa = reader.words(rows.size);
    const isa = reader.words(Math.ceil(rowCount / ISA_SPACING));
    const isInside = (value: number): boolean => value < rowCount;
    const isSound =
      sa.every(isInside) && isa.subarray(0, isa.at(-1) === NO_ROW ? -1 : undefined).every(isInside);
    reader.check(isSound, "a sample is out of place");
    return new Samples(rows, sa, isa);
  }

  /** Replaces each of some sampled rows by its position. The misses in `sa` have a loop of their own, to overlap. */
  toPositions(sampled: Uint32Array): void {
    const { rows, sa } = this;
    for (let at = 0; at < sampled.length; at++) sampled[at] = rows.rank(sampled[at]);
    for (let at = 0; at < sampled.length; at++) sampled[at] = sa[sampled[at]];
  }

  /** Only the last stretch, and those beyond it, may have none. */
  isaSample(stretch: number): IsaSample | undefined {
    if (stretch >= this.isa.length || this.isa[stretch] === NO_ROW) return undefined;
    const row = this.isa[stretch];
    const position = this.sa[this.rows.indexOf(row)];
    if (Math.floor(position / ISA_SPACING) !== stretch) throw damaged("a sample is out of place");
    return { position, row };
  }

  sections(): Section[] {
    return [...this.rows.sections(), this.sa, this.isa];
  }
}

/** Sets the bit of each sample's row, and moves `positions` into the order of the rows, one for each. */
function orderBuckets(
  ends: Uint32Array,
  lows: Uint8Array,
  positions: Uint32Array,
  words: Int32Array<ArrayBuffer>,
): BitVector {
  const before = allocate(Uint32Array, ends.length + 1);
  const byLow = new Uint32Array(256);
  inChunks(ends.length, (from, to) => {
    for (let bucket = from; bucket < to; bucket++) {
      const first = bucket * WORDS_PER_BUCKET;
      let usedWords = 0;
      for (let at = startOf(ends, bucket); at < ends[bucket]; at++) {
        const low = lows[at];
        words[first + (low >>> 5)] |= 1 << low;
        usedWords |= 1 << (low >>> 5);
        byLow[low] = positions[at];
      }
      let count = before[bucket];
      for (; usedWords !== 0; usedWords &= usedWords - 1) {
        const word = lowestBit(usedWords);
        for (let bits = words[first + word]; bits !== 0; bits &= bits - 1)
          positions[count++] = byLow[32 * word + lowestBit(bits)];
      }
      before[bucket + 1] = count;
    }
  });
  return new BitVector(before, words);
}
