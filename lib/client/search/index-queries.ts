import { checkJobOptions } from "../../contract/options.ts";
import type { Excerpt, Matching, Queries } from "../../contract/queries.ts";
import type { Bytes, JobOptions } from "../../contract/types.ts";
import { checkLimits } from "../../plans/limits.ts";
import { byPattern, type Located } from "./hit-lists.ts";
import type { IndexHandle } from "./index-handle.ts";
import type { LocateOptions, Pattern, SequenceQuery } from "./index-types.ts";
import { limitOf } from "./matching.ts";
import { type PatternRules, packSearches, type Search, searchesFor, searchFor } from "./patterns.ts";
import { QueryBatcher, type Send } from "./query-batcher.ts";

type Options = SequenceQuery & LocateOptions;

/** Makes what `locate` gives, from a pattern's part of the hits. */
type Present<Found> = (located: Located, from: number, to: number, pattern: number) => Found;

const NO_OPTIONS: Options = {};

/** The queries that both kinds of index have. */
export class IndexQueries<Found> {
  readonly #handle: IndexHandle;
  readonly #rules: PatternRules;
  readonly #defaults: Matching;
  readonly #present: Present<Found>;
  readonly #counters = new Map<Matching, QueryBatcher<Search, number>>();
  readonly #locators = new Map<Matching, QueryBatcher<Search, Found>>();
  readonly #extractor = new QueryBatcher<Excerpt, Bytes>(async (excerpts, options) => {
    const { bytes, ends } = await this.#handle.query("extract", options, () => [excerpts]);
    return (index) => (ends.length === 1 ? bytes : bytes.slice(ends[index - 1] ?? 0, ends[index]));
  });

  constructor(handle: IndexHandle, rules: PatternRules, present: Present<Found>) {
    this.#handle = handle;
    this.#rules = rules;
    this.#defaults = rules.matchingOf(NO_OPTIONS);
    this.#present = present;
  }

  count(pattern: unknown, options: Options | undefined): Promise<number> {
    return this.#ask(this.#counters, this.#sendCounts, pattern, options, noLimit);
  }

  locate(pattern: unknown, options: Options | undefined): Promise<Found> {
    return this.#ask(this.#locators, this.#sendLocates, pattern, options, limitOf);
  }

  countAll(patterns: unknown, options: Options | undefined): Promise<Float64Array<ArrayBuffer>> {
    return this.#handle.query("count", options, () => [this.pack(patterns, options)]);
  }

  locateAll(patterns: unknown, options: Options | undefined): Promise<Located> {
    return this.#locateAll(options, () => this.pack(patterns, options, 1, limitOf(options ?? NO_OPTIONS)));
  }

  /** Checks and copies many patterns, of which each item of the caller's has `perItem`. */
  pack(patterns: unknown, given: Options | undefined, perItem = 1, limit = Infinity): Queries {
    const options = given ?? NO_OPTIONS;
    const matching = this.#rules.matchingOf(options);
    const read = (pattern: Pattern): Pattern => this.#rules.read(pattern, matching, options);
    return packSearches(searchesFor(patterns, perItem, limit, read), matching, false);
  }

  /** `excerptOf` runs at once, and throws unless the excerpt exists. */
  extract(options: JobOptions | undefined, excerptOf: () => Excerpt): Promise<Bytes> {
    try {
      const checkedOptions = checked(options);
      const excerpt = excerptOf();
      return this.#extractor.ask(excerpt, excerpt[2] - excerpt[1], checkedOptions);
    } catch (error) {
      return Promise.reject(error);
    }
  }

  #ask<Answer>(
    batchers: Map<Matching, QueryBatcher<Search, Answer>>,
    sender: (matching: Matching) => Send<Search, Answer>,
    pattern: unknown,
    options: Options | undefined,
    limitIn: (options: Options) => number,
  ): Promise<Answer> {
    // An async function would cost each query two more promises.
    try {
      const checkedOptions = checked(options);
      const matching =
        checkedOptions === NO_OPTIONS ? this.#defaults : this.#rules.matchingOf(checkedOptions);
      const search = searchFor(pattern, limitIn(checkedOptions), this.#rules, matching, checkedOptions);
      const batcher = batchers.get(matching) ?? new QueryBatcher(sender(matching));
      batchers.set(matching, batcher);
      return batcher.ask(search, search.pattern.length, checkedOptions);
    } catch (error) {
      return Promise.reject(error);
    }
  }

  readonly #sendCounts =
    (matching: Matching): Send<Search, number> =>
    async (searches, options, quickOnly) => {
      const counts = await this.#handle.query("count", options, () => [
        packSearches(searches, matching, quickOnly),
      ]);
      return (index) => (Number.isNaN(counts[index]) ? undefined : counts[index]);
    };

  readonly #sendLocates =
    (matching: Matching): Send<Search, Found> =>
    async (searches, options, quickOnly) => {
      const located = await this.#locateAll(options, () => packSearches(searches, matching, quickOnly));
      return byPattern(located.hits, (from, to, pattern) => this.#present(located, from, to, pattern));
    };

  async #locateAll(options: JobOptions | undefined, pack: () => Queries): Promise<Located> {
    let lengths = new Uint32Array(0);
    const hits = await this.#handle.query("locate", options, () => {
      const queries = pack();
      lengths = queries.patterns.ends.map((end, index, ends) => end - (index > 0 ? ends[index - 1] : 0));
      return [queries];
    });
    return { hits, lengths };
  }
}

const noLimit = (): number => Infinity;

/** What `Calls.run` checks, for the queries that do not pass through it. */
function checked(options: Options | undefined): Options {
  if (options == null) return NO_OPTIONS;
  checkJobOptions(options);
  checkLimits(options);
  return options;
}
