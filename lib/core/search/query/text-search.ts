// Backward search for matches in the text, not in its factors as cycles. The problem is that of
// Bannai, Kärkkäinen, Köppl and Piątkowski, "Indexing the Bijective BWT" (CPM 2019).
//
// The matches of a string are kept as a few ranges of rows. The text and the cycles disagree only on what
// comes before a factor's first row, a joint: in the text, it is the last symbol of the next higher joint.
// Moving every joint of a range to the next one changes the range in just two rows, however many
// joints it holds: its lowest joint leaves, and the first joint above it enters.
//
// Where case is ignored, the search branches at each letter, depth first. Many branches, of any
// patterns, take each step together, so that their cache misses overlap.

import type { Queries } from "../../../contract/queries.ts";
import { startOf } from "../../arrays/symbols.ts";
import type { RowSet } from "../../rank/row-set.ts";
import type { Searchable } from "../common/searchable.ts";
import type { Steps } from "../common/steps.ts";
import { casesOf, otherCase } from "./case.ts";
import type { Matches } from "./matches.ts";

/** The rows from `from` to before `to`. Several lists may hold the same range. */
export interface RowRange {
  readonly from: number;
  readonly to: number;
}

/** One way to write a suffix of a pattern. */
interface Branch {
  readonly pattern: number;
  /** The bytes to match next, from the last one down to the first. `left` of them remain. */
  readonly spelling: Uint8Array;
  left: number;
  /** Where in the patterns' bytes the part ends that comes before the spelling. */
  readonly rest: number;
  /** How many bytes have matched. */
  length: number;
  /** The rows of the positions where they occur, as ascending ranges that do not touch. */
  ranges: RowRange[];
}

/** The symbols that each byte of a query matches in a text. */
export const BYTE_SYMBOLS = Array.from({ length: 256 }, (_, byte) => [byte]);

const BRANCHES_PER_ROUND = 64;
const ROUNDS_PER_STEP = 16;

/** Adds the rows of all patterns to `matches`. A match's tag is its length. */
export function* searchText(
  column: Searchable,
  joints: RowSet,
  queries: Queries,
  matches: Matches,
): Steps<void> {
  const { ends } = queries.patterns;
  const stack: Branch[] = [];
  const branchOut = (pattern: number, end: number, length: number, ranges: RowRange[]): void => {
    if (!matches.takeTurn(pattern)) return;
    const { rest, spellings } = spellingsBefore(queries, pattern, end);
    for (const spelling of spellings)
      stack.push({ pattern, spelling, left: spelling.length, rest, length, ranges });
  };

  for (let started = 0, rounds = 1; started < ends.length || stack.length > 0; rounds++) {
    for (; started < ends.length && stack.length < BRANCHES_PER_ROUND; started++) {
      const isEmpty = ends[started] === startOf(ends, started);
      if (!isEmpty) branchOut(started, ends[started], 0, [{ from: 0, to: column.length }]);
    }
    const branches = stack.splice(-BRANCHES_PER_ROUND);
    const stepped = stepLists(
      column,
      branches.map(({ length, ranges }) => (length > 0 ? crossJoints(joints, ranges) : ranges)),
      branches.map(({ spelling, left }) => BYTE_SYMBOLS[spelling[left - 1]]),
    );
    for (let at = 0; at < branches.length; at++) {
      const branch = branches[at];
      branch.ranges = stepped[at];
      branch.length++;
      branch.left--;
      const { pattern, rest, length, ranges } = branch;
      if (ranges.length === 0) continue;
      if (branch.left > 0) stack.push(branch);
      else if (rest > startOf(ends, pattern)) branchOut(pattern, rest, length, ranges);
      else for (const { from, to } of ranges) matches.add(pattern, from, to, length);
    }
    if (rounds % ROUNDS_PER_STEP === 0) yield ["counting", stack[0]?.pattern ?? started, ends.length];
  }
}

/** The ways to write the last part of a pattern before `end`: a letter if case is ignored, or else all of it. */
function spellingsBefore(
  { patterns: { bytes, ends }, isString, matching }: Queries,
  pattern: number,
  end: number,
): { rest: number; spellings: Uint8Array[] } {
  let rest = matching.ignoreCase ? end - 1 : startOf(ends, pattern);
  if (!matching.ignoreCase) return { rest, spellings: [bytes.subarray(rest, end)] };
  if (!isString[pattern]) {
    const cases = new Set([bytes[rest], otherCase(bytes[rest])]);
    return { rest, spellings: Array.from(cases, (byte) => Uint8Array.of(byte)) };
  }
  while (isContinuation(bytes[rest])) rest--;
  return { rest, spellings: casesOf(bytes.subarray(rest, end)) };
}

const isContinuation = (utf8: number): boolean => (utf8 & 0xc0) === 0x80;

/** Where a backward step leads from each list of ranges, by any of that list's symbols. Those ascend. */
export function stepLists(index: Searchable, lists: RowRange[][], symbolLists: number[][]): RowRange[][] {
  const count = lists.reduce((sum, list, at) => sum + list.length * symbolLists[at].length, 0);
  const [rows, symbols] = [new index.Rows(2 * count), new Uint16Array(count)];
  for (let list = 0, at = 0; list < lists.length; list++) {
    for (const symbol of symbolLists[list]) {
      for (const { from, to } of lists[list]) {
        rows[2 * at] = from;
        rows[2 * at + 1] = to;
        symbols[at++] = symbol;
      }
    }
  }
  index.backwardStep(rows, symbols, count);
  let next = 0;
  return lists.map(({ length }, list) => {
    const stepped: RowRange[] = [];
    for (let left = length * symbolLists[list].length; left > 0; left--)
      addRange(stepped, rows[next++], rows[next++]);
    return stepped;
  });
}

/** The rows whose last symbols come before `ranges` in the text. Nothing comes before the highest joint. */
export function crossJoints(joints: RowSet, ranges: RowRange[]): RowRange[] {
  const crossed: RowRange[] = [];
  for (const range of ranges) {
    const lowest = joints.rank(range.from);
    const above = joints.rank(range.to);
    if (lowest === above) {
      crossed.push(range);
      continue;
    }
    const leaving = joints.select(lowest);
    crossed.push({ from: range.from, to: leaving }, { from: leaving + 1, to: range.to });
    if (above < joints.size) {
      const entering = joints.select(above);
      crossed.push({ from: entering, to: entering + 1 });
    }
  }
  if (crossed.length === ranges.length) return crossed;
  const joined: RowRange[] = [];
  for (const { from, to } of crossed.sort((a, b) => a.from - b.from)) addRange(joined, from, to);
  return joined;
}

/** Drops an empty range, and joins one to its neighbour. That keeps the copies of a repeated factor in one range. */
function addRange(list: RowRange[], from: number, to: number): void {
  if (from >= to) return;
  const last = list.at(-1);
  if (last?.to === from) list[list.length - 1] = { from: last.from, to };
  else list.push({ from, to });
}
