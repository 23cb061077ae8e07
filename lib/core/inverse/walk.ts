/**
 * Spells the cycles of an LF mapping. A single walk would wait for memory at every step, so the cycles
 * are cut at many *start* rows and the pieces are walked in turn, on lanes whose misses overlap.
 * Walks go backwards through the text and write backwards on a *tape*, so each piece reads forwards.
 */
import { allocate, release } from "../../contract/memory.ts";
import type { Report } from "../../contract/report.ts";
import { allocateLike, copySymbols, type Symbols } from "../symbols.ts";
import { type LastToFirst, symbolOf } from "./last-to-first.ts";

/** Replaces `next[row]` once a row is walked, or is a start. No row has this number. */
export const WALKED = 0xffffffff;
const LANES = 64;
/** Each lane gets this much tape at a time. Not a power of two, so that lanes use different cache sets. */
const ROUND = 2048 + 64;
/** One row in this many is made a start. */
const CUT_BITS = 11;

// For each lane: its piece, its row, the row after that, its least row, and where on the tape its round
// ends. Arrays that are constants compile to far shorter loops, and one walk runs at a time.
const lanePieces = /* @__PURE__ */ new Uint32Array(LANES);
const laneRows = /* @__PURE__ */ new Uint32Array(LANES);
const laneNexts = /* @__PURE__ */ new Uint32Array(LANES);
const laneLeasts = /* @__PURE__ */ new Uint32Array(LANES);
const laneEnds = /* @__PURE__ */ new Float64Array(LANES);
const laneAfters = /* @__PURE__ */ new Uint32Array(LANES);

/** The misses of one step, in a loop so short that they all overlap. Idle lanes read row 0. */
function loadAfters(next: Uint32Array): void {
  for (let lane = 0; lane < LANES; lane += 4) {
    const a = next[laneNexts[lane]];
    const b = next[laneNexts[lane + 1]];
    const c = next[laneNexts[lane + 2]];
    const d = next[laneNexts[lane + 3]];
    laneAfters[lane] = a;
    laneAfters[lane + 1] = b;
    laneAfters[lane + 2] = c;
    laneAfters[lane + 3] = d;
  }
}

export class Walk {
  readonly tape: Symbols;
  /** The tape from here on is written. */
  tapeStart: number;
  /** The piece that follows each piece in its cycle. The first pieces are those of the starts, in order. */
  readonly following: Uint32Array;
  /** Where on the tape each piece ends, and how long it is. */
  readonly tapeEnds: Uint32Array;
  readonly lengths: Uint32Array;
  /** The least row of each piece, and how many steps into the piece it comes. */
  readonly leastRows: Uint32Array;
  readonly leastSteps: Uint32Array;
  startCount = 0;
  private pieceCount = 0;
  private readonly lf: LastToFirst;
  private readonly round: number;
  /** For each start, its row and the row after it. */
  private readonly startRows: Uint32Array;
  private readonly startNexts: Uint32Array;
  private startsTaken = 0;
  private laneCount = 0;

  /** `ownStarts` is how many times at most `addStart` will be called. */
  constructor(lf: LastToFirst, ownStarts: number) {
    const rows = lf.next.length;
    this.lf = lf;
    this.round = Math.min(ROUND, 1 + (rows >>> 6));
    const starts = ownStarts + (rows >>> CUT_BITS);
    // Only a lane's last round leaves tape unused.
    const tapeLength = rows + Math.min(LANES, starts) * this.round;
    this.tape = allocateLike(lf.model, tapeLength);
    this.tapeStart = tapeLength;
    this.startRows = allocate(Uint32Array, starts);
    this.startNexts = allocate(Uint32Array, starts);
    const pieces = starts + Math.ceil(tapeLength / this.round);
    this.following = allocate(Uint32Array, pieces);
    this.tapeEnds = allocate(Uint32Array, pieces);
    this.lengths = allocate(Uint32Array, pieces);
    this.leastRows = allocate(Uint32Array, pieces);
    this.leastSteps = allocate(Uint32Array, pieces);
  }

  /** Makes `row` the start of the next piece, unless it is a start already. */
  addStart(row: number): boolean {
    const { next } = this.lf;
    if (next[row] === WALKED) return false;
    this.startRows[this.startCount] = row;
    this.startNexts[this.startCount++] = next[row];
    next[row] = WALKED;
    return true;
  }

