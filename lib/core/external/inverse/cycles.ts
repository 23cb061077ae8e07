// From segments to their places in the text. A cycle of LF, read from its least row, is a Lyndon factor
// from its last symbol to its first; and the lower that row, the later the factor stands.

import { CHUNK, inChunks } from "../../runtime/chunks.ts";
import type { Workspace } from "../../runtime/workspace.ts";
import {
  END,
  FIRST_LEADER,
  IS_SEEN,
  LEAST_CHUNK,
  LEAST_OFFSET,
  LEAST_STEP,
  LENGTH,
  NEXT,
  NEXT_LEADER,
  RECORD_WORDS,
  STEPS,
  UNIT_BITS,
  WRAP,
  WRAPPED_END,
} from "./records.kernel.ts";
import type { Segments } from "./walk.ts";

/** The two words of a place in the text. */
export function unitsOf(place: number): number {
  return Math.floor(place / 2 ** UNIT_BITS);
}

export function restOf(place: number): number {
  return place % 2 ** UNIT_BITS;
}

/** Finds the cycles, and sorts them by their least rows. Returns how many there are. */
export function sortCycles(segments: Segments, workspace: Workspace): number {
  const { records, chunkRows, cuts } = segments;
  const count = records.length / RECORD_WORDS;
  const absorb = (from: number, to: number): void => workspace.kernels.absorbSegments(records, from, to);
  inChunks(count, absorb, workspace.stage(0, 0.7).report, "inverting");

  const { report } = workspace.stage(0.7, 1);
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
      if (++seen % CHUNK === 0) report("inverting", first, records.length);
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
  workspace: Workspace,
): void {
  const { records, length } = segments;
  const { report } = workspace.stage(0, 0.5);
  const setPlace = (word: number, place: number): void => {
    records[word] = unitsOf(place);
    records[word + 1] = restOf(place);
  };
  let end = length;
  let placed = 0;
  for (let range = 0; range < records.length; range += RECORD_WORDS) {
    for (let link = records[range + FIRST_LEADER]; link !== 0; link = records[link - 1 + NEXT_LEADER]) {
      const leader = link - 1;
      visit(leastRow(segments, leader), length - end);
      const wrap = records[leader + LEAST_STEP];
      end += wrap;
      let record = leader;
      do {
        const next = records[record + NEXT] * RECORD_WORDS;
        const steps = records[record + LENGTH];
        setPlace(record + END, end);
        records[record + WRAP] = 0;
        records[record + STEPS] = steps;
        end -= steps;
        record = next;
        if (++placed % CHUNK === 0) report("inverting", range, records.length);
      } while (record !== leader);
      records[leader + WRAP] = wrap;
      setPlace(leader + WRAPPED_END, end);
      end -= wrap;
    }
  }
  const place = (from: number, to: number): void => workspace.kernels.placeAbsorbed(records, from, to);
  inChunks(records.length / RECORD_WORDS, place, workspace.stage(0.5, 1).report, "inverting");
}

function leastRow({ records, chunkRows }: Segments, record: number): number {
  return records[record + LEAST_CHUNK] * chunkRows + records[record + LEAST_OFFSET];
}
