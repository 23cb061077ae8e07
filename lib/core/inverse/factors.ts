/**
 * The inverse of the BBWT. Each cycle of the LF mapping spells a factor, backwards from its least row,
 * and the factors stand in the text in descending order of those rows.
 */
import { allocate, release } from "../../contract/memory.ts";
import { portion, type Report } from "../../contract/report.ts";
import { KeySorter } from "../sorting/key-sort.ts";
import { allocateLike, copySymbols, type Symbols } from "../symbols.ts";
import { type LastToFirst, symbolOf } from "./last-to-first.ts";
import { WALKED, Walk } from "./walk.ts";

const ROWS_PER_SCAN = 1 << 18;

/** The text that the cycles spell, and how many they are. Frees the mapping's rows. */
export function spellFactors(lf: LastToFirst, report: Report): { text: Symbols; cycleCount: number } {
  const n = lf.next.length;
  const walk = new Walk(lf, 0);
  walk.run(portion(report, 0, 0.9));
  const cut = listCutCycles(walk);

  // Cycles that met no cut go on the tape in order, with a note of where each cut one falls among them.
  const uncut = new UncutCycles(lf, walk);
  const tapeMarks = allocate(Float64Array, cut.count + 1);
  for (let cycle = 0, row = 0; cycle <= cut.count; cycle++) {
    for (const end = cycle < cut.count ? cut.leastRows[cycle] : n; row < end; ) {
      const to = Math.min(end, row + ROWS_PER_SCAN);
      uncut.spell(row, to);
      row = to;
      report(0.9 + (0.08 * row) / n, "inverting");
    }
    tapeMarks[cycle] = uncut.tapeStart;
  }
  release(lf.next);

  const text = allocateLike(lf.model, n);
  for (let cycle = 0, end = n, tapeEnd = walk.tapeStart; cycle <= cut.count; tapeEnd = tapeMarks[cycle++]) {
    end -= tapeEnd - tapeMarks[cycle];
    copySymbols(walk.tape, tapeMarks[cycle], tapeEnd, text, end);
    if (cycle < cut.count) end = copyCycle(walk, cut.leastPieces[cycle], text, end);
  }
  release(walk.tape);
  return { text, cycleCount: cut.count + uncut.count };
}

/** The cycles that were walked, in ascending order of their least rows, with the pieces that hold those. */
function listCutCycles(walk: Walk): { count: number; leastRows: Uint32Array; leastPieces: Uint32Array } {
  const { following, leastRows } = walk;
  const sorter = new KeySorter(walk.startCount);
  const seen = allocate(Uint8Array, following.length);
  let count = 0;
  for (let start = 0; start < walk.startCount; start++) {
    if (seen[start] === 1) continue;
    let least = start;
    for (let piece = start; seen[piece] === 0; piece = following[piece]) {
      seen[piece] = 1;
      if (leastRows[piece] < leastRows[least]) least = piece;
    }
    sorter.keys[count] = leastRows[least];
    sorter.items[count++] = least;
  }
  sorter.sort(0, count);
  return { count, leastRows: sorter.keys, leastPieces: sorter.items };
}

/** Copies a cycle, from its least row in `first` round to that row again, to end at `end`. */
function copyCycle(walk: Walk, first: number, text: Symbols, end: number): number {
  const skip = walk.leastSteps[first];
  end = walk.copyPiece(first, skip, walk.lengths[first] - skip, text, end);
  for (let piece = walk.following[first]; piece !== first; piece = walk.following[piece]) {
    end = walk.copyPiece(piece, 0, walk.lengths[piece], text, end);
  }
  return walk.copyPiece(first, 0, skip, text, end);
}

/** Walks the remaining cycles one by one. They are short, but for bad luck. */
class UncutCycles {
  tapeStart: number;
  count = 0;
  private readonly lf: LastToFirst;
  private readonly tape: Symbols;

  constructor(lf: LastToFirst, walk: Walk) {
    this.lf = lf;
    this.tape = walk.tape;
    this.tapeStart = walk.tapeStart;
  }

  /** Spells the cycles whose least rows are in `from..to`. */
  spell(from: number, to: number): void {
    const { lf, tape } = this;
    const { next } = lf;
    let { tapeStart, count } = this;
    for (let least = from; least < to; least++) {
      if (next[least] === WALKED) continue;
      count++;
      let row = least;
      do {
        const after = next[row];
        next[row] = WALKED;
        tape[--tapeStart] = symbolOf(lf.coarse, lf.shift, lf.bucketEnds, after);
        row = after;
      } while (row !== least);
    }
    this.tapeStart = tapeStart;
    this.count = count;
  }
}
