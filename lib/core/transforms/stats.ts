import { portion, silent } from "../../contract/report.ts";
import type { Stats } from "../../contract/results.ts";
import { release } from "../../memory/allocate.ts";
import { forEachFactor } from "../lyndon/duval.ts";
import { rankSymbols } from "../sorting/alphabet.ts";
import { countBytes, isBytes, type Symbols, type Work } from "../symbols.ts";
import { bbwt } from "./bbwt.ts";
import { bwt } from "./bwt.ts";

export function stats(text: Symbols, work: Work = {}): Stats {
  const { report = silent } = work;
  const { length } = text;
  const bbwtRuns = countRuns(bbwt(text, { ...work, consume: false, report: portion(report, 0, 0.49) }));
  const alphabetSize = isBytes(text)
    ? countBytes(text).filter((count) => count > 0).length
    : rankSymbols(text).alphabet.length;
  let factors = 0;
  let distinctFactors = 0;
  forEachFactor(text, (_start, _length, count) => {
    factors += count;
    distinctFactors++;
  });
  const bwtRuns = countRuns(bwt(text, { ...work, report: portion(report, 0.51, 1) }).bytes);
  return { length, alphabetSize, factors, distinctFactors, bbwtRuns, bwtRuns };
}

/** Counts the runs of a column, and frees it. */
function countRuns(column: Symbols): number {
  let runs = Math.min(1, column.length);
  for (let i = 1; i < column.length; i++) runs += Number(column[i] !== column[i - 1]);
  release(column);
  return runs;
}

/** The BBWT permutes the strings of each length, so repeating it leads back to the text. */
export function bbwtOrder(text: Symbols, { limit }: { limit: number }): number | undefined {
  let current = text;
  for (let order = 1; order <= limit; order++) {
    current = bbwt(current, { consume: order > 1 });
    if (current.every((symbol, i) => symbol === text[i])) return order;
  }
  return undefined;
}
