// Samples, and counting hits by sample or by record.

import { type Packed, StringList } from "../../../contract/lists.ts";
import type { GroupCounts, Grouping, Queries, SampleFacts } from "../../../contract/queries.ts";
import { allocate, release } from "../../../memory/allocate.ts";
import { grow } from "../../../memory/arrays.ts";
import { packStrings } from "../../arrays/pack-strings.ts";
import { firstAbove } from "../../arrays/search.ts";
import { growRows, type Searchable, type SearchedRecords } from "../common/searchable.ts";
import { type Steps, stage } from "../common/steps.ts";
import { Matches, tooManyHits } from "./matches.ts";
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
  let [patterns, groups, counts] = [new Uint32Array(0), new Uint32Array(0), new Float64Array(0)];
  let size = 0;
  for (let first = 0; first < total; first += together) {
    const end = Math.min(total, first + together);
    const some = someOf(queries, first, end);
    const matches = new Matches(index, some, true);
    let count = 0;
    const steps = matches.locateDuring(
      search(some, matches),
      mostRanges,
      (pattern, _, positions, from, to) => {
        for (let hit = from; hit < to; hit++) {
          const record = firstAbove(records.ends, positions[hit]);
          const counter = pattern * width + (samples ? (samples.ofRecord[record] ?? 0) : record);
          if (counters[counter]++ === 0) used[count++] = counter;
        }
      },
    );
    yield* stage(steps, first / total, end / total);
    if (size + count > mostHits) throw tooManyHits(mostHits, "Give fewer patterns at a time.");
    patterns = grow(patterns, size + count);
    groups = grow(groups, size + count);
    counts = growRows(counts, size + count);
    for (const counter of used.subarray(0, count).sort()) {
      patterns[size] = first + Math.floor(counter / width);
      groups[size] = counter % width;
      counts[size++] = counters[counter];
      counters[counter] = 0;
    }
    yield end / total;
  }
  release(counters, used);
  return {
    patterns: patterns.subarray(0, size),
    groups: groups.subarray(0, size),
    counts: counts.subarray(0, size),
  };
}
