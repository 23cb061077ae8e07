import type { Report } from "../../../contract/report.ts";
import { allocate, release } from "../../../memory/allocate.ts";
import { setBit } from "../../arrays/bits.ts";
import { allocateBits, BitVector, WORDS_PER_BUCKET } from "../../rank/bit-vector.ts";
import type { RowSet } from "../../rank/row-set.ts";
import type { Section, SectionReader } from "../../rank/sections.ts";
import { compactRowSet, readRowSet, SparseSet } from "../../rank/sparse-set.ts";
import { inChunks } from "../../runtime/chunks.ts";
import type { Workspace } from "../../runtime/workspace.ts";
import { damaged } from "../file/index-file.ts";
import type { Steps } from "./steps.ts";

/** About one position in this many is sampled. */
export const SAMPLE_RATE = 40;
/** From any position, fewer steps back than this lead to a sample. Part of the file format. */
export const MAX_STEPS = 80;
/** Each *stretch* of this many positions has an ISA sample, from which decoding can start. */
export const ISA_SPACING = 256;
/** In place of the ISA sample of a last stretch that has no sampled position. */
const NO_ROW = 2 ** 32 - 1;

/** With a hit for this many rows, a bit for each row saves more time than it takes to make. */
const ROWS_PER_HIT = 1 << 10;
const FEWEST_HITS = 1 << 10;
/** Such a bit vector takes at most 128 MiB, and is made in steps of this many buckets. */
const MOST_BUCKETS = 1 << 22;
const BUCKETS_PER_STEP = 1 << 13;

/** A position and its row. */
export interface IsaSample {
  readonly position: number;
  readonly row: number;
}

/** Rows and their positions as they are found: in any order, and some more than once. */
export interface SampleSource {
  forEachChunk(visit: (rows: Uint32Array, positions: Uint32Array) => void, report: Report): void;
  /** Frees its memory, if it has any to speak of. */
  release?(): void;
}

export class SampleList implements SampleSource {
  readonly rows: Uint32Array;
  readonly positions: Uint32Array;
  length = 0;

  constructor(capacity: number) {
    this.rows = allocate(Uint32Array, capacity);
    this.positions = allocate(Uint32Array, capacity);
  }

  add(row: number, position: number): void {
    this.rows[this.length] = row;
    this.positions[this.length++] = position;
  }

  forEachChunk(visit: (rows: Uint32Array, positions: Uint32Array) => void, report: Report): void {
    const { rows, positions } = this;
    inChunks(
      this.length,
      (from, to) => visit(rows.subarray(from, to), positions.subarray(from, to)),
      report,
      "indexing",
    );
  }

  release(): void {
    release(this.rows, this.positions);
  }
}

/** Samples of the suffix array (SA), and of its inverse (ISA). */
export class Samples {
  /** The sampled rows. */
  readonly rows: RowSet;
  /** The position of each of them, by rank. */
  readonly sa: Uint32Array<ArrayBuffer>;
  /** For each stretch, the row of its first sampled position. */
  private readonly isa: Uint32Array<ArrayBuffer>;

  private constructor(rows: RowSet, sa: Uint32Array<ArrayBuffer>, isa: Uint32Array<ArrayBuffer>) {
    this.rows = rows;
    this.sa = sa;
    this.isa = isa;
  }

  /** Puts `list`, which is used up, into row order. */
  static of(list: SampleSource, rowCount: number, workspace: Workspace): Samples {
    const isa = allocate(Uint32Array, Math.ceil(rowCount / ISA_SPACING)).fill(NO_ROW);
    const offsets = allocate(Uint8Array, isa.length).fill(ISA_SPACING - 1);
    const words = allocateBits(rowCount);
    list.forEachChunk((sampled, positions) => {
      keepFirstInStretch(sampled, positions, isa, offsets);
      for (let at = 0; at < sampled.length; at++) setBit(words, sampled[at]);
    }, workspace.stage(0, 0.4).report);
    const rows = BitVector.of(words);
    const sa = allocate(Uint32Array, rows.size);
    list.forEachChunk((sampled, positions) => {
      for (let at = 0; at < sampled.length; at++) sa[rows.rank(sampled[at])] = positions[at];
    }, workspace.stage(0.4, 1).report);
    list.release?.();
    release(offsets);
    return new Samples(compactRowSet(rows), sa, isa);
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

  /** Runs a walk from `hits` rows on these samples, in the form that is quickest for so many. */
  *inFormFor(hits: number, walk: (samples: Samples) => Steps<void>): Steps<void> {
    const { rows } = this;
    const buckets = rows.before.length - 1;
    const areMany = hits >= Math.max(FEWEST_HITS, (buckets * 256) / ROWS_PER_HIT);
    if (!(rows instanceof SparseSet) || !areMany || buckets > MOST_BUCKETS) return yield* walk(this);
    const words = allocate(Int32Array, buckets * WORDS_PER_BUCKET);
    for (let from = 0; from < buckets; from += BUCKETS_PER_STEP) {
      if (from > 0) yield 0;
      rows.expand(words, from, Math.min(buckets, from + BUCKETS_PER_STEP));
    }
    yield* walk(new Samples(new BitVector(rows.before, words), this.sa, this.isa));
    release(words);
  }

  /** Replaces each of some sampled rows by its position. The misses in `sa` have a loop of their own, to overlap. */
  toPositions(sampled: Uint32Array): void {
    const { rows, sa } = this;
    for (let at = 0; at < sampled.length; at++) sampled[at] = rows.rank(sampled[at]);
    for (let at = 0; at < sampled.length; at++) sampled[at] = sa[sampled[at]];
  }

  /** The position of `row` if it is sampled, else −1. */
  private positionOf(row: number): number {
    const index = this.rows.indexOf(row);
    return index < 0 ? -1 : this.sa[index];
  }

  /** Only the last stretch, and those beyond it, may have none. */
  isaSample(stretch: number): IsaSample | undefined {
    if (stretch >= this.isa.length || this.isa[stretch] === NO_ROW) return undefined;
    const row = this.isa[stretch];
    const position = this.positionOf(row);
    if (Math.floor(position / ISA_SPACING) !== stretch) throw damaged("a sample is out of place");
    return { position, row };
  }

  sections(): Section[] {
    return [...this.rows.sections(), this.sa, this.isa];
  }
}

/** `offsets` tells, for each stretch, where in it the sample lies that `isa` holds so far. */
function keepFirstInStretch(
  rows: Uint32Array,
  positions: Uint32Array,
  isa: Uint32Array,
  offsets: Uint8Array,
): void {
  for (let at = 0; at < rows.length; at++) {
    const stretch = Math.floor(positions[at] / ISA_SPACING);
    const offset = positions[at] % ISA_SPACING;
    if (offset <= offsets[stretch]) {
      offsets[stretch] = offset;
      isa[stretch] = rows[at];
    }
  }
}
