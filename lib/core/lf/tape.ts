/**
 * The symbols of a walk, as they are found: round by round, and in a round slot by slot. Where a piece
 * goes in the text is known only once all are walked.
 */

import type { Report } from "../../contract/report.ts";
import { allocate, release } from "../../memory/allocate.ts";
import { isBytes, type Symbols, viewOf } from "../arrays/symbols.ts";
import { type LastToFirst, symbolOf } from "./last-to-first.ts";
import { BATCH, ROUND_STEPS, trail } from "./trail.ts";
import { type Recorder, SLOTS_PER_VACANCY, type Walk } from "./walk.ts";
import { SLOT, WALKER_WORDS } from "./walkers.ts";

const PIECES_PER_REPORT = 1 << 10;

/** The rounds from one numbering of the slots to the next. A *cell* holds the symbols of one slot in one round. */
interface Era {
  firstStep: number;
  firstCell: number;
  width: number;
}

export class Tape implements Recorder {
  private readonly lf: LastToFirst;
  private readonly walk: Walk;
  /** A cell of bytes is one word, with its first step highest. A cell of wider symbols has a word for each. */
  private readonly words: Uint32Array;
  private readonly eras: Era[] = [];
  private era: Era = { firstStep: 0, firstCell: 0, width: 0 };

  constructor(lf: LastToFirst, walk: Walk) {
    this.lf = lf;
    this.walk = walk;
    // The rest of each piece's last round takes room too, and so do vacant slots.
    const filled = (lf.next.length + walk.capacity * (ROUND_STEPS - 1)) / ROUND_STEPS;
    const cells = Math.ceil((filled * SLOTS_PER_VACANCY) / (SLOTS_PER_VACANCY - 1));
    this.words = allocate(Uint32Array, cells * lf.model.BYTES_PER_ELEMENT);
  }

  renumber(steps: number, width: number): void {
    this.era = { firstStep: steps, firstCell: this.firstCellAfter(steps), width };
    this.eras.push(this.era);
  }

  record(walkers: Uint32Array, from: number, count: number, steps: number): void {
    const record = isBytes(this.lf.model) ? recordBytes : recordRanks;
    record(this.lf, walkers, from, count, this.words, this.firstCellAfter(steps));
  }

  /** Writes each piece to end at its entry of `ends` in `text`, or nowhere if that is 0, and frees the tape. */
  play(ends: Uint32Array, text: Symbols, report: Report): void {
    const { eras, words } = this;
    const { lengths, pieceCount } = this.walk;
    const bytes = isBytes(text) ? viewOf(text) : undefined;
    for (let piece = 0; piece < pieceCount; piece++) {
      const length = lengths[piece];
      const end = ends[piece];
      for (let index = 0; index < eras.length && eras[index].firstStep < length; index++) {
        const era = eras[index];
        // Pieces have their slots in order, so what is left of an era starts with this piece's.
        const cell = era.firstCell++;
        if (end === 0) continue;
        const until = index + 1 < eras.length ? Math.min(length, eras[index + 1].firstStep) : length;
        if (bytes) playBytes(words, cell, era.width, bytes, end - until, end - era.firstStep);
        else playRanks(words, cell, era.width, text, end - until, end - era.firstStep);
      }
      if (piece % PIECES_PER_REPORT === 0) report(piece / pieceCount, "inverting");
    }
    release(words);
  }

  private firstCellAfter(steps: number): number {
    const { firstStep, firstCell, width } = this.era;
    return firstCell + ((steps - firstStep) / ROUND_STEPS) * width;
  }
}

function recordBytes(
  { coarse, shift, bucketEnds }: LastToFirst,
  walkers: Uint32Array,
  from: number,
  count: number,
  words: Uint32Array,
  firstCell: number,
): void {
  for (let i = 0, at = from; i < count; i++, at += WALKER_WORDS) {
    words[firstCell + walkers[at + SLOT]] =
      (symbolOf(coarse, shift, bucketEnds, trail[i]) << 24) |
      (symbolOf(coarse, shift, bucketEnds, trail[i + BATCH]) << 16) |
      (symbolOf(coarse, shift, bucketEnds, trail[i + 2 * BATCH]) << 8) |
      symbolOf(coarse, shift, bucketEnds, trail[i + 3 * BATCH]);
  }
}

function recordRanks(
  { coarse, shift, bucketEnds }: LastToFirst,
  walkers: Uint32Array,
  from: number,
  count: number,
  words: Uint32Array,
  firstCell: number,
): void {
  for (let i = 0, at = from; i < count; i++, at += WALKER_WORDS) {
    const first = (firstCell + walkers[at + SLOT]) * ROUND_STEPS;
    for (let step = 0; step < ROUND_STEPS; step++) {
      words[first + step] = symbolOf(coarse, shift, bucketEnds, trail[i + step * BATCH]);
    }
  }
}

/** Fills `start..end` of the text backwards, from `cell` and each `width`-th cell after it. */
function playBytes(
  words: Uint32Array,
  cell: number,
  width: number,
  text: DataView,
  start: number,
  end: number,
): void {
  for (; end - start >= ROUND_STEPS; cell += width) {
    end -= ROUND_STEPS;
    text.setUint32(end, words[cell], true);
  }
  for (let shift = 24; end > start; shift -= 8) text.setUint8(--end, words[cell] >>> shift);
}

function playRanks(
  words: Uint32Array,
  cell: number,
  width: number,
  text: Symbols,
  start: number,
  end: number,
): void {
  for (; end > start; cell += width) {
    for (let step = 0; step < ROUND_STEPS && end > start; step++)
      text[--end] = words[cell * ROUND_STEPS + step];
  }
}
