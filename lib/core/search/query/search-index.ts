import { MAX_LENGTH } from "../../../contract/limits.ts";
import type { Packed } from "../../../contract/lists.ts";
import type { Excerpt, Hits, Matching, Queries, ReadMatching } from "../../../contract/queries.ts";
import type { Report } from "../../../contract/report.ts";
import { allocate, release } from "../../../memory/allocate.ts";
import { repeatUpTo } from "../../arrays/growing.ts";
import { startOf } from "../../arrays/symbols.ts";
import type { Section } from "../../rank/sections.ts";
import type { Passage, Rows, Searchable } from "../common/searchable.ts";
import { type Steps, stage } from "../common/steps.ts";
import { type IndexKind, writeIndexFile } from "../file/index-file.ts";
import { Matches, tooManyHits, type Visit } from "./matches.ts";
import { matchingStatistics } from "./mems.ts";
import type { Prober } from "./probes.ts";
import { sortHits } from "./sort-hits.ts";
import { DEFAULT_QUERY_TUNING, type QueryTuning } from "./tuning.ts";

/** What a text index and a sequence index share: the course of each query, and their file. */
export abstract class SearchIndex<Index extends Searchable = Searchable> {
  tuning: QueryTuning = DEFAULT_QUERY_TUNING;
  protected abstract readonly kind: IndexKind;

  protected constructor(protected readonly index: Index) {}

  /** How often each pattern occurs, overlapping matches included. */
  *count(queries: Queries): Steps<Float64Array<ArrayBuffer>> {
    const matches = new Matches(this.index, queries, false);
    yield* this.search(queries, matches);
    return matches.counts;
  }

  /**
   * Where each pattern occurs. Within a limit, those are the places that the search meets first. A search
   * that finds too many ranges to keep only counts them, and is then run again.
   */
  *locate(queries: Queries, advice = "Give a limit, or only count them."): Steps<Hits> {
    const { mostRanges } = this.tuning;
    const matches = new Matches(this.index, queries, true);
    const check = (): void => {
      if (matches.total > this.mostHits) throw tooManyHits(this.mostHits, advice);
    };
    let keptAll = true;
    for (const step of stage(this.search(queries, matches), 0, 0.4)) {
      check();
      keptAll &&= matches.keptRanges <= mostRanges || queries.quickOnly;
      if (!keptAll) matches.dropRanges();
      yield step;
    }
    check();
    const locate = (visit: Visit): Steps<void> => {
      if (keptAll) return matches.locate(visit);
      const again = new Matches(this.index, queries, true);
      return again.locateDuring(this.search(queries, again), mostRanges, visit);
    };
    return yield* stage(this.listHits(matches, this.hasTags(queries.matching), locate), 0.4, 1);
  }

  /** For each position of `query`, the length of the longest match that starts there. */
  *matchingStatistics(
    query: Uint8Array<ArrayBuffer>,
    matching: ReadMatching,
  ): Steps<Uint32Array<ArrayBuffer>> {
    const prober = yield* this.proberFor(matching, query.length);
    return yield* matchingStatistics(prober, query, matching.bothStrands, this.tuning);
  }

  /** The letters of some excerpts, which must exist. */
  *extract(excerpts: Excerpt[]): Steps<Packed> {
    let size = 0;
    const ends = Uint32Array.from(excerpts, ([, start, end]) => (size += end - start));
    const bytes = allocate(Uint8Array, size);
    const passages = excerpts.map((excerpt, at) => this.passagesOf(excerpt, startOf(ends, at)));
    yield* this.index.decode(passages.flat(), bytes);
    for (const [at, own] of passages.entries()) {
      // What is longer than its circular record goes on as it began.
      const decoded = own.reduce((sum, { start, end }) => sum + end - start, 0);
      repeatUpTo(bytes.subarray(startOf(ends, at), ends[at]), decoded);
    }
    return { bytes, ends };
  }

  /** Its file, in chunks of at most 8 MiB. They are views of the index: never change or transfer them. */
  serialize(report?: Report): Uint8Array<ArrayBuffer>[] {
    return writeIndexFile(this.kind, this.sections(), report);
  }

  /** Frees its memory, which for an opened index is the file's whole buffer. It may not be used afterwards. */
  release(): void {
    release(...this.sections());
  }

  protected get mostHits(): number {
    return MAX_LENGTH;
  }

  /** The hits that `matches` has counted, in order. `locate` gives their positions. */
  protected *listHits(
    { counts, total }: Matches,
    withTags: boolean,
    locate: (visit: Visit) => Steps<void>,
  ): Steps<Hits> {
    // Each pattern's entry moves from where its hits start to where they end.
    const ends = allocate(Uint32Array, counts.length);
    for (let pattern = 1; pattern < counts.length; pattern++)
      ends[pattern] = ends[pattern - 1] + (counts[pattern - 1] || 0);
    const positions = allocate(this.index.Rows, total);
    const tags = withTags ? allocate(Uint32Array, total) : undefined;
    const gather: Visit = (pattern, tag, located, from, to) => {
      for (let at = from, hit = ends[pattern]; at < to; at++, hit++) {
        positions[hit] = located[at];
        if (tags) tags[hit] = tag;
      }
      ends[pattern] += to - from;
    };
    yield* stage(locate(gather), 0, 0.87);
    yield* stage(sortHits({ positions, tags }, ends), 0.87, 0.97);
    const places = this.toRecords && (yield* stage(this.toRecords(positions), 0.97, 1));
    return { counts, offsets: positions as Uint32Array<ArrayBuffer>, tags, ...places };
  }

  /** Adds the rows of all patterns to `matches`. */
  protected abstract search(queries: Queries, matches: Matches): Steps<void>;

  /** What finds the longest matches of queries that have `letters` in all. */
  protected abstract proberFor(matching: ReadMatching, letters: number): Steps<Prober>;

  /** Whether the hits of one pattern can have different tags. */
  protected abstract hasTags(matching: Matching): boolean;

  /** The record of each position, and its offset there. It uses up `positions`. A text has no records. */
  protected toRecords?(positions: Rows): Steps<Pick<Hits, "sequences" | "offsets">>;

  /** What to decode for an excerpt that goes to `target`: all of it, but once round a circular record at most. */
  protected abstract passagesOf(excerpt: Excerpt, target: number): Passage[];

  protected abstract sections(): Section[];
}
