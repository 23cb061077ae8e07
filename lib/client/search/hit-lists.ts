// The worker's hits, as the lists that queries give. They have no `#private` fields, which a Proxy hides.

import { LazyList, type List, type Packed, StringList } from "../../contract/lists.ts";
import {
  type GroupCounts,
  type Hits,
  type Mems,
  MINUS_STRAND,
  type Products,
} from "../../contract/queries.ts";
import { allocate } from "../../memory/allocate.ts";
import type {
  Amplicon,
  GroupCount,
  Mem,
  SequenceHit,
  SequencePatternHit,
  TextPatternHit,
} from "./index-types.ts";
import type { RecordLookup } from "./records.ts";

/** The hits of some patterns, and each pattern's length in bytes. */
export interface Located {
  readonly hits: Hits;
  readonly lengths: Uint32Array;
}

class HitList<Hit> extends LazyList<Hit> {
  protected readonly item: (index: number) => Hit;

  constructor(length: number, item: (index: number) => Hit) {
    super(length);
    this.item = item;
  }
}

/** For each pattern, what `answer` makes of its part of the hits; `undefined` if the worker gave up on it. */
export function byPattern<T>(
  { counts }: Hits,
  answer: (from: number, to: number, pattern: number) => T,
): (pattern: number) => T | undefined {
  let total = 0;
  const ends = counts.map((count) => (total += count || 0));
  return (pattern) =>
    Number.isNaN(counts[pattern])
      ? undefined
      : answer(ends[pattern] - counts[pattern], ends[pattern], pattern);
}

/** The offsets `from..to`, in a buffer of their own. */
export function offsetsOf({ offsets }: Hits, from: number, to: number): Uint32Array<ArrayBuffer> {
  return from === 0 && to === offsets.length && to > 0 ? offsets : offsets.slice(from, to);
}

export function sequenceHitsOf(
  hits: Hits,
  from: number,
  to: number,
  length: number,
  records: RecordLookup,
): List<SequenceHit> {
  return new HitList(to - from, (index) => sequenceHit(hits, from + index, length, records));
}

export function allSequenceHits({ hits, lengths }: Located, records: RecordLookup): List<SequencePatternHit> {
  const patterns = patternsOf(hits);
  return new HitList(patterns.length, (hit) => ({
    pattern: patterns[hit],
    ...sequenceHit(hits, hit, lengths[patterns[hit]], records),
  }));
}

export function allTextHits({ hits, lengths }: Located): List<TextPatternHit> {
  const patterns = patternsOf(hits);
  return new HitList(patterns.length, (hit) => ({
    pattern: patterns[hit],
    offset: hits.offsets[hit],
    length: hits.tags?.[hit] ?? lengths[patterns[hit]],
  }));
}

export function memsOf(mems: Mems & { names: Packed }, records: RecordLookup): List<Mem> {
  const { queries, starts, lengths, counts, hits } = mems;
  const names = new StringList(mems.names);
  const hitsOf = byPattern(hits, (from, to, mem) => [
    ...sequenceHitsOf(hits, from, to, lengths[mem], records),
  ]);
  return new HitList(queries.length, (mem) => ({
    query: queries[mem],
    queryName: names.at(queries[mem]) ?? "",
    start: starts[mem],
    end: starts[mem] + lengths[mem],
    count: counts[mem],
    hits: hitsOf(mem) ?? [],
  }));
}

export function groupCountsOf(
  { patterns, groups, counts }: GroupCounts,
  names: List<string>,
): List<GroupCount> {
  return new HitList(counts.length, (at) => ({
    pattern: patterns[at],
    group: groups[at],
    name: names.at(groups[at]) ?? "",
    count: counts[at],
  }));
}

export function ampliconsOf(products: Products, records: RecordLookup): List<Amplicon> {
  const { pairs, sequences, offsets, lengths, strands } = products;
  return new HitList(pairs.length, (at) => ({
    pair: pairs[at],
    sequence: sequences[at],
    name: records.nameOf(sequences[at]),
    sample: records.sampleOf(sequences[at]),
    offset: offsets[at],
    length: lengths[at],
    strand: strands[at] ? "-" : "+",
  }));
}

function sequenceHit(
  { sequences, offsets, tags }: Hits,
  hit: number,
  length: number,
  records: RecordLookup,
): SequenceHit {
  const sequence = sequences?.[hit] ?? 0;
  const tag = tags?.[hit] ?? 0;
  return {
    sequence,
    name: records.nameOf(sequence),
    sample: records.sampleOf(sequence),
    offset: offsets[hit],
    length,
    strand: tag < MINUS_STRAND ? "+" : "-",
    mismatches: tag % MINUS_STRAND,
  };
}

/** The number of each hit's pattern. */
function patternsOf({ counts, offsets }: Hits): Uint32Array {
  const patterns = allocate(Uint32Array, offsets.length);
  for (let pattern = 0, hit = 0; pattern < counts.length; pattern++) {
    for (const end = hit + counts[pattern]; hit < end; hit++) patterns[hit] = pattern;
  }
  return patterns;
}
