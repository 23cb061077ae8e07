import { boundOf } from "../../contract/arguments.ts";
import { checkJobOptions } from "../../contract/options.ts";
import type { Excerpt, Matching, Queries } from "../../contract/queries.ts";
import type { Bytes, JobOptions } from "../../contract/types.ts";
import { checkLimits } from "../../plans/limits.ts";
import { byPattern, type Located } from "./hit-lists.ts";
import type { IndexHandle } from "./index-handle.ts";
import type { LocateOptions, Pattern, SequenceQuery } from "./index-types.ts";
import type { ReadPattern } from "./notation.ts";
import { packSearches, patternOf, type Search, searchesFor } from "./patterns.ts";
import { QueryBatcher, type Send } from "./query-batcher.ts";

type Options = SequenceQuery & LocateOptions;

const NO_OPTIONS: Options = {};

const limitOf = (options: Options | undefined): number =>
  options?.limit === undefined ? Infinity : boundOf(options.limit, "options.limit");

/** The queries that both kinds of index have. `present` makes what `locate` gives, from a pattern's part of the hits. */
export function queriesOf<Found>(
  handle: IndexHandle,
  matchingOf: (options: SequenceQuery) => Matching,
  read: ReadPattern,
  present: (located: Located, from: number, to: number, pattern: number) => Found,
) {
  const defaults = matchingOf(NO_OPTIONS);

  /** Checks and copies many patterns, of which each item of the caller's has `perItem`. */
  function pack(patterns: unknown, given: Options | undefined, perItem = 1, limit = Infinity): Queries {
    const options = given ?? NO_OPTIONS;
    const matching = matchingOf(options);
    const searches = searchesFor(patterns, perItem, limit, (pattern) => read(pattern, matching, options));
    return packSearches(searches, matching, false);
  }

  async function locateAll(options: JobOptions | undefined, pack: () => Queries): Promise<Located> {
    let lengths = new Uint32Array(0);
    const hits = await handle.query("locate", options, () => {
      const queries = pack();
      lengths = queries.patterns.ends.map((end, index, ends) => end - (index > 0 ? ends[index - 1] : 0));
      return [queries];
    });
    return { hits, lengths };
  }

  /** A query of one pattern. Those with the same matching travel together, by way of `send`. */
  function single<Answer>(
    limitIn: typeof limitOf,
    send: (options: JobOptions, pack: () => Queries) => Promise<(index: number) => Answer | undefined>,
  ): (pattern: Pattern, options?: Options) => Promise<Answer> {
    const batchers = new Map<Matching, QueryBatcher<Search, Answer>>();
    return (pattern, given) =>
      withChecked(given, (options) => {
        const matching = options === NO_OPTIONS ? defaults : matchingOf(options);
        const search = {
          limit: limitIn(options),
          pattern: patternOf(pattern, (own) => read(own, matching, options)),
        };
        const batcher = batchers.get(matching) ?? new QueryBatcher(senderFor(matching));
        batchers.set(matching, batcher);
        return batcher.ask(search, search.pattern.length, options);
      });

    function senderFor(matching: Matching): Send<Search, Answer> {
      return (searches, options, quickOnly) =>
        send(options, () => packSearches(searches, matching, quickOnly));
    }
  }

  const extractor = new QueryBatcher<Excerpt, Bytes>(async (excerpts, options) => {
    const { bytes, ends } = await handle.query("extract", options, () => [excerpts]);
    return (index) => (ends.length === 1 ? bytes : bytes.slice(ends[index - 1] ?? 0, ends[index]));
  });

  return {
    /** These are the index's own methods, as they are. */
    methods: {
      count: single(
        () => Infinity,
        async (options, pack) => {
          const counts = await handle.query("count", options, () => [pack()]);
          return (index) => (Number.isNaN(counts[index]) ? undefined : counts[index]);
        },
      ),
      locate: single(limitOf, async (options, pack) => {
        const located = await locateAll(options, pack);
        return byPattern(located.hits, (from, to, pattern) => present(located, from, to, pattern));
      }),
      countAll: (patterns: unknown, options?: Options) =>
        handle.query("count", options, () => [pack(patterns, options)]),
      close: () => handle.close(),
    },
    pack,
    locateAll: (patterns: unknown, options?: Options) =>
      locateAll(options, () => pack(patterns, options, 1, limitOf(options))),
    /** `excerptOf` runs at once, and throws unless the excerpt exists. */
    extract: (given: JobOptions | undefined, excerptOf: () => Excerpt) =>
      withChecked(given, (options) => {
        const excerpt = excerptOf();
        return extractor.ask(excerpt, excerpt[2] - excerpt[1], options);
      }),
  };
}

/** Checks what `Session.call` does, for the queries that do not pass through it. An async function would cost each two more promises. */
function withChecked<T>(options: Options | undefined, ask: (options: Options) => Promise<T>): Promise<T> {
  try {
    if (options == null) return ask(NO_OPTIONS);
    checkJobOptions(options);
    checkLimits(options);
    return ask(options);
  } catch (error) {
    return Promise.reject(error);
  }
}
