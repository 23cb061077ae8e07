// The maximal exact matches of queries that have a least length, by backward search alone.
//
// Each strand of a query is taken from right to left. From an end, a probe goes back as far as it can: that
// is one match. The next must start earlier, so it ends at the last position that the letter before this
// match reaches, which short probes find. Ends that can have no long match are skipped a few at a time, as in
// Gagie, "How to find long maximal exact matches and ignore short ones" (2024).
//
// A long query is cut into *parts*, and a lane finds the matches that end in its part. The first of those
// may lie within a match of the next part. To spare all parts of one very long match from following it to its
// start, a probe leaves a *mark* at certain places. The rows of two probes at one position are
// nested. So one that finds a mark with its own number of rows has the same fate, and *joins* the mark's match.

import type { Packed } from "../../../contract/lists.ts";
import { startOf } from "../../arrays/symbols.ts";
import type { Steps } from "../common/steps.ts";
import type { Probe, Prober } from "./probes.ts";
import { TandemRepeat } from "./tandem.ts";
import type { RowRange } from "./text-search.ts";

/** About what a letter of a query costs, on both strands. */
export const STEPS_PER_LETTER = 4;

/** So many parts are enough for the misses to overlap. Each costs steps, where a match runs into the next. */
const FEWEST_PARTS = 128;
const LEAST_PART_LETTERS = 512;
/** The last mark in a part is this near its end. */
const LEAST_MARK_DISTANCE = 256;

/** Hears of a match on one strand. It may lie within another. Its place is in the query as that was given. */
export type Found = (query: number, start: number, end: number, isMinus: boolean, rows: RowRange[]) => void;

export interface MatchSettings {
  readonly minLength: number;
  readonly bothStrands: boolean;
  readonly partLetters: number;
}

/** A match whose probe has passed a place for a mark. */
interface LongMatch {
  /** Where its probe began, and the last end of those that have joined it. */
  readonly ownEnd: number;
  end: number;
  joined?: LongMatch;
  /** Known once its probe has ended. */
  outcome?: { start: number; rows: RowRange[] };
}

/** One strand of one query. */
interface Track {
  readonly query: number;
  readonly length: number;
  readonly isMinus: boolean;
  /** By their position. */
  marks?: Map<number, { rows: number; match: LongMatch }>;
  /** The one that was found last. */
  repeat?: TandemRepeat | undefined;
}

export class MatchFinder {
  private readonly prober: Prober;
  private readonly queries: Packed;
  private readonly settings: MatchSettings;
  private readonly partLetters: number;
  private readonly found: Found;
  /** The letters that lanes have passed, on all strands. */
  private passed = 0;

  constructor(prober: Prober, queries: Packed, settings: MatchSettings, found: Found) {
    this.prober = prober;
    this.queries = queries;
    this.settings = settings;
    const forAllLanes = Math.max(LEAST_PART_LETTERS, Math.ceil(queries.bytes.length / FEWEST_PARTS));
    this.partLetters = Math.min(settings.partLetters, forAllLanes);
    this.found = found;
  }

  /** Finds the matches of the queries from `first` to before `end`. */
  *run(first: number, end: number): Steps<void> {
    const { bytes, ends } = this.queries;
    const letters = (startOf(ends, end) - startOf(ends, first)) * (this.settings.bothStrands ? 2 : 1);
    const parts = this.partsOf(first, end);
    const aim = (probe: Probe): boolean => {
      while (!probe.script || probe.script.next().done) {
        const part = parts.next();
        if (part.done) return false;
        const { track, low } = part.value;
        probe.origin = track.isMinus ? ends[track.query] - 1 : startOf(ends, track.query);
        probe.direction = track.isMinus ? -1 : 1;
        probe.script = this.searchPart(probe, track, low);
      }
      return true;
    };
    this.passed = 0;
    for (const _ of this.prober.run(bytes, aim)) yield ["matching", this.passed, letters];
  }

  /** From left to right, so that a part's marks are there when the next one's probe comes. */
  private *partsOf(first: number, end: number): Generator<{ track: Track; low: number }> {
    const { ends } = this.queries;
    for (let query = first; query < end; query++) {
      const length = ends[query] - startOf(ends, query);
      for (let strand = 0; strand < (this.settings.bothStrands ? 2 : 1); strand++) {
        const track = { query, length, isMinus: strand === 1 };
        for (let low = 0; low < length; low += this.partLetters) yield { track, low };
      }
    }
  }

