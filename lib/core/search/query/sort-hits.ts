// Sorts hits in short steps. The runtime's own sort cannot pause, and cannot carry the tags along.

import { allocate, release } from "../../../memory/allocate.ts";
import { allocateLike } from "../../../memory/arrays.ts";
import { sizesToStarts } from "../../arrays/counting.kernel.ts";
import type { Rows } from "../common/searchable.ts";
import { inSteps, type Steps, stage } from "../common/steps.ts";

interface Columns {
  positions: Rows;
  tags: Uint32Array | undefined;
}

/** Up to this many hits, insertion alone is quicker. */
const FEW_HITS = 64;
/** From this many on, fewer passes make up for more counters. */
const LONG_DIGITS_FROM = 1 << 11;
/** No position has more. */
const WIDE_BITS = 40;
const HITS_PER_STEP = 1 << 12;

/** Sorts the hits of each pattern by position, then by tag. Those of pattern i end at `ends[i]`. */
export function* sortHits(hits: Columns, ends: Uint32Array): Steps<void> {
  const total = hits.positions.length;
  for (let pattern = 0, start = 0, paused = 0; pattern < ends.length; start = ends[pattern++]) {
    const end = ends[pattern];
    if (end - start <= FEW_HITS) insert(hits, start, start, end);
    else {
      const own = { positions: hits.positions.subarray(start, end), tags: hits.tags?.subarray(start, end) };
      yield* stage(sortMany(own), start / total, end / total);
    }
    if (end - paused < HITS_PER_STEP) continue;
    paused = end;
    yield ["locating", end, total];
  }
}

/** A radix sort, from the lowest digit. Its passes go to a spare copy and back. */
function* sortMany(hits: Columns): Steps<void> {
  const { length } = hits.positions;
  const isWide = hits.positions instanceof Float64Array;
  const bits = length < LONG_DIGITS_FROM ? 8 : 11;
  const passes = Math.ceil((isWide ? WIDE_BITS : 32) / bits);
  const spare = {
    positions: allocate<Rows>(isWide ? Float64Array : Uint32Array, length),
    tags: hits.tags && allocateLike(hits.tags, length),
  };
  const next = new Uint32Array(1 << bits);
  const sweep = (done: number, share: number, pass: (from: number, to: number) => void): Steps<void> =>
    stage(inSteps("locating", length, pass), done / (passes + 1), (done + share) / (passes + 1));
  for (let pass = 0; pass < passes; pass++) {
    const [source, target] = pass % 2 === 0 ? [hits, spare] : [spare, hits];
    // A position times this has the pass's digit in its lowest bits.
    const scale = 2 ** -(bits * pass);
    next.fill(0);
    yield* sweep(pass, 0.25, (from, to) => countDigits(source.positions, scale, next, from, to));
    sizesToStarts(next, 0, next.length, 0);
    yield* sweep(pass + 0.25, 0.75, (from, to) => distribute(source, target, scale, next, from, to));
  }
  if (passes % 2 === 1) {
    hits.positions.set(spare.positions);
    if (spare.tags) hits.tags?.set(spare.tags);
  }
  release(spare.positions);
  if (!spare.tags) return;
  release(spare.tags);
  // Only the two strands of one position can be out of order now, so this pass is linear.
  yield* sweep(passes, 1, (from, to) => insert(hits, 0, from, to));
}

function countDigits(positions: Rows, scale: number, counts: Uint32Array, from: number, to: number): void {
  const mask = counts.length - 1;
  for (let at = from; at < to; at++) counts[(positions[at] * scale) & mask]++;
}

function distribute(
  { positions, tags }: Columns,
  target: Columns,
  scale: number,
  next: Uint32Array,
  from: number,
  to: number,
): void {
  const { positions: sorted, tags: sortedTags } = target;
  const mask = next.length - 1;
  for (let at = from; at < to; at++) {
    const place = next[(positions[at] * scale) & mask]++;
    sorted[place] = positions[at];
    if (tags && sortedTags) sortedTags[place] = tags[at];
  }
}

/** Inserts the hits `from..to` among those from `start` on, which are sorted. */
function insert({ positions, tags }: Columns, start: number, from: number, to: number): void {
  for (let next = from; next < to; next++) {
    const position = positions[next];
    const tag = tags ? tags[next] : 0;
    let at = next;
    for (; at > start && positions[at - 1] >= position; at--) {
      if (positions[at - 1] === position && (!tags || tags[at - 1] <= tag)) break;
      positions[at] = positions[at - 1];
      if (tags) tags[at] = tags[at - 1];
    }
    positions[at] = position;
    if (tags) tags[at] = tag;
  }
}
