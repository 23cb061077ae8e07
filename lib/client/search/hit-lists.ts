// The worker's hits, as the lists that queries give. They have no `#private` fields, which a Proxy hides.

import { LazyList, type List } from "../../contract/lists.ts";
import { type Hits, MINUS_STRAND } from "../../contract/queries.ts";
import { allocate } from "../../memory/allocate.ts";
import type { SequenceHit, SequencePatternHit, TextPatternHit } from "./index-types.ts";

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
  names: List<string>,
): List<SequenceHit> {
  return new HitList(to - from, (index) => sequenceHit(hits, from + index, length, names));
}

export function allSequenceHits({ hits, lengths }: Located, names: List<string>): List<SequencePatternHit> {
  const patterns = patternsOf(hits);
  return new HitList(patterns.length, (hit) => ({
    pattern: patterns[hit],
    ...sequenceHit(hits, hit, lengths[patterns[hit]], names),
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

function sequenceHit(
  { sequences, offsets, tags }: Hits,
  hit: number,
  length: number,
  names: List<string>,
): SequenceHit {
  const sequence = sequences?.[hit] ?? 0;
  const tag = tags?.[hit] ?? 0;
  return {
    sequence,
    name: names.at(sequence) ?? "",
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
