import { boundOf, checkChoice, checkInteger, wrongType } from "../../contract/arguments.ts";
import { MAX_LENGTH } from "../../contract/limits.ts";
import { complementsAmong, isMatch, upperCaseOf } from "../../contract/nucleotides.ts";
import type { SentSource } from "../../contract/protocol.ts";
import type { Excerpt, Matching } from "../../contract/queries.ts";
import type { Bytes } from "../../contract/types.ts";
import { disposable } from "../disposal.ts";
import type { Session } from "../session.ts";
import { sendSequences } from "../sources/sequences.ts";
import type { Call } from "../workers/call.ts";
import { allSequenceHits, ampliconsOf, groupCountsOf, memsOf, sequenceHitsOf } from "./hit-lists.ts";
import { IndexHandle } from "./index-handle.ts";
import { queriesOf } from "./index-queries.ts";
import type { ExtractOptions, RecordKey, SequenceIndex, SequenceQuery } from "./index-types.ts";
import { sequenceMatchingOf } from "./matching.ts";
import { notationOf } from "./notation.ts";
import { bytesOfQuery, patternOf, primersIn } from "./patterns.ts";
import { RecordLookup } from "./records.ts";
import { checkComplement, flipStrand } from "./reverse-complement.ts";

const DEFAULTS = { minLength: 19, maxHits: 20, maxLength: 5000 };

export async function openSequenceIndex(
  session: Session,
  call: Call,
  file: SentSource,
): Promise<SequenceIndex> {
  const handle = new IndexHandle(session, call);
  const facts = await handle.run(call, "openSequenceIndex", [file]);
  const { circular, nucleotides, fileSize } = facts;
  const records = new RecordLookup(facts);
  const complements = complementsAmong(facts.alphabet);
  const matchingOf = (options?: SequenceQuery): Matching => sequenceMatchingOf(options ?? {}, facts);
  const read = notationOf(facts);
  const queries = queriesOf(handle, matchingOf, read, (located, from, to, pattern) =>
    sequenceHitsOf(located.hits, from, to, located.lengths[pattern], records),
  );

  const excerptOf = (key: RecordKey, start = 0, wantedEnd?: number): Excerpt => {
    const record = records.find(key);
    const length = records.lengths[record];
    const end = wantedEnd === undefined ? length : wantedEnd;
    checkInteger(start, "start", 0, length);
    checkInteger(end, "end", start, circular && length > 0 ? start + MAX_LENGTH : length);
    return [record, start, end];
  };

  const extract = (
    key: RecordKey,
    start?: number,
    end?: number,
    options?: ExtractOptions,
  ): Promise<Bytes> => {
    const strand = options?.strand;
    const letters = queries.extract(options, () => {
      if (strand !== undefined) checkChoice(strand, "options.strand", "+", "-");
      return excerptOf(key, start, end);
    });
    if (strand !== "-") return letters;
    return letters.then((bytes) => {
      if (!nucleotides) checkComplement(bytes, "that part of the record");
      return flipStrand(bytes, complements);
    });
  };

  return disposable<SequenceIndex>({
    ...queries.methods,
    lengths: facts.lengths,
    names: records.names,
    samples: records.samples,
    circular,
    nucleotides,
    runs: facts.runs,
    sampleOf: (sequence) => records.sampleOf(records.find(sequence)),
    locateAll: (patterns, options) =>
      queries.locateAll(patterns, options).then((located) => allSequenceHits(located, records)),

    async countBy(patterns, grouping, options) {
      const counts = await handle.query("countBy", options, () => {
        checkChoice(grouping, "grouping", "sample", "record");
        return [queries.pack(patterns, options), grouping];
      });
      return groupCountsOf(counts, grouping === "sample" ? records.samples : records.names);
    },

    async amplicons(pairs, options) {
      const products = await handle.query("amplicons", options, () => {
        const { maxLength = DEFAULTS.maxLength, strands = "both" } = options ?? {};
        boundOf(maxLength, "options.maxLength", 1);
        // Each primer is read as for both strands, whichever the products may lie on.
        const primers = queries.pack(primersIn(pairs), { ...options, strands: "both" }, 2);
        return [
          { ...primers, matching: matchingOf({ ...options, strands }) },
          Math.min(maxLength, MAX_LENGTH),
        ];
      });
      return ampliconsOf(products, records);
    },

    async mems(reads, options) {
      const mems = await handle.query("mems", options, (send) => {
        const { minLength = DEFAULTS.minLength, maxHits = DEFAULTS.maxHits } = options ?? {};
        checkInteger(minLength, "options.minLength", 1);
        const settings = { ...matchingOf(options), minLength, maxHits: boundOf(maxHits, "options.maxHits") };
        const keepCase = options?.keepCase ?? facts.keepCase;
        return [sendSequences(send, reads, { ...options, keepCase }), settings];
      });
      return memsOf(mems, records);
    },

    matchingStatistics: (query, options) =>
      handle.query("matchingStatistics", options, () => [bytesOfQuery(query), matchingOf(options)]),

    async matchedLetters(pattern, hit, options) {
      if (typeof hit?.offset !== "number") throw wrongType("hit", "a hit of this index", hit);
      const matching = matchingOf(options);
      const wanted = bytesOfQuery(patternOf(pattern, (own) => read(own, matching, options ?? {})));
      const { sequence, offset, strand } = hit;
      const letters = await extract(sequence, offset, offset + wanted.length, { ...options, strand });
      const likeness = { ...matching, ignoreCase: matching.ignoreCase || facts.upperCased, nucleotides };
      const marked = letters.map((symbol, at) => {
        const upper = upperCaseOf(symbol);
        return isMatch(wanted[at], symbol, likeness) || upper < 0x41 || upper > 0x5a ? upper : upper | 0x20;
      });
      return new TextDecoder().decode(marked);
    },

    extract,
    save: (name, options) => handle.save(name, "sequence-index", options),
    toBlob: (options) => handle.toBlob(fileSize, options),
  });
}
