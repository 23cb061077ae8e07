/** The steps of walk.ts. */
import { bitAt, setBit } from "../arrays/bits.kernel.ts";
import { type int, scratch, type View, type Words } from "../runtime/portable.ts";
import { entryOf, lfOfEntry, MARK, type Mapping, markEntry } from "./mapping.kernel.ts";

/** A piece's words: its first row, the row that it leads to, its steps, its least row, and the steps to that one. */
export const START_ROW = 0;
export const END_ROW = 1;
export const PIECE_LENGTH = 2;
export const LEAST_ROW = 3;
export const LEAST_STEPS = 4;
export const PIECE_WORDS = 5;

/** A segment's words: its piece, the piece's steps before it, where it ends on the tape, and its steps. */
export const PIECE = 0;
export const STEPS_BEFORE = 1;
export const TAPE_END = 2;
export const SEGMENT_LENGTH = 3;
export const SEGMENT_WORDS = 4;

export const MAX_LANES = 256;

export interface Lanes {
  mapping: Mapping;
  pieces: Words;
  /** The pieces from `nextPiece` to before `endPiece` wait for a lane. */
  nextPiece: int;
  endPiece: int;
  segments: Words;
  segmentCount: int;
  /** An element for each step, written downwards: the row's byte, or for an explicit mapping the row, in a word. */
  tape: View;
  /** The next page ends at this element. */
  tapeTop: int;
  /** The steps of a round, and so the elements of a page. */
  roundSteps: int;
  count: int;
  // By lane: its row, its piece, the least row of that so far, its open segment, and the end of its page.
  rows: Words;
  lanePieces: Words;
  leastRows: Words;
  laneSegments: Words;
  pageEnds: Words;
}

const loaded = /* @__PURE__ */ scratch(MAX_LANES);

/** Gives waiting pieces to `count` lanes. */
export function fillLanes(lanes: Lanes, count: int): void {
  lanes.count = count;
  for (let lane = 0; lane < count; lane++) takePiece(lanes, lane);
}

/** Moves all lanes through `rounds` rounds, or until no piece is left. */
export function walkRounds(lanes: Lanes, rounds: int): void {
  for (; rounds > 0 && lanes.count > 0; rounds--) {
    const top = lanes.tapeTop;
    for (let lane = 0; lane < lanes.count; lane++) {
      lanes.pageEnds[lane] = top - lane * lanes.roundSteps;
      openSegment(lanes, lane, 0);
    }
    lanes.tapeTop = top - lanes.count * lanes.roundSteps;
    for (let step = 0; step < lanes.roundSteps && lanes.count > 0; step++) {
      if (lanes.mapping.isExplicit === 1) stepExplicitly(lanes, step);
      else stepByEntries(lanes, step);
    }
    for (let lane = 0; lane < lanes.count; lane++) closeSegment(lanes, lane, lanes.roundSteps);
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
 * Deals with a lane's row that is the least of its piece so far, or is marked. Only starts are marked when
 * a lane comes to them, so there the lane takes the next piece. Says whether the lane goes on. If it does not,
 * the last lane, which has made this step already, takes its place.
 */
function meetRow(lanes: Lanes, lane: int, step: int, isMarked: boolean): boolean {
  const pieces = lanes.pieces;
  const piece = lanes.lanePieces[lane] * PIECE_WORDS;
  const steps = pieces[piece + PIECE_LENGTH] + stepsInSegment(lanes, lane, step);
  const row = lanes.rows[lane];
  // The lane is leaving its own start.
  if (steps === 0) return true;
  if (!isMarked) {
    lanes.leastRows[lane] = row;
    pieces[piece + LEAST_ROW] = row;
    pieces[piece + LEAST_STEPS] = steps;
    return true;
  }
  pieces[piece + END_ROW] = row;
  closeSegment(lanes, lane, step);
  if (lanes.nextPiece < lanes.endPiece) {
    takePiece(lanes, lane);
    openSegment(lanes, lane, step);
    return true;
  }
  lanes.count--;
  const last = lanes.count;
  lanes.rows[lane] = lanes.rows[last];
  lanes.lanePieces[lane] = lanes.lanePieces[last];
  lanes.leastRows[lane] = lanes.leastRows[last];
  lanes.laneSegments[lane] = lanes.laneSegments[last];
  lanes.pageEnds[lane] = lanes.pageEnds[last];
  return false;
}

function takePiece(lanes: Lanes, lane: int): void {
  const piece = lanes.nextPiece;
  const row = lanes.pieces[piece * PIECE_WORDS + START_ROW];
  lanes.nextPiece++;
  lanes.pieces[piece * PIECE_WORDS + LEAST_ROW] = row;
  lanes.lanePieces[lane] = piece;
  lanes.rows[lane] = row;
  lanes.leastRows[lane] = row;
}

function openSegment(lanes: Lanes, lane: int, step: int): void {
  const segments = lanes.segments;
  const segment = lanes.segmentCount * SEGMENT_WORDS;
  const piece = lanes.lanePieces[lane];
  lanes.laneSegments[lane] = lanes.segmentCount;
  lanes.segmentCount++;
  segments[segment + PIECE] = piece;
  segments[segment + STEPS_BEFORE] = lanes.pieces[piece * PIECE_WORDS + PIECE_LENGTH];
  segments[segment + TAPE_END] = lanes.pageEnds[lane] - step;
}

function closeSegment(lanes: Lanes, lane: int, step: int): void {
  const length = stepsInSegment(lanes, lane, step);
  lanes.segments[lanes.laneSegments[lane] * SEGMENT_WORDS + SEGMENT_LENGTH] = length;
  lanes.pieces[lanes.lanePieces[lane] * PIECE_WORDS + PIECE_LENGTH] += length;
}

function stepsInSegment(lanes: Lanes, lane: int, step: int): int {
  return lanes.segments[lanes.laneSegments[lane] * SEGMENT_WORDS + TAPE_END] - (lanes.pageEnds[lane] - step);
}
