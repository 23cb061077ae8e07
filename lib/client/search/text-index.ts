import { checkInteger } from "../../contract/arguments.ts";
import type { TextIndexFacts } from "../../contract/queries.ts";
import { disposable } from "../disposal.ts";
import { allTextHits, offsetsOf } from "./hit-lists.ts";
import type { IndexHandle } from "./index-handle.ts";
import { IndexQueries } from "./index-queries.ts";
import type { SequenceQuery, TextIndex } from "./index-types.ts";
import { optionError, textMatchingOf } from "./matching.ts";
import { bytesOfQuery, type PatternRules } from "./patterns.ts";

const RULES: PatternRules = { matchingOf: textMatchingOf, read: (pattern) => pattern };

export function createTextIndex(handle: IndexHandle, { length, fileSize }: TextIndexFacts): TextIndex {
  const queries = new IndexQueries(handle, RULES, ({ hits }, from, to) => offsetsOf(hits, from, to));
  return disposable<TextIndex>({
    length,
    count: (pattern, options) => queries.count(pattern, options),
    countAll: (patterns, options) => queries.countAll(patterns, options),
    locate: (pattern, options) => queries.locate(pattern, options),
    locateAll: (patterns, options) => queries.locateAll(patterns, options).then(allTextHits),
    matchingStatistics: (query, options) =>
      handle.query("matchingStatistics", options, () => {
        const matching = textMatchingOf((options ?? {}) as SequenceQuery);
        if (matching.ignoreCase)
          throw optionError(
            "ignoreCase",
            "The matching statistics of a text cannot take options.ignoreCase.",
          );
        return [bytesOfQuery(query), matching];
      }),
    extract: (start, end, options) =>
      queries.extract(options, () => {
        checkInteger(start, "start", 0, length);
        checkInteger(end, "end", start, length);
        return [0, start, end];
      }),
    save: (name, options) => handle.save(name, "index", options),
    toBlob: (options) => handle.toBlob(fileSize, options),
    close: () => handle.close(),
  });
}
