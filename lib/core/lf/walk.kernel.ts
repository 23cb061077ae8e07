/** The steps of walk.ts. */
import { bitAt, setBit } from "../arrays/bits.kernel.ts";
import { type int, scratch, type View, type Words } from "../runtime/portable.ts";
import { entryOf, lfOfEntry, MARK, type Mapping, markEntry } from "./mapping.kernel.ts";

/** A segment's words: its first row, the row that it leads to, its steps, its least row, and the steps to that one. */
export const START_ROW = 0;
export const END_ROW = 1;
export const SEGMENT_LENGTH = 2;
export const LEAST_ROW = 3;
export const LEAST_STEPS = 4;
export const SEGMENT_WORDS = 5;

/** A fragment's words: its segment, the segment's steps before it, where it ends on the tape, and its steps. */
export const SEGMENT = 0;
export const STEPS_BEFORE = 1;
export const TAPE_END = 2;
export const FRAGMENT_LENGTH = 3;
export const FRAGMENT_WORDS = 4;

export const MAX_LANES = 256;

export interface Lanes {
  mapping: Mapping;
  segments: Words;
  /** The segments from `nextSegment` to before `endSegment` wait for a lane. */
  nextSegment: int;
  endSegment: int;
  fragments: Words;
  fragmentCount: int;
  /** An element for each step, written downwards: the row's byte, or for an explicit mapping the row, in a word. */
  tape: View;
  /** The next page ends at this element. */
  tapeTop: int;
  /** The steps of a round, and so the elements of a page. */
  roundSteps: int;
  count: int;
  // By lane: its row, its segment, the least row of that so far, its open fragment, and the end of its page.
  rows: Words;
  laneSegments: Words;
  leastRows: Words;
  laneFragments: Words;
  pageEnds: Words;
}

const loaded = /* @__PURE__ */ scratch(MAX_LANES);

/** Gives waiting segments to `count` lanes. */
export function fillLanes(lanes: Lanes, count: int): void {
  lanes.count = count;
  for (let lane = 0; lane < count; lane++) takeSegment(lanes, lane);
}

/** Moves all lanes through `rounds` rounds, or until no segment is left. */
export function walkRounds(lanes: Lanes, rounds: int): void {
  for (; rounds > 0 && lanes.count > 0; rounds--) {
    const top = lanes.tapeTop;
    for (let lane = 0; lane < lanes.count; lane++) {
      lanes.pageEnds[lane] = top - lane * lanes.roundSteps;
      openFragment(lanes, lane, 0);
    }
    lanes.tapeTop = top - lanes.count * lanes.roundSteps;
    for (let step = 0; step < lanes.roundSteps && lanes.count > 0; step++) {
      if (lanes.mapping.isExplicit === 1) stepExplicitly(lanes, step);
      else stepByEntries(lanes, step);
    }
    for (let lane = 0; lane < lanes.count; lane++) closeFragment(lanes, lane, lanes.roundSteps);
  }
}

/** One step of every lane. The first loop makes all the misses, and is so short that they overlap. */
function stepByEntries(lanes: Lanes, step: int): void {
  const entries = lanes.mapping.entries;
  const bases = lanes.mapping.bases;
  const superblocks = lanes.mapping.superblocks;
  const tape = lanes.tape;
  const rows = lanes.rows;
  const leastRows = lanes.leastRows;
  const pageEnds = lanes.pageEnds;
  const found = loaded;
  const count = lanes.count;
  for (let lane = 0; lane < count; lane++) found[lane] = entryOf(entries, rows[lane]);
  for (let lane = count - 1; lane >= 0; lane--) {
    let row = rows[lane];
    let entry = found[lane];
    if ((entry & MARK) !== 0 || row < leastRows[lane]) {
      if (!meetRow(lanes, lane, step, (entry & MARK) !== 0)) continue;
      row = rows[lane];
      entry = entryOf(entries, row);
    }
    markEntry(entries, row, entry);
    tape.setUint8(pageEnds[lane] - step - 1, entry);
    rows[lane] = lfOfEntry(bases, superblocks, row, entry);
  }
}

