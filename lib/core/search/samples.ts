import { allocate, release } from "../../memory/allocate.ts";
import { setBit } from "../arrays/bits.ts";
import { allocateBits, BitVector } from "../succinct/bit-vector.ts";
import type { RowSet } from "../succinct/row-set.ts";
import { compactRowSet, readRowSet } from "../succinct/sparse-set.ts";
import type { IndexFileReader, Section } from "./index-file.ts";

/** About one position in this many is sampled. */
export const SAMPLE_RATE = 40;
/** From any position, fewer steps back than this lead to a sample. Part of the file format. */
export const MAX_STEPS = 80;
/** Each stretch of this many positions has an anchor, from which `extract` can start. */
export const ANCHOR_SPACING = 256;
/** The anchor of a last stretch that has no sample. */
export const NO_ROW = 2 ** 32 - 1;

/** Rows and their positions as they are found: in any order, and some more than once. */
export class SampleList {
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
}

/** The positions of some rows, and the rows of some positions. */
export class Samples {
  private readonly rows: RowSet;
  /** The position of each member of `rows`, by rank. */
  private readonly positions: Uint32Array<ArrayBuffer>;
  /** For each stretch of positions, the row of its first sample. */
  readonly anchors: Uint32Array<ArrayBuffer>;

  private constructor(rows: RowSet, positions: Uint32Array<ArrayBuffer>, anchors: Uint32Array<ArrayBuffer>) {
    this.rows = rows;
    this.positions = positions;
    this.anchors = anchors;
  }

  /** Puts `list`, which is used up, into row order. */
  static of(list: SampleList, rowCount: number): Samples {
    const words = allocateBits(rowCount);
    for (let at = 0; at < list.length; at++) setBit(words, list.rows[at]);
    const rows = BitVector.of(words);
    const positions = allocate(Uint32Array, rows.size);
    for (let at = 0; at < list.length; at++) positions[rows.rank(list.rows[at])] = list.positions[at];
    const anchors = chooseAnchors(list, rowCount);
    release(list.rows, list.positions);
    return new Samples(compactRowSet(rows), positions, anchors);
  }

  static read(reader: IndexFileReader, rowCount: number): Samples {
    const rows = readRowSet(reader, rowCount);
    return new Samples(rows, reader.words(rows.size), reader.words(Math.ceil(rowCount / ANCHOR_SPACING)));
  }

  /** The position of `row` if it is sampled, else −1. */
  positionOf(row: number): number {
    const index = this.rows.indexOf(row);
    return index < 0 ? -1 : this.positions[index];
  }

  sections(): Section[] {
    return [...this.rows.sections(), this.positions, this.anchors];
  }
}

function chooseAnchors({ rows, positions, length }: SampleList, rowCount: number): Uint32Array<ArrayBuffer> {
  const anchors = allocate(Uint32Array, Math.ceil(rowCount / ANCHOR_SPACING)).fill(NO_ROW);
  const offsets = allocate(Uint8Array, anchors.length).fill(ANCHOR_SPACING - 1);
  for (let at = 0; at < length; at++) {
    const stretch = Math.floor(positions[at] / ANCHOR_SPACING);
    const offset = positions[at] % ANCHOR_SPACING;
    if (offset <= offsets[stretch]) {
      offsets[stretch] = offset;
      anchors[stretch] = rows[at];
    }
  }
  return anchors;
}
