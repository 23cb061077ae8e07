/**
 * Following a cycle from segment to segment waits for memory at every one. So first, side by side, one segment
 * in every few *absorbs* those that follow it, and stands for them while the cycles are sorted and placed.
 */
import { type Ints, type int, least, scratch } from "../../runtime/portable.ts";
import {
  END,
  IS_SEEN,
  LEAST_CHUNK,
  LEAST_OFFSET,
  LEAST_STEP,
  LENGTH,
  NEXT,
  NEXT_LEADER,
  RECORD_WORDS,
  STEPS,
  WRAP,
  WRAPPED_END,
} from "./records.kernel.ts";

/** One segment in this many is a *host*. With a power of two, their records would share one set of the cache. */
const HOST_STRIDE: int = 61;
const HOST_LANES: int = 128;
const laneHosts = /* @__PURE__ */ scratch(HOST_LANES + 1);

/** The words of an absorbed record: this in `NEXT_LEADER`, its host, and how many of the host's steps precede it. */
const ABSORBED: int = -1;
const HOST: int = NEXT;
const STEPS_BEFORE: int = LEAST_STEP;

/** Each host among the segments `from..to` absorbs those up to the next host. */
export function absorbSegments(records: Ints, from: int, to: int): void {
  let unused = from + ((HOST_STRIDE - (from % HOST_STRIDE)) % HOST_STRIDE);
  for (let open = 0; open > 0 || unused < to; ) {
    for (; open < HOST_LANES && unused < to; unused += HOST_STRIDE) {
      if (records[unused * RECORD_WORDS + LENGTH] !== 0) laneHosts[open++] = unused * RECORD_WORDS;
    }
    let touched = 0;
    for (let lane = 0; lane < open; lane++)
      touched ^= records[records[laneHosts[lane] + NEXT] * RECORD_WORDS];
    laneHosts[HOST_LANES] = touched;
    for (let lane = open - 1; lane >= 0; lane--) {
      const next = records[laneHosts[lane] + NEXT];
      if (next % HOST_STRIDE === 0) laneHosts[lane] = laneHosts[--open];
      else absorb(records, laneHosts[lane], next * RECORD_WORDS);
    }
  }
}

function absorb(records: Ints, host: int, record: int): void {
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

/** Places each absorbed segment among `from..to` by its host, which is placed. */
export function placeAbsorbed(records: Ints, from: int, to: int): void {
  for (let first = from; first < to; first += HOST_LANES) {
    const end = least(to, first + HOST_LANES) * RECORD_WORDS;
    let touched = 0;
    for (let record = first * RECORD_WORDS; record < end; record += RECORD_WORDS) {
      if (records[record + NEXT_LEADER] === ABSORBED) touched ^= records[records[record + HOST]];
    }
    laneHosts[HOST_LANES] = touched;
    for (let record = first * RECORD_WORDS; record < end; record += RECORD_WORDS) {
      if (records[record + NEXT_LEADER] === ABSORBED) placeByHost(records, record);
    }
  }
}

function placeByHost(records: Ints, record: int): void {
  const host = records[record + HOST];
  const before = records[record + STEPS_BEFORE];
  records[record + STEPS] = records[record + LENGTH];
  records[record + WRAP] = records[host + WRAP] - least(records[host + WRAP], before);
  records[record + END] = records[host + END];
  records[record + END + 1] = records[host + END + 1] - before;
  records[record + WRAPPED_END] = records[host + WRAPPED_END];
  records[record + WRAPPED_END + 1] = records[host + WRAPPED_END + 1] - before;
}