function stepExplicitly(lanes: Lanes, step: int): void {
  const next = lanes.mapping.next;
  const marks = lanes.mapping.marks;
  const rows = lanes.rows;
  const found = loaded;
  const count = lanes.count;
  for (let lane = 0; lane < count; lane++) found[lane] = next[rows[lane]] ^ marks[rows[lane] >>> 5];
  for (let lane = count - 1; lane >= 0; lane--) {
    const isMarked = bitAt(marks, rows[lane]) === 1;
    if ((isMarked || rows[lane] < lanes.leastRows[lane]) && !meetRow(lanes, lane, step, isMarked)) continue;
    const row = rows[lane];
    setBit(marks, row);
    lanes.tape.setInt32(4 * (lanes.pageEnds[lane] - step - 1), row, true);
    rows[lane] = next[row];
  }
}

/**
 * Deals with a lane's row that is the least of its segment so far, or is marked. Only starts are marked when
 * a lane comes to them, so there the lane takes the next segment. Says whether the lane goes on. If it does not,
 * the last lane, which has made this step already, takes its place.
 */
function meetRow(lanes: Lanes, lane: int, step: int, isMarked: boolean): boolean {
  const segments = lanes.segments;
  const segment = lanes.laneSegments[lane] * SEGMENT_WORDS;
  const steps = segments[segment + SEGMENT_LENGTH] + stepsInFragment(lanes, lane, step);
  const row = lanes.rows[lane];
  // The lane is leaving its own start.
  if (steps === 0) return true;
  if (!isMarked) {
    lanes.leastRows[lane] = row;
    segments[segment + LEAST_ROW] = row;
    segments[segment + LEAST_STEPS] = steps;
    return true;
  }
  segments[segment + END_ROW] = row;
  closeFragment(lanes, lane, step);
  if (lanes.nextSegment < lanes.endSegment) {
    takeSegment(lanes, lane);
    openFragment(lanes, lane, step);
    return true;
  }
  lanes.count--;
  const last = lanes.count;
  lanes.rows[lane] = lanes.rows[last];
  lanes.laneSegments[lane] = lanes.laneSegments[last];
  lanes.leastRows[lane] = lanes.leastRows[last];
  lanes.laneFragments[lane] = lanes.laneFragments[last];
  lanes.pageEnds[lane] = lanes.pageEnds[last];
  return false;
}

function takeSegment(lanes: Lanes, lane: int): void {
  const segment = lanes.nextSegment;
  const row = lanes.segments[segment * SEGMENT_WORDS + START_ROW];
  lanes.nextSegment++;
  lanes.segments[segment * SEGMENT_WORDS + LEAST_ROW] = row;
  lanes.laneSegments[lane] = segment;
  lanes.rows[lane] = row;
  lanes.leastRows[lane] = row;
}

function openFragment(lanes: Lanes, lane: int, step: int): void {
  const fragments = lanes.fragments;
  const fragment = lanes.fragmentCount * FRAGMENT_WORDS;
  const segment = lanes.laneSegments[lane];
  lanes.laneFragments[lane] = lanes.fragmentCount;
  lanes.fragmentCount++;
  fragments[fragment + SEGMENT] = segment;
  fragments[fragment + STEPS_BEFORE] = lanes.segments[segment * SEGMENT_WORDS + SEGMENT_LENGTH];
  fragments[fragment + TAPE_END] = lanes.pageEnds[lane] - step;
}

function closeFragment(lanes: Lanes, lane: int, step: int): void {
  const length = stepsInFragment(lanes, lane, step);
  lanes.fragments[lanes.laneFragments[lane] * FRAGMENT_WORDS + FRAGMENT_LENGTH] = length;
  lanes.segments[lanes.laneSegments[lane] * SEGMENT_WORDS + SEGMENT_LENGTH] += length;
}

function stepsInFragment(lanes: Lanes, lane: int, step: int): int {
  return (
    lanes.fragments[lanes.laneFragments[lane] * FRAGMENT_WORDS + TAPE_END] - (lanes.pageEnds[lane] - step)
  );
}
