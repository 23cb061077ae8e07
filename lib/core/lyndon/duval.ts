/** Step 1 of the paper: the Lyndon factors of a text. Bytes have a faster search in duval.kernel.ts. */

import { type Report, silent } from "../../contract/report.ts";
import { type Bits, createBits, setBit } from "../arrays/bits.ts";
import { isBytes, type Symbols, viewOf } from "../arrays/symbols.ts";
import type { Workspace } from "../runtime/workspace.ts";
import { type FactorSearch, seekFactorEnd } from "./duval.kernel.ts";

/** Hears of `count` copies of a Lyndon word of `length` symbols, the first at `start`. */
export type FactorVisitor = (start: number, length: number, count: number) => void;

const REPORT_EVERY = 1 << 18;

function startSearch(text: Symbols): FactorSearch {
  return { text: viewOf(text), length: text.length, start: 0, rival: 1 };
}

export function forEachFactor(text: Symbols, visit: FactorVisitor, report: Report = silent): void {
  const search = startSearch(text);
  for (let pause = REPORT_EVERY; search.start < text.length; ) {
    const common = isBytes(text) ? seekFactorEnd(search, pause) : seekWideFactorEnd(text, search);
    if (common < 0) {
      report("factorizing", search.rival, text.length);
      pause = search.rival + REPORT_EVERY;
      continue;
    }
    const length = search.rival - search.start;
    const count = 1 + Math.floor(common / length);
    visit(search.start, length, count);
    search.start += length * count;
    search.rival = search.start + 1;
  }
}

/** A bit at the start of each factor, and one at the end of the text. */
export function markFactors(text: Symbols, workspace: Workspace): Bits {
  const { kernels, report } = workspace;
  const starts = createBits(text.length, workspace);
  setBit(starts, text.length);
  if (!isBytes(text)) {
    forEachFactor(text, (start, length, count) => {
      for (let copy = 0; copy < count; copy++) setBit(starts, start + copy * length);
    });
    return starts;
  }
  for (const search = startSearch(text); search.start < text.length; ) {
    report("factorizing", search.rival, text.length);
    kernels.markFactors(search, starts, search.rival + REPORT_EVERY);
  }
  return starts;
}

function seekWideFactorEnd(text: Symbols, search: FactorSearch): number {
  for (const { start, length } = search; ; ) {
    const { rival } = search;
    const common = commonSymbols(text, start, rival, length - rival);
    if (rival + common === length || text[rival + common] < text[start + common]) return common;
    search.rival += common + 1;
  }
}

/** For how many symbols, up to `limit`, the text reads the same from `a` and from `b`. */
export function commonSymbols(text: Symbols, a: number, b: number, limit: number): number {
  let common = 0;
  while (common < limit && text[a + common] === text[b + common]) common++;
  return common;
}
