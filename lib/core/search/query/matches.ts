import { BbwtError } from "../../../contract/errors.ts";
import { NO_LIMIT, type Queries } from "../../../contract/queries.ts";
import { allocate, release } from "../../../memory/allocate.ts";
import { growRows, type Rows, type Searchable } from "../common/searchable.ts";
import { type Steps, stage } from "../common/steps.ts";

/** A quick query takes at most this many turns, and has at most this many hits to locate: milliseconds each. */
const QUICK_TURNS = 1 << 15;
const QUICK_HITS = 1 << 12;

/** A range is its pattern, its tag, its first row, and its number of rows. */
const RANGE_WORDS = 4;
/** This many rows are located together. */
const CHUNK_ROWS = 1 << 21;
const ROWS_PER_STEP = 1 << 16;

/** Hears that `positions[from..to)` are hits of `pattern`. */
export type Visit = (pattern: number, tag: number, positions: Rows, from: number, to: number) => void;

export function tooManyHits(most: number, advice: string): BbwtError {
  return new BbwtError("too-large", `There are more than ${most} hits, too many for one list. ${advice}`);
}

/** What backward search has found for some patterns: ranges of rows, in any order. */
export class Matches {
  /** The number of rows of each pattern, up to its limit; NaN if it was given up. */
  readonly counts: Float64Array<ArrayBuffer>;
  /** Their sum. */
  total = 0;
  private readonly index: Searchable;
  private readonly limits: Uint32Array;
  private readonly mostTurns: number;
  private readonly mostHits: number;
  private readonly turns: Uint32Array;
  /** Those that have not been located. Absent if only counts are wanted. */
  private ranges: Rows | undefined;
  private rangeWords = 0;

  constructor(
    index: Searchable,
    { limits, quickOnly }: Pick<Queries, "limits" | "quickOnly">,
    keepsRanges: boolean,
  ) {
    this.index = index;
    this.counts = allocate(Float64Array, limits.length);
    this.limits = limits;
    this.mostTurns = quickOnly ? QUICK_TURNS : Infinity;
    this.mostHits = quickOnly && keepsRanges ? QUICK_HITS : Infinity;
    this.turns = allocate(Uint32Array, limits.length);
    this.ranges = keepsRanges ? new index.Rows(0) : undefined;
  }

  get keptRanges(): number {
    return this.rangeWords / RANGE_WORDS;
  }

  /** Whether to go on with `pattern`. A search asks at each of its branches, and that counts as a turn. */
  takeTurn(pattern: number, turns = 1): boolean {
    if (!(this.roomFor(pattern) > 0)) return false;
    this.turns[pattern] += turns;
    if (this.turns[pattern] <= this.mostTurns) return true;
    this.giveUp(pattern);
    return false;
  }

  /** The rows from `from` to before `to` match `pattern`. Those beyond its limit are dropped. */
  add(pattern: number, from: number, to: number, tag: number): void {
    const rows = Math.min(to - from, this.roomFor(pattern));
    if (!(rows > 0)) return;
    this.counts[pattern] += rows;
    this.total += rows;
    if (this.counts[pattern] > this.mostHits) this.giveUp(pattern);
    if (!this.ranges) return;
    const at = this.rangeWords;
    this.rangeWords += RANGE_WORDS;
    this.ranges = growRows(this.ranges, this.rangeWords);
    this.ranges[at] = pattern;
    this.ranges[at + 1] = tag;
    this.ranges[at + 2] = from;
    this.ranges[at + 3] = rows;
  }

  /** From now on, only counts are kept. */
  dropRanges(): void {
    if (this.ranges) release(this.ranges);
    this.ranges = undefined;
    this.rangeWords = 0;
  }

  /** Locates the ranges that are kept, a chunk at a time, and forgets them. */
  *locate(visit: Visit): Steps<void> {
    const { index, counts, ranges = new index.Rows(0), rangeWords } = this;
    this.rangeWords = 0;
    let total = 0;
    for (let at = 0; at < rangeWords; at += RANGE_WORDS) {
      if (Number.isNaN(counts[ranges[at]])) ranges[at + 3] = 0;
      total += ranges[at + 3];
    }
    const positions = allocate(index.Rows, Math.min(total, CHUNK_ROWS));
    const chunk = allocate(index.Rows, 2 * Math.min(rangeWords / RANGE_WORDS, CHUNK_ROWS));
    const owners = allocate(Uint32Array, chunk.length / 2);
    for (let at = 0, done = 0; done < total; ) {
      let [count, size] = [0, 0];
      while (at < rangeWords && size < positions.length) {
        const rows = Math.min(ranges[at + 3], positions.length - size);
        if (rows > 0) {
          chunk[2 * count] = ranges[at + 2];
          chunk[2 * count + 1] = ranges[at + 2] + rows;
          owners[count++] = at;
        }
        size += rows;
        ranges[at + 2] += rows;
        ranges[at + 3] -= rows;
        if (ranges[at + 3] === 0) at += RANGE_WORDS;
      }
      const located = index.locateRanges(chunk.subarray(0, 2 * count), positions.subarray(0, size));
      yield* stage(located, done / total, (done + size) / total);
      done += size;
      for (let range = 0, from = 0; range < count; range++) {
        for (const end = from + chunk[2 * range + 1] - chunk[2 * range]; from < end; ) {
          const to = Math.min(end, from - (from % ROWS_PER_STEP) + ROWS_PER_STEP);
          visit(ranges[owners[range]], ranges[owners[range] + 1], positions, from, to);
          from = to;
          if (to % ROWS_PER_STEP === 0) yield ["locating", done, total];
        }
      }
    }
    release(positions, chunk, owners);
  }

  /** Locates what `search` adds to these matches as it goes, so that few ranges are ever kept. */
  *locateDuring(search: Steps<void>, mostRanges: number, visit: Visit): Steps<void> {
    for (const step of stage(search, 0, 0.5)) {
      yield step;
      if (this.keptRanges > mostRanges) for (const _ of this.locate(visit)) yield step;
    }
    yield* stage(this.locate(visit), 0.5, 1);
  }

  private roomFor(pattern: number): number {
    const limit = this.limits[pattern];
    return (limit === NO_LIMIT ? Infinity : limit) - this.counts[pattern];
  }

  private giveUp(pattern: number): void {
    this.total -= this.counts[pattern];
    this.counts[pattern] = NaN;
  }
}
