// The ranges of all strings of k letters, so that a search with mismatches can skip its first k levels.
//
// A *base* is one of the four commonest symbols. A string's *code* has two bits for each of its letters,
// the first letter highest, so codes ascend with rows. The few strings that hold another symbol are listed apart.

import { allocate } from "../../../memory/allocate.ts";
import type { Rows, Searchable } from "../common/searchable.ts";
import { inSteps, type Steps, stage } from "../common/steps.ts";

/** A table of 8 MiB. */
const MOST_LETTERS = 10;
/** Each pattern is compared with all of these, so more are not listed. */
const MOST_ODD_STRINGS = 1 << 12;
/** More strings than that may have to be tried, since a terminator precedes some. */
const MOST_PARENTS = 1 << 14;

/** A string that is not all bases. `marks` has the lower of a letter's two bits set if that is no base. */
export interface OddString {
  readonly from: number;
  readonly to: number;
  readonly code: number;
  readonly marks: number;
  /** From the last to the first. */
  readonly symbols: number[];
}

export interface KmerTable {
  readonly k: number;
  /** In the order of their codes. */
  readonly bases: number[];
  /** The two ends of each code's range. */
  readonly ranges: Rows;
  /** Absent if they are too many. */
  readonly odd: OddString[] | undefined;
}

/** The longest strings whose table takes at most half a byte a row. */
export function kFor(rows: number): number {
  return Math.max(0, Math.min(MOST_LETTERS, Math.floor(Math.log2(rows) / 2) - 2));
}

/** The table for records that hold `alphabet`, commonest first, unless they are too far from DNA. */
export function* buildKmerTable(column: Searchable, alphabet: number[]): Steps<KmerTable | undefined> {
  const k = kFor(column.length);
  if (k < 1 || alphabet.length < 4) return undefined;
  const bases = alphabet.slice(0, 4).sort((a, b) => a - b);
  let ranges = new column.Rows(2).fill(column.length, 1);
  let odd: OddString[] | undefined = [];
  for (let level = 0; level < k; level++) {
    const count = ranges.length / 2;
    const longer = allocate(column.Rows, 8 * count);
    for (const [digit, base] of bases.entries()) {
      longer.set(ranges, digit * ranges.length);
      const part = longer.subarray(digit * ranges.length);
      const step = (from: number, to: number): void =>
        column.backwardStep(part.subarray(2 * from), new Uint16Array(to - from).fill(base), to - from);
      yield* stage(inSteps("indexing", count, step), 0, 0);
    }
    const shorter: OddString[] | undefined = odd;
    const parents: OddString[] | undefined = shorter && withOtherSymbols(ranges, longer, bases, level);
    odd =
      shorter &&
      parents &&
      alphabet.flatMap((symbol) => {
        const digit = bases.indexOf(symbol);
        const shift = 2 * level;
        if (digit >= 0) return prepend(column, shorter, symbol, digit << shift, 0);
        return prepend(column, [...shorter, ...parents], symbol, 0, 1 << shift);
      });
    if (odd && odd.length > MOST_ODD_STRINGS) odd = undefined;
    ranges = longer;
  }
  return { k, bases, ranges, odd };
}

/** The strings of `ranges` that something other than a base precedes, unless they are too many. */
function withOtherSymbols(
  ranges: Rows,
  longer: Rows,
  bases: number[],
  letters: number,
): OddString[] | undefined {
  const strings: OddString[] = [];
  for (let at = 0; at < ranges.length; at += 2) {
    let rows = ranges[at + 1] - ranges[at];
    for (let child = at; child < longer.length; child += ranges.length)
      rows -= longer[child + 1] - longer[child];
    if (rows === 0) continue;
    const code = at / 2;
    const symbols = Array.from({ length: letters }, (_, letter) => bases[(code >>> (2 * letter)) & 3]);
    if (strings.push({ from: ranges[at], to: ranges[at + 1], code, marks: 0, symbols }) > MOST_PARENTS)
      return undefined;
  }
  return strings;
}

/** Those of `strings` that occur after `symbol`, with that in front, and `code` and `marks` added. */
function prepend(
  column: Searchable,
  strings: OddString[],
  symbol: number,
  code: number,
  marks: number,
): OddString[] {
  const ranges = new column.Rows(2 * strings.length);
  ranges.set(strings.flatMap(({ from, to }) => [from, to]));
  column.backwardStep(ranges, new Uint16Array(strings.length).fill(symbol), strings.length);
  return strings.flatMap((old, at) => {
    const [from, to] = [ranges[2 * at], ranges[2 * at + 1]];
    if (from === to) return [];
    return { from, to, code: old.code | code, marks: old.marks | marks, symbols: [...old.symbols, symbol] };
  });
}