  /** Finds the matches that end after `low`, in one part. Each `yield` waits for the probe. */
  private *searchPart(probe: Probe, track: Track, low: number): Generator<void> {
    const { minLength } = this.settings;
    const { rareLength } = this.prober;
    const skip = Math.max(0, minLength - rareLength);
    const high = Math.min(track.length, low + this.partLetters);
    const last = Math.max(low + 1, minLength);
    // No match is left that ends after `end`. One seems to reach `likely`.
    let [end, likely] = [high, -1];
    // The repeat that holds the last match.
    let repeat: TandemRepeat | undefined;
    while (end >= last) {
      const tried = likely >= end - skip && likely <= end ? Math.ceil((likely + end) / 2) : end - skip;
      if (skip > 0 && likely !== end) {
        // All matches that end from `tried` to `end` hold these letters.
        probe.aim(tried, end - minLength);
        yield;
        if (probe.start === probe.stop) likely = tried;
        else end = tried - 1;
        continue;
      }
      const known = repeat?.matchAt(end);
      const isKnown = known !== undefined && repeat?.holds(end - known.length - 1, end);
      // A match that is known takes one step all the same, so that the search still pauses.
      probe.aim(end, isKnown ? end - 1 : this.stopBefore(end));
      yield;
      if (!isKnown && probe.start === probe.stop && (yield* this.followPastMarks(probe, track, low))) break;
      const start = isKnown ? end - known.length : probe.start;
      if (end - start < minLength) {
        likely = -1;
        end--;
        continue;
      }
      this.report(track, start, end, isKnown ? known.rows : probe.rows());
      if (start === 0) break;
      if (!isKnown) {
        if (!repeat?.holds(start - 1, end)) repeat = this.repeatAround(probe, track);
        repeat?.note(probe);
      }
      // The letter before the match reaches `likely`, and not `end`. Double, and then bisect.
      likely = start - 1;
      for (let gap = rareLength; end - likely > 1 && end > last && end - start >= minLength; ) {
        const tried =
          gap > 0 ? Math.max(last, Math.min(end - 1, likely + gap)) : Math.floor((likely + end) / 2);
        let length = repeat?.matchAt(tried)?.length;
        if (length === undefined) {
          probe.aim(tried, repeat?.start ?? start - 1);
          yield;
          repeat?.note(probe);
          length = tried - probe.start;
        }
        const reaches = tried - length < start;
        if (reaches) likely = tried;
        else end = tried;
        gap = reaches ? 2 * gap : 0;
      }
      end--;
    }
    this.passed += high - low;
  }

  private repeatAround(probe: Probe, track: Track): TandemRepeat | undefined {
    if (track.repeat?.holds(probe.start - 1, probe.end)) return track.repeat;
    const repeat = TandemRepeat.around(probe, this.queries.bytes, track.length);
    track.repeat = repeat ?? track.repeat;
    return repeat;
  }

  /** The next place for a mark. They lie closest before the end of a part, since a probe starts there. */
  private stopBefore(position: number): number {
    const { partLetters } = this;
    const cut = Math.ceil(position / partLetters) * partLetters;
    let distance = Math.min(LEAST_MARK_DISTANCE, partLetters >>> 1);
    while (cut - distance >= position) distance *= 2;
    return cut - Math.min(distance, partLetters);
  }

  /** Lets a probe that has come to its stop go on. Returns whether it joined a match of an earlier part. */
  private *followPastMarks(probe: Probe, track: Track, low: number): Generator<void, boolean> {
    const own: LongMatch = { ownEnd: probe.end, end: probe.end };
    while (probe.start === probe.stop && probe.start > 0) {
      const rows = probe.rows().reduce((sum, { from, to }) => sum + to - from, 0);
      track.marks ??= new Map();
      const mark = track.marks.get(probe.start);
      if (mark?.rows === rows && mark.match.ownEnd <= low) {
        let { match } = mark;
        while (match.joined) match = match.joined;
        own.joined = match;
        match.end = Math.max(match.end, own.end);
        if (match.outcome) this.report(track, match.outcome.start, own.end, match.outcome.rows);
        return true;
      }
      track.marks.set(probe.start, { rows, match: own });
      probe.stop = this.stopBefore(probe.start);
      yield;
    }
    own.outcome = { start: probe.start, rows: probe.rows() };
    if (own.end > own.ownEnd) this.report(track, probe.start, own.end, own.outcome.rows);
    return false;
  }

  private report({ query, length, isMinus }: Track, start: number, end: number, rows: RowRange[]): void {
    if (end - start < this.settings.minLength) return;
    if (isMinus) this.found(query, length - end, length - start, true, rows);
    else this.found(query, start, end, false, rows);
  }
}
