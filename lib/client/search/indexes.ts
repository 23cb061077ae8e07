import { checkInteger } from "../../contract/arguments.ts";
import { MAX_LENGTH } from "../../contract/limits.ts";
import { StringList } from "../../contract/lists.ts";
import type { SequenceIndexFacts, TextIndexFacts } from "../../contract/queries.ts";
import { copyOf } from "../../memory/arrays.ts";
import { disposable } from "../disposal.ts";
import { allSequenceHits, allTextHits, offsetsOf, sequenceHitsOf } from "./hit-lists.ts";
import type { IndexHandle } from "./index-handle.ts";
import { IndexQueries } from "./index-queries.ts";
import type { SequenceIndex, TextIndex } from "./index-types.ts";
import { sequenceRules, textRules } from "./patterns.ts";

export function createTextIndex(handle: IndexHandle, { length, fileSize }: TextIndexFacts): TextIndex {
  const queries = new IndexQueries(handle, textRules, ({ hits }, from, to) => offsetsOf(hits, from, to));
  return disposable<TextIndex>({
    length,
    count: (pattern, options) => queries.count(pattern, options),
    countAll: (patterns, options) => queries.countAll(patterns, options),
    locate: (pattern, options) => queries.locate(pattern, options),
    locateAll: (patterns, options) => queries.locateAll(patterns, options).then(allTextHits),
    extract: (start, end, options) =>
      queries.extract([0, start, end], options, () => checkRange(start, end, length, false)),
    save: (name, options) => handle.save(name, "index", options),
    toBlob: (options) => handle.toBlob(fileSize, options),
    close: () => handle.close(),
  });
}

export function createSequenceIndex(handle: IndexHandle, facts: SequenceIndexFacts): SequenceIndex {
  const { circular, fileSize } = facts;
  const names = new StringList(facts.names);
  // The caller may sort or transfer the array that it is given.
  const lengths = copyOf(facts.lengths);
  const queries = new IndexQueries(handle, sequenceRules(facts.alphabet), (located, from, to, pattern) =>
    sequenceHitsOf(located.hits, from, to, located.lengths[pattern], names),
  );
  return disposable<SequenceIndex>({
    lengths: facts.lengths,
    names,
    circular,
    count: (pattern, options) => queries.count(pattern, options),
    countAll: (patterns, options) => queries.countAll(patterns, options),
    locate: (pattern, options) => queries.locate(pattern, options),
    locateAll: (patterns, options) =>
      queries.locateAll(patterns, options).then((located) => allSequenceHits(located, names)),
    extract: (sequence, start, end, options) =>
      queries.extract([sequence, start, end], options, () => {
        checkRecord(sequence, lengths.length);
        checkRange(start, end, lengths[sequence], circular);
      }),
    save: (name, options) => handle.save(name, "sequence-index", options),
    toBlob: (options) => handle.toBlob(fileSize, options),
    close: () => handle.close(),
  });
}

function checkRecord(sequence: number, records: number): void {
  if (records === 0) throw new RangeError("sequence must name a record, and this index has none.");
  checkInteger(sequence, "sequence", 0, records - 1);
}

function checkRange(start: number, end: number, length: number, circular: boolean): void {
  checkInteger(start, "start", 0, length);
  checkInteger(end, "end", start, circular && length > 0 ? start + MAX_LENGTH : length);
}
