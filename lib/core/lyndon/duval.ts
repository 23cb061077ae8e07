import { type Report, silent } from "../../contract/report.ts";
import { isBytes, type Symbols, viewOf } from "../symbols.ts";

/** Hears of `count` copies of a Lyndon word of `length` symbols, the first at `start`. */
export type FactorVisitor = (start: number, length: number, count: number) => void;

const REPORT_EVERY = 1 << 20;

/**
 * Duval's algorithm, in composed form. The factor at `start` ends at the first position whose suffix
 * is smaller than its own; how far the two suffixes agree says how often the factor repeats.
 */
export function forEachFactor(text: Symbols, visit: FactorVisitor, report: Report = silent): void {
  const words = wordsOf(text);
  const n = text.length;
  let reportAt = 0;
  for (let start = 0; start < n; ) {
    let rival = start + 1;
    let common = 0;
    for (;;) {
      if (rival >= reportAt) {
        report(rival / n, "factorizing");
        reportAt = rival + REPORT_EVERY;
      }
      if (words) rival = skipGreater(words, start, rival, Math.min(n, reportAt));
      common = commonLength(text, words, start, rival, n - rival);
      if (rival + common === n || text[rival + common] < text[start + common]) break;
      rival += common + 1;
    }
    const length = rival - start;
    const count = 1 + Math.floor(common / length);
    visit(start, length, count);
    start += length * count;
  }
}

/** A view for comparing four symbols at once, which only bytes allow. */
export function wordsOf(text: Symbols): DataView | undefined {
  return isBytes(text) ? viewOf(text) : undefined;
}

/** Moves `rival` on while its first four bytes, all before `end`, exceed those at `start`. */
export function skipGreater(words: DataView, start: number, rival: number, end: number): number {
  const last = end - 4;
  if (rival > last) return rival;
  // With the top bit flipped, signed order is the order of the bytes.
  const least = words.getInt32(start) ^ (1 << 31);
  while (rival <= last && (words.getInt32(rival) ^ (1 << 31)) > least) rival++;
  return rival;
}

/** For how many symbols, up to `limit`, the text reads the same from `a` and from `b`. */
export function commonLength(
  text: Symbols,
  words: DataView | undefined,
  a: number,
  b: number,
  limit: number,
): number {
  let common = 0;
  if (words) {
    while (common + 4 <= limit && words.getInt32(a + common, true) === words.getInt32(b + common, true)) {
      common += 4;
    }
  }
  while (common < limit && text[a + common] === text[b + common]) common++;
  return common;
}