  /** Walks every cycle that has a start or gets a cut, and marks its rows as walked. */
  run(report: Report): void {
    const { next } = this.lf;
    // Cuts are scattered, or copies of a factor, whose rows are neighbours, would all miss them but one.
    for (let stretch = 0; stretch < next.length >>> CUT_BITS; stretch++) {
      this.addStart(stretch * (1 << CUT_BITS) + (Math.imul(stretch, 0x9e3779b1) >>> (32 - CUT_BITS)));
    }
    this.pieceCount = this.startCount;
    this.laneCount = Math.min(LANES, this.startCount);
    laneNexts.fill(0);
    for (let lane = 0; lane < this.laneCount; lane++) this.takeStart(lane);
    const reached = allocate(Uint8Array, this.following.length);
    while (this.laneCount > 0) {
      this.runRound(reached);
      report(1 - this.tapeStart / this.tape.length, "inverting");
    }
    // A piece that reached a start holds that start's row, which for a moment holds the start's number.
    const { startRows, following } = this;
    for (let start = 0; start < this.startCount; start++) next[startRows[start]] = start;
    for (let piece = 0; piece < this.pieceCount; piece++) {
      if (reached[piece] === 1) following[piece] = next[following[piece]];
    }
    for (let start = 0; start < this.startCount; start++) next[startRows[start]] = WALKED;
    release(startRows, this.startNexts, reached);
  }

  /** Copies `count` steps of a piece, from step `skip` on, to end at `end` in `text`. Returns where they start. */
  copyPiece(piece: number, skip: number, count: number, text: Symbols, end: number): number {
    const tapeEnd = this.tapeEnds[piece] - skip;
    copySymbols(this.tape, tapeEnd - count, tapeEnd, text, end - count);
    return end - count;
  }

  private takeStart(lane: number): void {
    const start = this.startsTaken++;
    lanePieces[lane] = start;
    laneRows[lane] = this.startRows[start];
    laneNexts[lane] = this.startNexts[start];
    laneLeasts[lane] = WALKED;
  }

  private runRound(reached: Uint8Array): void {
    const { tapeEnds, round } = this;
    for (let lane = 0; lane < this.laneCount; lane++) {
      laneEnds[lane] = this.tapeStart;
      tapeEnds[lanePieces[lane]] = this.tapeStart;
      this.tapeStart -= round;
    }
    for (let step = 1; step <= round && this.laneCount > 0; step++) {
      if (!this.stepLanes(step)) continue;
      for (let lane = this.laneCount - 1; lane >= 0; lane--) {
        if (laneNexts[lane] === WALKED) this.finishPiece(lane, laneEnds[lane] - step, reached);
      }
    }
    // A piece lies in one stretch of tape, so each lane goes on with a new one.
    for (let lane = 0; lane < this.laneCount; lane++) {
      const piece = lanePieces[lane];
      if (tapeEnds[piece] === laneEnds[lane] - round) continue;
      this.closePiece(lane, laneEnds[lane] - round, this.pieceCount);
      lanePieces[lane] = this.pieceCount++;
      laneLeasts[lane] = WALKED;
    }
  }

  /** Moves every lane one row on. Says whether any has reached a start. */
  private stepLanes(step: number): boolean {
    const { tape, laneCount } = this;
    const { next, coarse, shift, bucketEnds } = this.lf;
    loadAfters(next);
    let anyReached = false;
    for (let lane = 0; lane < laneCount; lane++) {
      const at = laneEnds[lane] - step;
      if (laneRows[lane] < laneLeasts[lane]) {
        const piece = lanePieces[lane];
        laneLeasts[lane] = laneRows[lane];
        this.leastSteps[piece] = this.tapeEnds[piece] - at - 1;
      }
      const row = laneNexts[lane];
      tape[at] = symbolOf(coarse, shift, bucketEnds, row);
      next[row] = WALKED;
      laneRows[lane] = row;
      laneNexts[lane] = laneAfters[lane];
      if (laneAfters[lane] === WALKED) anyReached = true;
    }
    return anyReached;
  }

  private closePiece(lane: number, at: number, following: number): void {
    const piece = lanePieces[lane];
    this.lengths[piece] = this.tapeEnds[piece] - at;
    this.leastRows[piece] = laneLeasts[lane];
    this.following[piece] = following;
  }

  /** Ends a lane's piece at the start that it reached, and gives the lane a new one or retires it. */
  private finishPiece(lane: number, at: number, reached: Uint8Array): void {
    reached[lanePieces[lane]] = 1;
    this.closePiece(lane, at, laneRows[lane]);
    if (this.startsTaken < this.startCount) {
      this.takeStart(lane);
      this.tapeEnds[lanePieces[lane]] = at;
      return;
    }
    const last = --this.laneCount;
    for (const state of [lanePieces, laneRows, laneNexts, laneLeasts, laneEnds]) {
      state[lane] = state[last];
    }
    laneNexts[last] = 0;
  }
}
