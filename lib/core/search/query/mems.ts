// Super-maximal exact matches and matching statistics, from the maximal matches of each strand.

import type { Packed } from "../../../contract/lists.ts";
import { type MemSettings, type Mems, MINUS_STRAND, NO_LIMIT } from "../../../contract/queries.ts";
import { allocate, release } from "../../../memory/allocate.ts";
import { Growing } from "../../arrays/growing.ts";
import { firstAbove } from "../../arrays/search.ts";
import { startOf } from "../../arrays/symbols.ts";
import type { Rows } from "../common/searchable.ts";
import { inSteps, type Steps, stage } from "../common/steps.ts";
import { type Found, MatchFinder } from "./long-matches.ts";
import { Matches, tooManyHits } from "./matches.ts";
import type { Prober } from "./probes.ts";
import { sortHits } from "./sort-hits.ts";
import type { QueryTuning } from "./tuning.ts";

// The words of an *entry*: one range of rows of one match. Its start and end count through all queries.
const START = 0;
const END = 1;
const TAG = 2;
const FROM = 3;
const TO = 4;
const ENTRY_WORDS = 5;

class Entries extends Growing<Rows> {
  get count(): number {
    return this.length / ENTRY_WORDS;
  }

  add(...words: [start: number, end: number, tag: number, from: number, to: number]): void {
    for (const word of words) this.push(word);
  }

  get(entry: number, word: number): number {
    return this.items[ENTRY_WORDS * entry + word];
  }
}

export function* matchingStatistics(
  prober: Prober,
  bytes: Uint8Array<ArrayBuffer>,
  bothStrands: boolean,
  { partLetters }: QueryTuning,
): Steps<Uint32Array<ArrayBuffer>> {
  const lengths = allocate(Uint32Array, bytes.length);
  const found: Found = (_, start, end) => {
    lengths[start] = Math.max(lengths[start], end - start);
  };
  const query = { bytes, ends: Uint32Array.of(bytes.length) };
  const finder = new MatchFinder(prober, query, { minLength: 1, bothStrands, partLetters }, found);
  yield* stage(finder.run(0, 1), 0, 0.99);
  const shorten = (from: number, to: number): void => {
    for (let at = from || 1; at < to; at++) lengths[at] = Math.max(lengths[at], lengths[at - 1] - 1);
  };
  yield* stage(inSteps("matching", lengths.length, shorten), 0.99, 1);
  return lengths;
}

/** The SMEMs of the reads. `matches` has the rows of each, up to `maxHits`. */
export function* findMems(
  prober: Prober,
  reads: Packed,
  settings: MemSettings,
  { partLetters, batchLetters, mostHits }: QueryTuning,
): Steps<Omit<Mems, "hits"> & { matches: Matches }> {
  const { ends } = reads;
  const [all, kept] = [new Entries(prober.index.Rows), new Entries(prober.index.Rows)];
  const found: Found = (query, start, end, isMinus, rows) => {
    const first = startOf(ends, query);
    for (const { from, to } of rows)
      all.add(first + start, first + end, isMinus ? MINUS_STRAND : 0, from, to);
  };
  const finder = new MatchFinder(prober, reads, { ...settings, partLetters }, found);
  const shareBefore = (read: number): number => (0.98 * startOf(ends, read)) / (reads.bytes.length || 1);
  let total = 0;
  for (let first = 0; first < ends.length; ) {
    const end = Math.max(first + 1, firstAbove(ends, startOf(ends, first) + batchLetters));
    yield* stage(finder.run(first, end), shareBefore(first), shareBefore(end));
    total += yield* stage(keepSuperMaximal(all, kept), shareBefore(end), shareBefore(end));
    if (total > mostHits) throw tooManyHits(mostHits, "Raise minLength, or give fewer reads at a time.");
    first = end;
  }
  all.release();

  const [queries, starts, lengths, limits] = Array.from({ length: 4 }, () => allocate(Uint32Array, total));
  const counts = allocate(Float64Array, total);
  limits.fill(Math.min(settings.maxHits, NO_LIMIT));
  const matches = new Matches(prober.index, { limits, quickOnly: false }, true);
  let [mem, query] = [-1, 0];
  const list = (from: number, to: number): void => {
    for (let entry = from; entry < to; entry++) {
      const start = kept.get(entry, START);
      if (entry === 0 || start !== kept.get(entry - 1, START)) mem++;
      while (ends[query] <= start) query++;
      queries[mem] = query;
      starts[mem] = start - startOf(ends, query);
      lengths[mem] = kept.get(entry, END) - start;
      counts[mem] += kept.get(entry, TO) - kept.get(entry, FROM);
      matches.add(mem, kept.get(entry, FROM), kept.get(entry, TO), kept.get(entry, TAG));
    }
  };
  yield* stage(inSteps("matching", kept.count, list), 0.98, 1);
  kept.release();
  if (matches.total > mostHits) throw tooManyHits(mostHits, "Lower maxHits, or give fewer reads at a time.");
  return { queries, starts, lengths, counts, matches };
}

/** Empties `all`, and adds to `kept`, by start, the matches that lie within no other. Returns their number. */
function* keepSuperMaximal(all: Entries, kept: Entries): Steps<number> {
  const length = all.count;
  const [starts, order] = [allocate(Uint32Array, length), allocate(Uint32Array, length)];
  for (let entry = 0; entry < length; entry++) {
    starts[entry] = all.get(entry, START);
    order[entry] = entry;
  }
  yield* sortHits({ positions: starts, tags: order }, Uint32Array.of(length));
  let [count, reached] = [0, 0];
  for (let from = 0, to = 0; from < length; from = to) {
    const before = reached;
    for (; to < length && starts[to] === starts[from]; to++)
      reached = Math.max(reached, all.get(order[to], END));
    if (reached === before) continue;
    // The plus strand first, whichever lane was quicker: so `maxHits` always keeps the same hits.
    for (let tag = 0; tag <= MINUS_STRAND; tag += MINUS_STRAND) {
      for (let at = from; at < to; at++) {
        if (all.get(order[at], END) === reached && all.get(order[at], TAG) === tag)
          kept.add(starts[from], reached, tag, all.get(order[at], FROM), all.get(order[at], TO));
      }
    }
    if (++count % (1 << 14) === 0) yield ["matching", 1, 1];
  }
  release(starts, order);
  all.length = 0;
  return count;
}
