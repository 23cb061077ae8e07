import type { Packed } from "../../contract/lists.ts";
import type { Excerpt, Hits, Matching, Queries } from "../../contract/queries.ts";
import type { Report } from "../../contract/report.ts";
import { allocate, release } from "../../memory/allocate.ts";
import type { Section } from "../rank/sections.ts";
import { type IndexKind, writeIndexFile } from "./file/index-file.ts";
import type { FmIndex, Span } from "./fm-index.ts";
import { Matches } from "./query/matches.ts";
import { sortHits } from "./query/sort-hits.ts";
import { type Steps, stage } from "./steps.ts";

/** What a text index and a sequence index share: the course of each query, and their file. */
export abstract class SearchIndex {
  protected abstract readonly kind: IndexKind;
  protected readonly index: FmIndex;

  protected constructor(index: FmIndex) {
    this.index = index;
  }

  /** How often each pattern occurs, overlapping matches included. */
  *count(queries: Queries): Steps<Float64Array<ArrayBuffer>> {
    const matches = new Matches(queries, false);
    yield* this.search(queries, matches);
    return matches.counts;
  }

  /** Where each pattern occurs. Within a limit, those are the places that the search meets first. */
  *locate(queries: Queries): Steps<Hits> {
    const matches = new Matches(queries, true);
    yield* stage(this.search(queries, matches), 0, 0.4);
    const { rows, tags, ends } = yield* stage(matches.list(this.hasTags(queries.matching)), 0.4, 0.42);
    const positions = yield* stage(this.index.locate(rows), 0.42, 0.92);
    yield* stage(sortHits({ positions, tags }, ends), 0.92, 0.98);
    const sequences = this.toRecords && (yield* stage(this.toRecords(positions), 0.98, 1));
    return { counts: matches.counts, offsets: positions, sequences, tags };
  }

  /** The letters of some excerpts, which must exist. */
  *extract(excerpts: Excerpt[]): Steps<Packed> {
    let size = 0;
    const ends = Uint32Array.from(excerpts, ([, start, end]) => (size += end - start));
    const bytes = allocate(Uint8Array, size);
    const targets = excerpts.map(([, start, end], at) => bytes.subarray(ends[at] - (end - start), ends[at]));
    const spans = excerpts.map((excerpt, at) => this.spansOf(excerpt, ends[at] - targets[at].length));
    yield* this.index.decode(spans.flat(), bytes);
    for (const [at, target] of targets.entries()) {
      // What is longer than its circular record goes on as it began.
      const decoded = spans[at].reduce((sum, { start, end }) => sum + end - start, 0);
      for (let done = decoded; done < target.length; done *= 2) target.copyWithin(done, 0, done);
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

  /** Adds the rows of all patterns to `matches`. */
  protected abstract search(queries: Queries, matches: Matches): Steps<void>;

  /** Whether the hits of one pattern can have different tags. */
  protected abstract hasTags(matching: Matching): boolean;

  /** Turns positions into offsets, in place, and returns the record of each. A text has no records. */
  protected toRecords?(positions: Uint32Array): Steps<Uint32Array<ArrayBuffer>>;

  /** What to decode for an excerpt that goes to `target`: all of it, but once round a circular record at most. */
  protected abstract spansOf(excerpt: Excerpt, target: number): Span[];

  protected abstract sections(): Section[];
}
