// The sections that hold a column as runs, with their positions. docs/internals/index-format.md has the format.

import { release } from "../../../memory/allocate.ts";
import { GrowingArray } from "../../../memory/growing-array.ts";
import type { Rows } from "../../rank/rows.ts";
import type { Section, SectionReader } from "../../rank/sections.ts";
import { HEADER_BYTES, VERSION_OFFSET } from "../file/index-file.ts";
import { VarintWriter } from "../file/varints.ts";

/** A table of so many runs just fits in one array in every browser. */
export const MAX_RUNS = 2 ** 26 - 2 ** 16 - 1;

/** The first section of a sequence index says how its column is held. */
export const TREE_LAYOUT = 0;
export const RUNS_LAYOUT = 1;

/** Whether the file of a sequence index says that its column is runs. Nothing is checked. */
export function holdsRuns(file: Uint8Array): boolean {
  return file[VERSION_OFFSET] > 1 && file[HEADER_BYTES + 4] === RUNS_LAYOUT;
}

export interface RunSections {
  /** In row order: the symbol of each run, and then its length and the position of its first letter. */
  readonly symbols: Uint8Array<ArrayBuffer>;
  readonly runs: Uint8Array<ArrayBuffer>;
  /** In the order of the runs' last letters: how far each lies past the one before, and its run. */
  readonly lasts: Uint8Array<ArrayBuffer>;
  /** The ISA samples, in order: how far each lies past the one before, and its row. */
  readonly isa: Uint8Array<ArrayBuffer>;
}

export function readRunSections(reader: SectionReader): RunSections {
  return { symbols: reader.bytes(), runs: reader.bytes(), lasts: reader.bytes(), isa: reader.bytes() };
}

export function listRunSections({ symbols, runs, lasts, isa }: RunSections): Section[] {
  return [symbols, runs, lasts, isa];
}

/** What decoding starts from. */
export interface RecordRows {
  /** For each record: where it ends, the length of its root, and the first row of its own rotation. */
  readonly ends: Rows;
  readonly periods: ArrayLike<number>;
  readonly rows: ArrayLike<number>;
  /** Some more rows, and the positions of the letters that end them. In a power, those lie in its first copy. */
  readonly isa: { readonly rows: ArrayLike<number>; readonly positions: ArrayLike<number> };
}

/** Takes the runs in row order. The row of each cycle's own rotation must be a run by itself. */
export class RunWriter {
  private readonly symbols = new GrowingArray<Uint8Array<ArrayBuffer>>(Uint8Array);
  private readonly runs = new VarintWriter();
  private readonly lasts = new PositionSorter();

  get count(): number {
    return this.symbols.length;
  }

  /** `first` and `last` are the positions of the letters at the run's two ends. */
  add(symbol: number, length: number, first: number, last: number): void {
    this.symbols.push(symbol);
    this.runs.add(length);
    this.runs.add(first);
    this.lasts.add(last);
  }

  finish(records: RecordRows): RunSections {
    const lasts = new AscendingWriter();
    const sorted = this.lasts.sort();
    for (let at = 0; at < sorted.length; at++) lasts.add(sorted.positionAt(at), sorted.numberAt(at));
    sorted.release();
    return { symbols: this.symbols.take(), runs: this.runs.take(), lasts: lasts.take(), isa: isaOf(records) };
  }
}

/** Each copy of a root has its start as a sample, and all have the rows of the first. */
function isaOf({ ends, periods, rows, isa }: RecordRows): Uint8Array<ArrayBuffer> {
  const sorter = new PositionSorter();
  for (let at = 0; at < isa.positions.length; at++) sorter.add(isa.positions[at] + 1);
  const sorted = sorter.sort();
  const writer = new AscendingWriter();
  for (let record = 0, start = 0, next = 0; record < ends.length; start = ends[record++]) {
    while (next < sorted.length && sorted.positionAt(next) <= start) next++;
    for (let shift = 0; start + shift < ends[record]; shift += periods[record]) {
      writer.add(start + shift, rows[record]);
      for (let at = next; at < sorted.length && sorted.positionAt(at) < start + periods[record]; at++) {
        writer.add(sorted.positionAt(at) + shift, isa.rows[sorted.numberAt(at)]);
      }
    }
  }
  sorted.release();
  return writer.take();
}

/** Writes ascending positions, as steps from −1 on, and a number after each. */
class AscendingWriter {
  private readonly numbers = new VarintWriter();
  private before = -1;

  add(position: number, value: number): void {
    this.numbers.add(position - this.before);
    this.numbers.add(value);
    this.before = position;
  }

  take(): Uint8Array<ArrayBuffer> {
    return this.numbers.take();
  }
}

/** Of a key's 64 bits, this many lie below its position. */
const NUMBER_BITS = 27;
const LOW_POSITIONS = 2 ** (32 - NUMBER_BITS);

/** Sorts positions below 2^37, and tells the number of each in the order in which they were added. */
class PositionSorter {
  private readonly words = new GrowingArray<Uint32Array<ArrayBuffer>>(Uint32Array);
  private keys = new Uint32Array(0);

  get length(): number {
    return this.keys.length / 2;
  }

  add(position: number): void {
    const high = Math.floor(position / LOW_POSITIONS);
    this.words.push(((position - high * LOW_POSITIONS) << NUMBER_BITS) | (this.words.length / 2));
    this.words.push(high);
  }

  sort(): this {
    this.keys = this.words.take();
    new BigUint64Array(this.keys.buffer).sort();
    return this;
  }

  positionAt(rank: number): number {
    return this.keys[2 * rank + 1] * LOW_POSITIONS + (this.keys[2 * rank] >>> NUMBER_BITS);
  }

  numberAt(rank: number): number {
    return this.keys[2 * rank] & ((1 << NUMBER_BITS) - 1);
  }

  release(): void {
    release(this.keys);
  }
}
