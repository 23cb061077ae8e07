/**
 * Walks the cycles of an LF mapping, and so backwards through a text. A single walk would wait for
 * memory at every step. So the cycles are cut at many *start* rows, and each *piece*, from one start
 * to the next, has a walker of its own.
 *
 * All walkers move in step, a *round* at a time, and are grouped by row between rounds. The mapping
 * keeps most neighbours together for a few steps, so a batch of walkers stays on few pages. Without
 * that, a mapping of gigabytes costs a miss in the page tables on top of each miss in the data.
 */

import type { Report } from "../../contract/report.ts";
import { allocate, release } from "../../memory/allocate.ts";
import { BATCH, layTrail, ROUND_STEPS, trail, WALKED } from "./trail.ts";
import { LEAST_ROW, LEAST_STEPS, ROW, SLOT, WALKER_WORDS, Walkers } from "./walkers.ts";

/** *Slots* number the unfinished pieces, in order. They are renumbered before more than one in this many is vacant. */
export const SLOTS_PER_VACANCY = 16;

const ROWS_PER_REPORT = 1 << 18;

/** Takes from a walk what it wants to keep. */
export interface Recorder {
  /** From now on there are `width` slots, one for each piece that is longer than `steps`. */
  renumber?(steps: number, width: number): void;
  /** The trail holds the round after `steps` of `count` walkers, from the one at `from` in `walkers` on. */
  record(walkers: Uint32Array, from: number, count: number, steps: number): void;
}

export class Walk {
  readonly next: Uint32Array;
  /** The most pieces that there can be. The first ones are those of `addStart`, in order. */
  readonly capacity: number;
  pieceCount = 0;
  readonly startRows: Uint32Array;
  /** The steps of each piece, and the piece whose start they lead to. */
  readonly lengths: Uint32Array;
  readonly following: Uint32Array;
  /** The least row of each piece, with the starts at both of its ends, and the steps to that row. */
  readonly leastRows: Uint32Array;
  readonly leastSteps: Uint32Array;
  readonly pieceOfSlot: Uint32Array;
  private readonly walkers: Walkers;
  private readonly cutBits: number;

  /** One row in 2^`cutBits` gets a cut. `ownStarts` is how many times at most `addStart` will be called. */
  constructor(next: Uint32Array, cutBits: number, ownStarts = 0) {
    this.next = next;
    this.cutBits = cutBits;
    this.capacity = ownStarts + (next.length >>> cutBits);
    this.startRows = this.allocateByPiece();
    this.lengths = this.allocateByPiece();
    this.following = this.allocateByPiece();
    this.leastRows = this.allocateByPiece();
    this.leastSteps = this.allocateByPiece();
    this.pieceOfSlot = this.allocateByPiece();
    this.walkers = new Walkers(this.capacity);
  }

  allocateByPiece(): Uint32Array {
    return allocate(Uint32Array, this.capacity);
  }

  /** Makes `row` the start of the next piece, unless it is a start already. */
  addStart(row: number): boolean {
    const { next } = this;
    if (next[row] === WALKED) return false;
    const piece = this.pieceCount++;
    this.startRows[piece] = row;
    this.pieceOfSlot[piece] = piece;
    this.walkers.add(row, next[row]);
    next[row] = WALKED;
    return true;
  }

  /** Walks every cycle that has a start or gets a cut, and marks its rows as walked. */
  run(recorder: Recorder, report: Report, phase: string): void {
    const { next, walkers } = this;
    this.addCuts();
    let width = this.pieceCount;
    let walked = 0;
    let reported = 0;
    recorder.renumber?.(0, width);
    for (let steps = 0; walkers.count > 0; steps += ROUND_STEPS) {
      const { count } = walkers;
      if ((width - count) * SLOTS_PER_VACANCY > width) {
        walkers.renumber(width, this.pieceOfSlot, this.lengths);
        width = count;
        recorder.renumber?.(steps, width);
      }
      walkers.groupByRow(next.length);
      walkers.count = 0;
      for (let from = 0; from < count; from += BATCH) {
        walked += ROUND_STEPS * this.runBatch(from, Math.min(BATCH, count - from), steps, recorder);
        if (walked - reported < ROWS_PER_REPORT) continue;
        reported = walked;
        report(walked / next.length, phase);
      }
    }
    walkers.release();
    this.linkPieces();
  }

