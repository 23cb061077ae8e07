// Following a cycle from segment to segment waits for memory at every one. So first, side by side, one segment
// in every few *absorbs* those that follow it, and stands for them while the cycles are sorted and placed.

import { CHUNK } from "../runtime/chunks.ts";
import type { Workspace } from "../runtime/workspace.ts";
import { END, IS_SEEN, NEXT_LEADER, placesOf, STEPS, WRAP, WRAPPED_END } from "./cycles.ts";
import { LEAST_CHUNK, LEAST_OFFSET, LEAST_STEP, LENGTH, NEXT, RECORD_WORDS } from "./walk.kernel.ts";

/** One segment in this many is a *host*. With a power of two, their records would share one set of the cache. */
const HOST_STRIDE = 61;
const LANES = 128;

/** The words of an absorbed record: this in `NEXT_LEADER`, its host, and how many of the host's steps precede it. */
const ABSORBED = 2 ** 32 - 1;
const HOST = NEXT;
const STEPS_BEFORE = LEAST_STEP;

/** Each host absorbs the segments up to the next host. The result only keeps loads alive. */
export function absorbSegments(records: Uint32Array, { report }: Workspace): number {
  const hosts = new Int32Array(LANES);
  let touched = 0;
  for (let open = 0, unused = 0, round = 0; open > 0 || unused < records.length; round++) {
    for (; open < LANES && unused < records.length; unused += HOST_STRIDE * RECORD_WORDS) {
      if (records[unused + LENGTH] !== 0) hosts[open++] = unused;
    }
    for (let lane = 0; lane < open; lane++) touched ^= records[records[hosts[lane] + NEXT] * RECORD_WORDS];
    for (let lane = open - 1; lane >= 0; lane--) {
      const next = records[hosts[lane] + NEXT];
      if (next % HOST_STRIDE === 0) hosts[lane] = hosts[--open];
      else absorb(records, hosts[lane], next * RECORD_WORDS);
    }
    if (round % (CHUNK / LANES) === 0) report(Math.min(1, unused / records.length), "inverting");
  }
  return touched;
}

function absorb(records: Uint32Array, host: number, record: number): void {
  const before = records[host + LENGTH];
  const chunk = records[record + LEAST_CHUNK];
  const offset = records[record + LEAST_OFFSET];
  const leastChunk = records[host + LEAST_CHUNK];
  if (chunk < leastChunk || (chunk === leastChunk && offset < records[host + LEAST_OFFSET])) {
    records[host + LEAST_CHUNK] = chunk;
    records[host + LEAST_OFFSET] = offset;
    records[host + LEAST_STEP] = before + records[record + LEAST_STEP];
  }
  records[host + LENGTH] = before + records[record + LENGTH];
  records[host + NEXT] = records[record + NEXT];
  records[record + HOST] = host;
  records[record + STEPS_BEFORE] = before;
  records[record + NEXT_LEADER] = ABSORBED;
  records[record + IS_SEEN] = 1;
}

/** Places each absorbed segment by its host, which is placed. */
export function placeAbsorbed(records: Uint32Array, { report }: Workspace): void {
  const places = placesOf(records);
  for (let record = 0; record < records.length; record += RECORD_WORDS) {
    if (record % (CHUNK * RECORD_WORDS) === 0) report(record / records.length, "inverting");
    if (records[record + NEXT_LEADER] !== ABSORBED) continue;
    const host = records[record + HOST];
    const before = records[record + STEPS_BEFORE];
    records[record + STEPS] = records[record + LENGTH];
    records[record + WRAP] = Math.max(0, records[host + WRAP] - before);
    places[(record >>> 1) + END] = places[(host >>> 1) + END] - before;
    places[(record >>> 1) + WRAPPED_END] = places[(host >>> 1) + WRAPPED_END] - before;
  }
}
