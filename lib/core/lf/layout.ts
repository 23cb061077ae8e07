/** Where the segments of a finished walk lie in the text. */

import type { Report } from "../../contract/report.ts";
import { copySymbols, type Symbols } from "../arrays/symbols.ts";
import {
  FRAGMENT_LENGTH,
  FRAGMENT_WORDS,
  SEGMENT,
  SEGMENT_LENGTH,
  SEGMENT_WORDS,
  STEPS_BEFORE,
  TAPE_END,
} from "./walk.kernel.ts";
import type { Walk } from "./walk.ts";

const FRAGMENTS_PER_REPORT = 1 << 12;

export class Layout {
  readonly walk: Walk;
  readonly following: Uint32Array;
  /** Where each segment ends, or 0 if it has not been laid. */
  private readonly ends: Float64Array;
  /** A cycle's *leader* is the segment that holds its first position. Its steps up to there wrap round, by the cycle's length. */
  private readonly wrappingSteps: Uint32Array;
  private readonly cycleLengths: Uint32Array;

  constructor(walk: Walk) {
    this.walk = walk;
    this.following = walk.link();
    this.ends = walk.allocate(Float64Array, walk.segmentCount);
    this.wrappingSteps = walk.allocate(Uint32Array, walk.segmentCount);
    this.cycleLengths = walk.allocate(Uint32Array, walk.segmentCount);
  }

  /** Lays a cycle to end at `end`, turned to start with the row that `leader` reaches after `steps`. Returns its length. */
  layCycle(leader: number, steps: number, end: number): number {
    const { ends, following } = this;
    const { segments } = this.walk;
    let length = 0;
    let segment = leader;
    do {
      ends[segment] = end + steps - length;
      length += segments[segment * SEGMENT_WORDS + SEGMENT_LENGTH];
      segment = following[segment];
    } while (segment !== leader);
    this.wrappingSteps[leader] = steps;
    this.cycleLengths[leader] = length;
    return length;
  }

  /** Copies each segment that was laid from the tape to its place in `text`. */
  play(text: Symbols, report: Report): void {
    const { ends, wrappingSteps, cycleLengths } = this;
    const { traces } = this.walk;
    for (const [index, { fragments, tape, tapeStart }] of traces.entries()) {
      for (let at = 0; at < fragments.length; at += FRAGMENT_WORDS) {
        const segment = fragments[at + SEGMENT];
        if (ends[segment] === 0) continue;
        const before = fragments[at + STEPS_BEFORE];
        const length = fragments[at + FRAGMENT_LENGTH];
        const to = fragments[at + TAPE_END] - tapeStart;
        const end = ends[segment] - before;
        const wrapping = Math.min(length, Math.max(0, wrappingSteps[segment] - before));
        copySymbols(tape, to - wrapping, to, text, end - cycleLengths[segment] - wrapping);
        copySymbols(tape, to - length, to - wrapping, text, end - length);
        if (at % FRAGMENTS_PER_REPORT === 0) report("decoding", index + at / fragments.length, traces.length);
      }
    }
  }
}
