import { silent } from "../../../../contract/report.ts";
import { Growing } from "../../../arrays/growing.ts";
import { startOf } from "../../../arrays/symbols.ts";
import { HardLimit } from "../../../runtime/budget.ts";
import type { Workspace } from "../../../runtime/workspace.ts";
import { type CycleSink, Level, type RecordShapes } from "./level.ts";
import { HASH_RANGE, NAME_BYTES } from "./phrases.kernel.ts";

/** The names that no level has parsed: a cycle for each record. */
class Top implements CycleSink {
  readonly names: Growing<Uint32Array>;
  readonly ends: Growing<Uint32Array>;

  constructor(workspace: Workspace) {
    this.names = new Growing(Uint32Array, workspace);
    this.ends = new Growing(Uint32Array, workspace);
  }

  write(bytes: Uint8Array): void {
    this.names.append(new Uint32Array(bytes.buffer, bytes.byteOffset, bytes.length / NAME_BYTES));
  }

  end(): void {
    this.ends.push(this.names.length);
  }
}

/** Records as levels of phrases, under one rule for triggers. */
export class Parse implements RecordShapes {
  /** How long a phrase of letters is on average. */
  readonly phraseLength: number;
  /** From that of the letters upwards. */
  readonly levels: Level[];
  top: Top;
  /** Where each closed record ends, counting the letters of all. */
  readonly ends: Growing<Float64Array>;
  readonly origins: Growing<Float64Array>;
  readonly copies: Growing<Float64Array>;
  /** The letters of the open record so far. */
  openLetters = 0;
  /** All that it has allocated. */
  readonly arrays: Set<ArrayBufferView>;
  private readonly workspace: Workspace;

  constructor(phraseLength: number, outer: Workspace) {
    const budget = new HardLimit(Number.POSITIVE_INFINITY, [], outer.budget);
    const workspace = outer.with({ budget, report: silent });
    this.workspace = workspace;
    this.arrays = budget.arrays;
    this.phraseLength = phraseLength;
    this.ends = new Growing(Float64Array, workspace);
    this.origins = new Growing(Float64Array, workspace);
    this.copies = new Growing(Float64Array, workspace);
    this.top = new Top(workspace);
    this.levels = [new Level(undefined, this.top, thresholdFor(phraseLength), this, workspace)];
  }

  get letters(): number {
    return this.startOf(this.ends.length) + this.openLetters;
  }

  get highest(): Level {
    return this.levels[this.levels.length - 1];
  }

  startOf(record: number): number {
    return record === 0 ? 0 : this.ends.items[record - 1];
  }

  lengthOf(record: number): number {
    return this.ends.items[record] - this.startOf(record);
  }

  write(letters: Uint8Array): void {
    this.levels[0].write(letters);
    this.openLetters += letters.length;
  }

  /** See `Level.addTokens`. The text moves on by `letters`. */
  addTokens(tokens: Int32Array, letters: number): void {
    this.levels[0].addTokens(tokens);
    this.openLetters += letters;
  }

  /** Ends the open record, which is `copies` times what was written. */
  end(copies = 1): void {
    this.ends.push(this.startOf(this.ends.length) + copies * this.openLetters);
    this.origins.push(0);
    this.copies.push(copies);
    this.openLetters = 0;
    this.levels[0].end();
  }

  /** Parses the top, which leaves about a third of its names. */
  addLevel(): void {
    const { names, ends } = this.top;
    this.top = new Top(this.workspace);
    const level = new Level(this.highest, this.top, 0, this, this.workspace);
    this.highest.above = level;
    this.levels.push(level);
    const { buffer, byteOffset } = names.items;
    for (let record = 0; record <= ends.length; record++) {
      const start = startOf(ends.items, record);
      const end = record < ends.length ? ends.items[record] : names.length;
      level.write(new Uint8Array(buffer, byteOffset + NAME_BYTES * start, NAME_BYTES * (end - start)));
      if (record < ends.length) level.end();
    }
    names.release();
    ends.release();
  }

  release(): void {
    this.workspace.release(...this.arrays);
  }
}

export function thresholdFor(phraseLength: number): number {
  return Math.ceil(HASH_RANGE / phraseLength);
}
