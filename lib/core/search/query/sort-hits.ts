// Sorts hits in short steps. The runtime's own sort cannot pause, and cannot carry the tags along.

import { allocate, release } from "../../../memory/allocate.ts";
import { allocateLike } from "../../../memory/arrays.ts";
import type { Rows } from "../common/searchable.ts";
import { inSteps, type Steps, stage } from "../common/steps.ts";

interface Columns {
  positions: Rows;
  tags: Uint32Array | undefined;
}

/** Up to this many hits, insertion alone is quicker. */
const FEW_HITS = 64;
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
    yield end / total;
  }
}

/** A radix sort, from the lowest byte. Its passes go to a spare copy and back, so their number is even. */
function* sortMany(hits: Columns): Steps<void> {
  const { length } = hits.positions;
  const isWide = hits.positions instanceof Float64Array;
  const passes = isWide ? 6 : 4;
  const spare = {
    positions: allocate<Rows>(isWide ? Float64Array : Uint32Array, length),
    tags: hits.tags && allocateLike(hits.tags, length),
  };
  for (let byte = 0; byte < passes; byte++) {
    const [source, target] = byte % 2 === 0 ? [hits, spare] : [spare, hits];
    yield* stage(
      sortByByte(source, target, 256 ** -byte),
      (0.8 * byte) / passes,
      (0.8 * (byte + 1)) / passes,
    );
  }
  release(spare.positions);
  if (!spare.tags) return;
  release(spare.tags);
  // Only the two strands of one position can be out of order now, so this pass is linear.
  yield* stage(
    inSteps(0, length, (from, to) => insert(hits, 0, from, to)),
    0.8,
    1,
  );
}

function* sortByByte({ positions, tags }: Columns, target: Columns, scale: number): Steps<void> {
  const next = new Uint32Array(257);
  const count = (from: number, to: number): void => {
    for (let at = from; at < to; at++) next[((positions[at] * scale) & 255) + 1]++;
  };
  const distribute = (from: number, to: number): void => {
    for (let at = from; at < to; at++) {
      const place = next[(positions[at] * scale) & 255]++;
      target.positions[place] = positions[at];
      if (tags && target.tags) target.tags[place] = tags[at];
    }
  };
  yield* stage(inSteps(0, positions.length, count), 0, 0.25);
  for (let digit = 1; digit < 256; digit++) next[digit] += next[digit - 1];
  yield* stage(inSteps(0, positions.length, distribute), 0.25, 1);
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
