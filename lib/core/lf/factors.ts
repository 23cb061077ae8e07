/** The inverse of the BBWT. Each cycle of the LF mapping spells a factor, backwards from its least row. */

import { portion, type Report } from "../../contract/report.ts";
import { release } from "../../memory/allocate.ts";
import { allocateLike } from "../../memory/arrays.ts";
import { copySymbols, type Symbols } from "../arrays/symbols.ts";
import { type CycleVisitor, layCycle, visitCycles } from "./cycle-order.ts";
import { type LastToFirst, symbolOf } from "./last-to-first.ts";
import { Tape } from "./tape.ts";
import { firstUnwalked, WALKED } from "./trail.ts";
import { Walk } from "./walk.ts";

/** The text that the cycles spell, and how many they are. Frees the mapping's rows. */
export function spellFactors(
  lf: LastToFirst,
  cutBits: number,
  report: Report,
): { text: Symbols; cycleCount: number } {
  const rowCount = lf.next.length;
  const walk = new Walk(lf.next, cutBits);
  const tape = new Tape(lf, walk);
  walk.run(tape, portion(report, 0, 0.88), "inverting");
  const layout = new Layout(lf, walk);
  visitCycles(walk, layout, portion(report, 0.88, 0.92), "inverting");
  // The text takes the mapping's place in memory.
  release(lf.next);
  const text = allocateLike(lf.model, rowCount);
  tape.play(layout.ends, text, portion(report, 0.92, 1));
  layout.complete(text);
  walk.release();
  return { text, cycleCount: layout.cutCount + layout.uncutCount };
}

/** Finds where each cycle goes in the text, and spells those that met no cut. */
class Layout implements CycleVisitor {
  /** Where each piece ends while its cycle is laid from its leader's start, and not yet from its least row. */
  readonly ends: Uint32Array;
  cutCount = 0;
  uncutCount = 0;
  private readonly lf: LastToFirst;
  private readonly walk: Walk;
  /** For each cut cycle, its leader and where it starts. */
  private readonly leaders: Uint32Array;
  private readonly starts: Uint32Array;
  /** The uncut cycles, in the order of the text. What is before `spelledFrom` is yet to come. */
  private readonly spelled: Symbols;
  private spelledFrom: number;
  /** The text from here on is laid out. */
  private laidFrom: number;

  constructor(lf: LastToFirst, walk: Walk) {
    this.lf = lf;
    this.walk = walk;
    this.ends = walk.allocateByPiece();
    this.leaders = walk.allocateByPiece();
    this.starts = walk.allocateByPiece();
    this.laidFrom = lf.next.length;
    this.spelledFrom = walk.lengths.reduce((left, length) => left - length, lf.next.length);
    this.spelled = allocateLike(lf.model, this.spelledFrom);
  }

  uncut(from: number, to: number): void {
    const { spelled } = this;
    const { next, coarse, shift, bucketEnds } = this.lf;
    let { spelledFrom, uncutCount } = this;
    for (let least = from; least < to && spelledFrom > 0; least++) {
      if (next[least] === WALKED) least = firstUnwalked(next, least, to);
      if (least === to) break;
      uncutCount++;
      let row = least;
      do {
        const after = next[row];
        next[row] = WALKED;
        spelled[--spelledFrom] = symbolOf(coarse, shift, bucketEnds, after);
        row = after;
      } while (row !== least);
    }
    this.laidFrom -= this.spelledFrom - spelledFrom;
    this.spelledFrom = spelledFrom;
    this.uncutCount = uncutCount;
  }

  cut(leader: number): void {
    this.laidFrom = layCycle(this.walk, leader, this.laidFrom, this.ends);
    this.leaders[this.cutCount] = leader;
    this.starts[this.cutCount++] = this.laidFrom;
  }

  /** In a text that has all pieces, turns each cut cycle to its least row and fills the gaps between them. */
  complete(text: Symbols): void {
    const { spelled, ends, leaders, starts } = this;
    let gapEnd = text.length;
    let spelledEnd = spelled.length;
    for (let cycle = 0; cycle < this.cutCount; cycle++) {
      const end = ends[leaders[cycle]];
      copySymbols(spelled, spelledEnd - (gapEnd - end), spelledEnd, text, end);
      spelledEnd -= gapEnd - end;
      gapEnd = starts[cycle];
      rotateRight(text, gapEnd, end, this.walk.leastSteps[leaders[cycle]]);
    }
    copySymbols(spelled, 0, spelledEnd, text, 0);
    release(spelled, ends, leaders, starts);
  }
}

function rotateRight(text: Symbols, start: number, end: number, distance: number): void {
  const tail = allocateLike(text, distance);
  copySymbols(text, end - distance, end, tail, 0);
  text.copyWithin(start + distance, start, end - distance);
  text.set(tail, start);
}
