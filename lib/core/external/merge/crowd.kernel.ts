import { sizesToStarts } from "../../arrays/counting.kernel.ts";
import { type Ints, imul, type int, least, type View, type Words } from "../../runtime/portable.ts";
import { BATCH, type Chains, countRanks, type OpenEnds, stepMembers, wordAt } from "./chains.kernel.ts";
import type { RankTable } from "./rank-table.kernel.ts";

/** The text is read for this many steps at once. */
export const STEPS_AHEAD = 16;

/**
 * Chains in the order of their ranks. Each is a *member*, whose number stays the same as its place changes.
 * `members` and the chains' `ranks` are by place, and have two halves, of which each step fills the other.
 * The chains' `positions` are by member.
 */
export interface CrowdState {
  chains: Chains;
  members: Ints;
  /** The length of a half. */
  room: int;
  /** For each step ahead, `room` words of two bytes, by member. */
  words: View;
  /** For each step ahead, how many members have each symbol. */
  counts: Words;
}

/** Reads the words of `count` members for their next `steps` steps, and moves their positions past those. */
export function readForCrowd(ends: OpenEnds, crowd: CrowdState, count: int, steps: int): void {
  const text = crowd.chains.text;
  const positions = crowd.chains.positions;
  const aboveLast = ends.aboveLast;
  const aboveWrap = ends.aboveWrap;
  const words = crowd.words;
  const counts = crowd.counts;
  const stride = 2 * crowd.room;
  for (let i = 0; i < 256 * steps; i++) counts[i] = 0;
  for (let member = 0; member < count; member++) {
    const end = positions[member];
    positions[member] = end - steps;
    for (let step = 0, at = 2 * member; step < steps; step++, at += stride) {
      const word = wordAt(text, aboveLast, aboveWrap, end - 1 - step);
      words.setUint16(at, word, true);
      counts[256 * step + (word & 255)]++;
    }
  }
}

/**
 * Takes the step that is `ahead` of the last reading, with the `count` members in the half at `from`. A backward
 * step keeps the order of ranks that have the same symbol, so sorting by symbol alone keeps them all in order.
 */
export function stepCrowd(
  table: RankTable,
  ends: OpenEnds,
  crowd: CrowdState,
  from: int,
  count: int,
  ahead: int,
  isCounting: int,
): void {
  const members = crowd.members;
  const ranks = crowd.chains.ranks;
  const words = crowd.words;
  const wordsAt = imul(2 * ahead, crowd.room);
  const places = crowd.counts;
  const placesAt = 256 * ahead;
  sizesToStarts(places, placesAt, placesAt + 256, crowd.room - from);
  for (let first = from; first < from + count; first += BATCH) {
    const size = least(BATCH, from + count - first);
    stepMembers(table, ends, crowd.chains, members, words, wordsAt, first, size, isCounting);
    for (let i = first; i < first + size; i++) {
      const member = members[i];
      const bucket = placesAt + words.getUint8(wordsAt + 2 * member);
      const place = places[bucket];
      places[bucket] = place + 1;
      members[place] = member;
      ranks[place] = ranks[i];
    }
  }
}

/** Adds one to the gap of each of the `count` ranks in the half at `from`. */
export function countCrowd(table: RankTable, crowd: CrowdState, from: int, count: int): void {
  for (let first = from; first < from + count; first += BATCH) {
    countRanks(table, crowd.chains.ranks, first, least(BATCH, from + count - first));
  }
}
