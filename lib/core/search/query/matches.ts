import { BbwtError } from "../../../contract/errors.ts";
import { MAX_LENGTH } from "../../../contract/limits.ts";
import { NO_LIMIT, type Queries } from "../../../contract/queries.ts";
import { allocate, release } from "../../../memory/allocate.ts";
import { grow } from "../../../memory/arrays.ts";
import { inSteps, type Steps } from "../steps.ts";

/** A quick query takes at most this many turns, and has at most this many hits to locate: milliseconds each. */
const QUICK_TURNS = 1 << 15;
const QUICK_HITS = 1 << 12;

/** A range is its pattern, its first row, its number of rows, and its tag. */
const RANGE_WORDS = 4;

/** The rows of pattern i, and their tags, end at `ends[i]`. */
export interface MatchingRows {
  readonly rows: Uint32Array<ArrayBuffer>;
  readonly tags: Uint32Array<ArrayBuffer> | undefined;
  readonly ends: Uint32Array;
}

/** What backward search has found for some patterns: ranges of rows, in any order. */
export class Matches {
  /** The number of rows of each pattern, up to its limit; NaN if it was given up. */
  readonly counts: Float64Array<ArrayBuffer>;
  private readonly limits: Float64Array;
  private readonly mostTurns: number;
  private readonly mostHits: number;
  private readonly turns: Uint32Array;
  /** Absent if only counts are wanted. */
  private ranges: Uint32Array | undefined;
  private rangeWords = 0;

  constructor({ limits, quickOnly }: Queries, keepsRanges: boolean) {
    this.counts = allocate(Float64Array, limits.length);
    this.limits = allocate(Float64Array, limits.length);
    for (let at = 0; at < limits.length; at++)
      this.limits[at] = limits[at] === NO_LIMIT ? Infinity : limits[at];
    this.mostTurns = quickOnly ? QUICK_TURNS : Infinity;
    this.mostHits = quickOnly && keepsRanges ? QUICK_HITS : Infinity;
    this.turns = allocate(Uint32Array, limits.length);
    this.ranges = keepsRanges ? new Uint32Array(0) : undefined;
  }

  /** Whether to go on with `pattern`. A search asks at each of its branches, and that counts as a turn. */
  takeTurn(pattern: number): boolean {
    if (!(this.counts[pattern] < this.limits[pattern])) return false;
    if (this.turns[pattern]++ < this.mostTurns) return true;
    this.counts[pattern] = NaN;
    return false;
  }

  /** The rows from `from` to before `to` match `pattern`. Those beyond its limit are dropped. */
  add(pattern: number, from: number, to: number, tag: number): void {
    const rows = Math.min(to - from, this.limits[pattern] - this.counts[pattern]);
    if (!(rows > 0)) return;
    this.counts[pattern] += rows;
    if (this.counts[pattern] > this.mostHits) this.counts[pattern] = NaN;
    if (!this.ranges) return;
    const at = this.rangeWords;
    this.rangeWords += RANGE_WORDS;
    this.ranges = grow(this.ranges, this.rangeWords);
    this.ranges[at] = pattern;
    this.ranges[at + 1] = from;
    this.ranges[at + 2] = rows;
    this.ranges[at + 3] = tag;
  }

  /** All rows that were found and their tags, in order of pattern. The ranges are used up. */
  *list(withTags: boolean): Steps<MatchingRows> {
    const { counts, ranges = new Uint32Array(0) } = this;
    // Each pattern's entry moves from where its rows start to where they end.
    const ends = allocate(Uint32Array, counts.length);
    let total = 0;
    for (let pattern = 0; pattern < counts.length; pattern++) {
      ends[pattern] = total;
      total += counts[pattern] || 0;
    }
    if (total > MAX_LENGTH) {
      throw new BbwtError("too-large", `There are ${total} hits, too many for one list. Give a limit.`);
    }
    const rows = allocate(Uint32Array, total);
    const tags = withTags ? allocate(Uint32Array, total) : undefined;
    yield* inSteps(0, this.rangeWords, (from, to) => {
      for (let at = from; at < to; at += RANGE_WORDS) {
        const pattern = ranges[at];
        if (Number.isNaN(counts[pattern])) continue;
        const start = ends[pattern];
        ends[pattern] += ranges[at + 2];
        for (let hit = start, row = ranges[at + 1]; hit < ends[pattern]; hit++) rows[hit] = row++;
        tags?.fill(ranges[at + 3], start, ends[pattern]);
      }
    });
    release(ranges);
    return { rows, tags, ends };
  }
}
