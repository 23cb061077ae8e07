// Samples, and counting hits by sample or by record.

import { type Packed, StringList } from "../../../contract/lists.ts";
import type { GroupCounts, Grouping, Queries, SampleFacts } from "../../../contract/queries.ts";
import { allocate, release } from "../../../memory/allocate.ts";
import { Growing } from "../../arrays/growing.ts";
import { packStrings } from "../../arrays/pack-strings.ts";
import { firstAbove } from "../../arrays/search.ts";
import type { Searchable, SearchedRecords } from "../common/searchable.ts";
import { type Steps, stage } from "../common/steps.ts";
import { Matches, tooManyHits, type Visit } from "./matches.ts";
import { someOf } from "./some.ts";
import type { QueryTuning } from "./tuning.ts";

/** The samples in the order of their first records. */
export function samplesOf({ samples, ends }: SearchedRecords): SampleFacts {
  const numbers = new Map<string, number>();
  const ofRecord = allocate(Uint32Array, samples?.ends.length ? ends.length : 0);
  let entry = 0;
  for (const name of samples ? new StringList(samples.names) : []) {
    const sample = numbers.get(name) ?? numbers.size;
    numbers.set(name, sample);
    ofRecord.fill(sample, samples?.ends[entry - 1] ?? 0, samples?.ends[entry++]);
  }
  const encoder = new TextEncoder();
  return {
    names: packStrings(Array.from(numbers.keys(), (name) => encoder.encode(name))) as Packed,
    ofRecord,
  };
}

/** As many patterns are searched together as can each have a counter for every group. An index without samples is one. */
export function* countByGroup(
  index: Searchable,
  records: SearchedRecords,
  queries: Queries,
  grouping: Grouping,
  { mostCounters, mostRanges, mostHits }: QueryTuning,
  search: (queries: Queries, matches: Matches) => Steps<void>,
): Steps<GroupCounts> {
  const samples = grouping === "sample" ? samplesOf(records) : undefined;
  const width = Math.max(1, (samples?.names ?? records).ends.length);
  const total = queries.limits.length;
  const together = Math.max(1, Math.min(total, Math.floor(mostCounters / width)));
  const counters = allocate(Float64Array, together * width);
  const used = allocate(Uint32Array, counters.length);
  const [patterns, groups, counts] = [
    new Growing(Uint32Array),
    new Growing(Uint32Array),
    new Growing(Float64Array),
  ];
  for (let first = 0; first < total; first += together) {
    const end = Math.min(total, first + together);
    const some = someOf(queries, first, end);
    const matches = new Matches(index, some, true);
    let count = 0;
    const tally: Visit = (pattern, _, positions, from, to) => {
      for (let hit = from; hit < to; hit++) {
        const record = firstAbove(records.ends, positions[hit]);
        const counter = pattern * width + (samples ? (samples.ofRecord[record] ?? 0) : record);
        if (counters[counter]++ === 0) used[count++] = counter;
      }
    };
    yield* stage(matches.locateDuring(search(some, matches), mostRanges, tally), first / total, end / total);
    if (counts.length + count > mostHits) throw tooManyHits(mostHits, "Give fewer patterns at a time.");
    for (const counter of used.subarray(0, count).sort()) {
      patterns.push(first + Math.floor(counter / width));
      groups.push(counter % width);
      counts.push(counters[counter]);
      counters[counter] = 0;
    }
    yield ["counting", end, total];
  }
  release(counters, used);
  return { patterns: patterns.used, groups: groups.used, counts: counts.used };
}
