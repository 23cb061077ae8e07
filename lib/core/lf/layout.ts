/** Where the pieces of a finished walk lie in the text. */

import type { Report } from "../../contract/report.ts";
import { copySymbols, type Symbols } from "../arrays/symbols.ts";
import {
  PIECE,
  PIECE_LENGTH,
  PIECE_WORDS,
  SEGMENT_LENGTH,
  SEGMENT_WORDS,
  STEPS_BEFORE,
  TAPE_END,
} from "./walk.kernel.ts";
import type { Walk } from "./walk.ts";

const SEGMENTS_PER_REPORT = 1 << 12;

export class Layout {
  readonly walk: Walk;
  readonly following: Uint32Array;
  /** Where each piece ends, or 0 if it has not been laid. */
  private readonly ends: Float64Array;
  /** A cycle's *leader* is the piece that holds its first position. Its steps up to there wrap round, by the cycle's length. */
  private readonly wrappingSteps: Uint32Array;
  private readonly cycleLengths: Uint32Array;

  constructor(walk: Walk) {
    this.walk = walk;
    this.following = walk.link();
    this.ends = walk.allocate(Float64Array, walk.pieceCount);
    this.wrappingSteps = walk.allocate(Uint32Array, walk.pieceCount);
    this.cycleLengths = walk.allocate(Uint32Array, walk.pieceCount);
  }

  /** Lays a cycle to end at `end`, turned to start with the row that `leader` reaches after `steps`. Returns its length. */
  layCycle(leader: number, steps: number, end: number): number {
    const { ends, following } = this;
    const { pieces } = this.walk;
    let length = 0;
    let piece = leader;
    do {
      ends[piece] = end + steps - length;
      length += pieces[piece * PIECE_WORDS + PIECE_LENGTH];
      piece = following[piece];
    } while (piece !== leader);
    this.wrappingSteps[leader] = steps;
    this.cycleLengths[leader] = length;
    return length;
  }

  /** Copies each piece that was laid from the tape to its place in `text`. */
  play(text: Symbols, report: Report): void {
    const { ends, wrappingSteps, cycleLengths } = this;
    const { traces } = this.walk;
    for (const [index, { segments, tape, tapeStart }] of traces.entries()) {
      for (let at = 0; at < segments.length; at += SEGMENT_WORDS) {
        const piece = segments[at + PIECE];
        if (ends[piece] === 0) continue;
        const before = segments[at + STEPS_BEFORE];
        const length = segments[at + SEGMENT_LENGTH];
        const to = segments[at + TAPE_END] - tapeStart;
        const end = ends[piece] - before;
        const wrapping = Math.min(length, Math.max(0, wrappingSteps[piece] - before));
        copySymbols(tape, to - wrapping, to, text, end - cycleLengths[piece] - wrapping);
        copySymbols(tape, to - length, to - wrapping, text, end - length);
        if (at % SEGMENTS_PER_REPORT === 0)
          report((index + at / segments.length) / traces.length, "decoding");
      }
    }
  }
}