  release(): void {
    release(this.startRows, this.lengths, this.following, this.leastRows, this.leastSteps, this.pieceOfSlot);
  }

  /** Cuts are scattered, or copies of a factor, whose rows are neighbours, would all miss them but one. */
  private addCuts(): void {
    const { cutBits } = this;
    for (let stretch = 0; stretch < this.next.length >>> cutBits; stretch++) {
      this.addStart(stretch * (1 << cutBits) + (Math.imul(stretch, 0x9e3779b1) >>> (32 - cutBits)));
    }
  }

  /** Takes a batch through a round, and returns how many of its walkers go on. */
  private runBatch(from: number, count: number, steps: number, recorder: Recorder): number {
    const { words, count: keptBefore } = this.walkers;
    for (let i = 0; i < count; i++) trail[i] = words[(from + i) * WALKER_WORDS + ROW];
    layTrail(this.next, count);
    recorder.record(words, from * WALKER_WORDS, count, steps);
    this.advance(from * WALKER_WORDS, count, steps);
    return this.walkers.count - keptBefore;
  }

  /** Moves a batch to the end of its trail. Those that go on close up behind the earlier ones that do. */
  private advance(from: number, count: number, steps: number): void {
    const { words } = this.walkers;
    let to = this.walkers.count * WALKER_WORDS;
    for (let i = 0, at = from; i < count; i++, at += WALKER_WORDS) {
      const least = words[at + LEAST_ROW];
      const last = trail[i + 3 * BATCH];
      if (trail[i] < least || trail[i + BATCH] < least || trail[i + 2 * BATCH] < least || last < least) {
        noteLeast(words, at, i, steps);
      }
      const row = trail[i + ROUND_STEPS * BATCH];
      if (row === last) {
        this.finish(at, i, steps);
        continue;
      }
      words[to + ROW] = row;
      words[to + SLOT] = words[at + SLOT];
      words[to + LEAST_ROW] = words[at + LEAST_ROW];
      words[to + LEAST_STEPS] = words[at + LEAST_STEPS];
      to += WALKER_WORDS;
    }
    this.walkers.count = to / WALKER_WORDS;
  }

  /** Ends the piece of the walker at `at`, which is the `i`-th of its batch. */
  private finish(at: number, i: number, steps: number): void {
    const { words } = this.walkers;
    const piece = this.pieceOfSlot[words[at + SLOT]];
    const start = trail[i + ROUND_STEPS * BATCH];
    let step = 0;
    while (trail[i + step * BATCH] !== start) step++;
    this.lengths[piece] = steps + step + 1;
    this.following[piece] = start;
    this.leastRows[piece] = words[at + LEAST_ROW];
    this.leastSteps[piece] = words[at + LEAST_STEPS];
  }

  /** `following` holds the rows of starts so far. For a moment, each of those rows holds its piece. */
  private linkPieces(): void {
    const { next, startRows, following, pieceCount } = this;
    for (let piece = 0; piece < pieceCount; piece++) next[startRows[piece]] = piece;
    for (let piece = 0; piece < pieceCount; piece++) following[piece] = next[following[piece]];
    for (let piece = 0; piece < pieceCount; piece++) next[startRows[piece]] = WALKED;
  }
}

/** A walker begins a step past its start, so the first row of a trail took `steps + 1` to reach. */
function noteLeast(words: Uint32Array, at: number, i: number, steps: number): void {
  for (let step = 0; step < ROUND_STEPS; step++) {
    if (trail[i + step * BATCH] >= words[at + LEAST_ROW]) continue;
    words[at + LEAST_ROW] = trail[i + step * BATCH];
    words[at + LEAST_STEPS] = steps + step + 1;
  }
}
