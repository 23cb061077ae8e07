import { checkLength } from "../../contract/limits.ts";
import { portion, silent } from "../../contract/report.ts";
import { release } from "../../memory/allocate.ts";
import { spellFactors } from "../inverse/factors.ts";
import { lastToFirst, restoreSymbols } from "../inverse/last-to-first.ts";
import { lastColumn } from "../sorting/sorter.ts";
import { DEFAULT_TUNING } from "../sorting/tuning.ts";
import type { Symbols, SymbolsLike, Work } from "../symbols.ts";

export function bbwt<T extends Symbols>(text: T, work: Work = {}): SymbolsLike<T> {
  checkLength(text.length);
  return lastColumn({ symbols: text }, work).last;
}

export function inverseBbwt<T extends Symbols>(
  last: T,
  { report = silent, consume, tuning = DEFAULT_TUNING }: Work = {},
): SymbolsLike<T> {
  checkLength(last.length);
  const lf = lastToFirst(last, portion(report, 0, 0.2));
  if (consume) release(last);
  return restoreSymbols(lf, spellFactors(lf, tuning.cutBits, portion(report, 0.2, 1)).text, last);
}
