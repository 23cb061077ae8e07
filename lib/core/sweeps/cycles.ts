// From segments to their places in the text. A cycle of LF, read from its least row, is a Lyndon factor
// from its last symbol to its first; and the lower that row, the later the factor stands.

import { CHUNK } from "../runtime/chunks.ts";
import type { Workspace } from "../runtime/workspace.ts";
import { LEAST_CHUNK, LEAST_OFFSET, LEAST_STEP, LENGTH, NEXT, RECORD_WORDS } from "./walk.kernel.ts";
import type { Segments } from "./walk.ts";

// The records' last three words are free now. A cycle is known by its leader, the segment with its least row.
/** The rows are split into as many ranges as there are records. This heads a range's list of leaders, + 1. */
const FIRST_LEADER = 5;
export const NEXT_LEADER = 6;
export const IS_SEEN = 7;

/**
 * A placed record, as 64-bit numbers: its step i has decoded the byte at `END - 1 - i`. Before its word
 * `WRAP`, which is 0 in all but a few, `WRAPPED_END` holds instead: those steps are the last of the cycle.
 */
export const END = 0;
export const WRAPPED_END = 1;
export const WRAP = LEAST_STEP;
/** The word to which its length moves. A host's still counts the segments that it absorbed. */
export const STEPS = IS_SEEN;

export function placesOf(records: Uint32Array): Float64Array {
  return new Float64Array(records.buffer, records.byteOffset, records.length / 2);
}

/** Finds the cycles, and sorts them by their least rows. Returns how many there are. */
export function sortCycles(segments: Segments, { report }: Workspace): number {
  const { records, chunkRows, cuts } = segments;
  const count = records.length / RECORD_WORDS;
  let cycles = 0;
  let seen = 0;
  for (let first = 0; first < records.length; first += RECORD_WORDS) {
    if (records[first + LENGTH] === 0 || records[first + IS_SEEN] !== 0) continue;
    let leader = first;
    let least = leastRow(segments, first);
    for (
      let record = first;
      records[record + IS_SEEN] === 0;
      record = records[record + NEXT] * RECORD_WORDS
    ) {
      records[record + IS_SEEN] = 1;
      const row = leastRow(segments, record);
      if (row < least) {
        leader = record;
        least = row;
      }
      if (++seen % CHUNK === 0) report(seen / count, "inverting");
    }

    // A range has as many rows as a segment has steps on average, so these insertions take linear time.
    const range = Math.floor(((least - cuts.firstChunk * chunkRows) * cuts.cutsPerChunk) / chunkRows);
    let link = range * RECORD_WORDS + FIRST_LEADER;
    while (records[link] !== 0 && leastRow(segments, records[link] - 1) < least) {
      link = records[link] - 1 + NEXT_LEADER;
    }
    records[leader + NEXT_LEADER] = records[link];
    records[link] = leader + 1;
    cycles++;
  }
  return cycles;
}

/** Lays the sorted cycles out backwards from `segments.length`. `visit` hears how much lies after each. */
export function placeCycles(
  segments: Segments,
  visit: (leastRow: number, bytesAfter: number) => void,
  { report }: Workspace,
): void {
  const { records, length } = segments;
  const places = placesOf(records);
  let end = length;
  let placed = 0;
  for (let range = 0; range < records.length; range += RECORD_WORDS) {
    for (let link = records[range + FIRST_LEADER]; link !== 0; link = records[link - 1 + NEXT_LEADER]) {
      const leader = link - 1;
      visit(leastRow(segments, leader), length - end);
      const wrap = records[leader + WRAP];
      end += wrap;
      let record = leader;
      do {
        const next = records[record + NEXT] * RECORD_WORDS;
        const steps = records[record + LENGTH];
        places[record / 2 + END] = end;
        records[record + WRAP] = 0;
        records[record + STEPS] = steps;
        end -= steps;
        record = next;
        if (++placed % CHUNK === 0) report(1 - end / length, "inverting");
      } while (record !== leader);
      records[leader + WRAP] = wrap;
      places[leader / 2 + WRAPPED_END] = end;
      end -= wrap;
    }
  }
}

function leastRow({ records, chunkRows }: Segments, record: number): number {
  return records[record + LEAST_CHUNK] * chunkRows + records[record + LEAST_OFFSET];
}
