// Backward search in an eBWT, with backtracking. It finds the matches in the records as cycles, and
// none passes a terminator, since that is no symbol of the alphabet.
//
// A *node* is a range of rows that match a suffix of a pattern. Its children are that range after a
// backward step with each symbol that may stand for the next letter: any symbol, while a mismatch is left.
// The tree is searched depth first, so memory stays small, and a search with a limit ends early.
//
// Each of many *lanes* holds a node, of any pattern. In a round, every lane tries one symbol, so that
// their cache misses overlap. Most nodes have one symbol to try, and their lane goes on with the child.
// The others *branch*: they stay in their lane, and put their children on a stack. An idle lane takes a
// node from the stack, or else a new pattern.
//
// With a table of k-mers, many patterns start at once, from *seeds*: their nodes at depth k. Those are
// stacked in the order of their rows. A backward step keeps that order among equal symbols, so the
// ranks that follow sweep through the column, and most of them hit the cache.

import type { Packed } from "../../../contract/lists.ts";
import { type Matching, MINUS_STRAND, type Queries } from "../../../contract/queries.ts";
import { countOnes } from "../../arrays/bits.ts";
import { startOf } from "../../arrays/symbols.ts";
import type { Steps } from "../steps.ts";
import { changesOf, type KmerTable } from "./kmer-table.ts";
import { COMPLEMENTED, type Letters } from "./letters.ts";
import type { Matches } from "./matches.ts";
import { growRows, type Rows, type Searchable } from "./searchable.ts";

const LANES = 512;
const NODES_PER_STEP = 1 << 13;
/** About this many seeds are sorted together, by this many leading bits of their codes. */
const SEEDS = 1 << 19;
const SORTED_BITS = 10;

// The words of a node.
const FROM = 0;
const TO = 1;
const PATTERN = 2;
/** The number of letters that are still to match. */
const LEFT = 3;
/** The mismatches so far, and the strand: the tag of its hits. */
const TAG = 4;
const NODE_WORDS = 5;

// A lane has these besides.
/** How many of the rows end in a symbol that has not been tried. 0 if the node does not branch. */
const UNTRIED_ROWS = 5;
/** The letter that the node branches on, and how many of its candidates have been tried, and are to be. */
const LETTER = 6;
const TRIED = 7;
const TRIES = 8;
const LANE_WORDS = 9;

/** A pattern on one strand. */
interface Root {
  readonly pattern: number;
  readonly length: number;
  readonly tag: number;
}

/** Whether `slice` with these arguments keeps item `at` of `length`. */
export function isInSlice(at: number, length: number, [start, end]: readonly [number, number]): boolean {
  return at >= (start < 0 ? length + start : start) && at < (end < 0 ? length + end : end);
}

export class SequenceSearch {
  private readonly column: Searchable;
  private readonly letters: Letters;
  private readonly matches: Matches;
  private readonly patterns: Packed;
  private readonly mismatches: number;
  private readonly exact: Matching["exact"];
  private readonly strands: number;
  /** There is a root for each pattern and strand. */
  private readonly roots: number;
  private rootsTaken = 0;
  private readonly table: KmerTable | undefined;
  /** The roots that the last seeds came from, and the words that those took on the stack. */
  private seeded = { roots: 0, words: 0 };
  private stack: Rows;
  private top = 0;
  private readonly lanes: Rows;
  private busy = 0;
  /** Each lane's next backward step. */
  private readonly ranges: Rows;
  private readonly symbols = new Uint16Array(LANES);

  constructor(
    column: Searchable,
    letters: Letters,
    { patterns, matching }: Queries,
    matches: Matches,
    table?: KmerTable,
  ) {
    this.table = table?.odd && table;
    this.stack = new column.Rows(0);
    this.lanes = new column.Rows(LANES * LANE_WORDS);
    this.ranges = new column.Rows(2 * LANES);
    this.exact = matching.exact;
    this.column = column;
    this.letters = letters;
    this.matches = matches;
    this.patterns = patterns;
    this.mismatches = matching.mismatches;
    this.strands = matching.bothStrands ? 2 : 1;
    this.roots = patterns.ends.length * this.strands;
  }

  /** Adds the rows of all patterns to the matches. */
  *run(): Steps<void> {
    for (let nodes = 0; ; ) {
      while (this.busy < LANES && this.take(this.busy)) this.busy++;
      if (this.busy === 0) return;
      nodes += this.busy;
      this.round();
      if (nodes < NODES_PER_STEP) continue;
      nodes = 0;
      yield this.progress();
    }
  }

  private round(): void {
    const { lanes, ranges, symbols } = this;
    this.column.backwardStep(ranges, symbols, this.busy);
    // From the last lane down, so that the lane that closes a gap has had its turn.
    for (let lane = this.busy - 1; lane >= 0; lane--) {
      const from = ranges[2 * lane];
      const to = ranges[2 * lane + 1];
      const at = lane * LANE_WORDS;
      if (lanes[at + UNTRIED_ROWS] > 0) {
        if (this.branch(lane, from, to)) continue;
      } else if (from < to && this.enter(lane, from, to, --lanes[at + LEFT])) continue;
      if (this.take(lane)) continue;
      const last = --this.busy;
      for (let word = 0; word < LANE_WORDS; word++) lanes[at + word] = lanes[last * LANE_WORDS + word];
      this.aim(lane, ranges[2 * last], ranges[2 * last + 1], symbols[last]);
    }
  }

  /** Starts on a node with `left` letters to go. Returns false if it is a match, or can have no child. */
  private enter(lane: number, from: number, to: number, left: number): boolean {
    const { lanes, letters } = this;
    const at = lane * LANE_WORDS;
    const pattern = lanes[at + PATTERN];
    const tag = lanes[at + TAG];
    if (left === 0) {
      this.matches.add(pattern, from, to, tag);
      return false;
    }
    const letter = this.letterOf(pattern, tag, left);
    const tries = this.triesFor(letter, pattern, tag, left);
    if (tries === 0) return false;
    this.aim(lane, from, to, letters.candidates[letters.alphabetSize * letter]);
    if (tries === 1 && letters.matching[letter] === 1) return true;
    lanes[at + FROM] = from;
    lanes[at + TO] = to;
    lanes[at + UNTRIED_ROWS] = to - from;
    lanes[at + LETTER] = letter;
    lanes[at + TRIED] = 0;
    lanes[at + TRIES] = tries;
    return true;
  }

  /** Takes the range that a branching node's step led to. Returns whether the node may have more children. */
  private branch(lane: number, from: number, to: number): boolean {
    const { lanes, letters } = this;
    const at = lane * LANE_WORDS;
    const letter = lanes[at + LETTER];
    const tag = lanes[at + TAG];
    const tried = ++lanes[at + TRIED];
    if (from < to) {
      const isMismatch = tried > letters.matching[letter];
      this.push(from, to, lanes[at + PATTERN], lanes[at + LEFT] - 1, isMismatch ? tag + 1 : tag);
      lanes[at + UNTRIED_ROWS] -= to - from;
    }
    if (tried === lanes[at + TRIES] || lanes[at + UNTRIED_ROWS] === 0) return false;
    this.aim(
      lane,
      lanes[at + FROM],
      lanes[at + TO],
      letters.candidates[letters.alphabetSize * letter + tried],
    );
    return true;
  }

  /** The next letter to match, when `left` are to go. */
  private letterOf(pattern: number, tag: number, left: number): number {
    const { bytes, ends } = this.patterns;
    // To read the reverse complement backwards is to read the pattern forwards.
    return tag < MINUS_STRAND
      ? bytes[startOf(ends, pattern) + left - 1]
      : COMPLEMENTED + bytes[ends[pattern] - left];
  }

  private triesFor(letter: number, pattern: number, tag: number, left: number): number {
    const mayMismatch = (tag & (MINUS_STRAND - 1)) < this.mismatches && !this.isExact(pattern, tag, left);
    return mayMismatch ? this.letters.alphabetSize : this.letters.matching[letter];
  }

  /** Whether the next letter lies in the pattern's exact part. */
  private isExact(pattern: number, tag: number, left: number): boolean {
    const { exact, patterns } = this;
    if (!exact) return false;
    const length = patterns.ends[pattern] - startOf(patterns.ends, pattern);
    return isInSlice(tag < MINUS_STRAND ? left - 1 : length - left, length, exact);
  }

  private aim(lane: number, from: number, to: number, symbol: number): void {
    this.ranges[2 * lane] = from;
    this.ranges[2 * lane + 1] = to;
    this.symbols[lane] = symbol;
  }

  private push(from: number, to: number, pattern: number, left: number, tag: number): void {
    const { top } = this;
    this.top = top + NODE_WORDS;
    if (this.top > this.stack.length) this.stack = growRows(this.stack, this.top);
    const { stack } = this;
    stack[top + FROM] = from;
    stack[top + TO] = to;
    stack[top + PATTERN] = pattern;
    stack[top + LEFT] = left;
    stack[top + TAG] = tag;
  }

  /** Gives an idle lane a node, if any is left. */
  private take(lane: number): boolean {
    const { lanes } = this;
    const at = lane * LANE_WORDS;
    lanes[at + UNTRIED_ROWS] = 0;
    while (this.top > 0 || this.refill()) {
      this.top -= NODE_WORDS;
      const { stack, top } = this;
      if (!this.matches.takeTurn(stack[top + PATTERN])) continue;
      lanes[at + PATTERN] = stack[top + PATTERN];
      lanes[at + LEFT] = stack[top + LEFT];
      lanes[at + TAG] = stack[top + TAG];
      if (this.enter(lane, stack[top + FROM], stack[top + TO], stack[top + LEFT])) return true;
    }
    return false;
  }

  /** Puts the next roots on the empty stack, or their seeds. Returns false if none is left. */
  private refill(): boolean {
    while (this.top === 0 && this.rootsTaken < this.roots) {
      if (this.table) this.seed(this.table);
      else this.pushRoot(this.rootAt(this.rootsTaken++));
    }
    return this.top > 0;
  }

  private rootAt(root: number): Root {
    const { ends } = this.patterns;
    const pattern = Math.floor(root / this.strands);
    return {
      pattern,
      length: ends[pattern] - startOf(ends, pattern),
      tag: (root % this.strands) * MINUS_STRAND,
    };
  }

  private pushRoot({ pattern, length, tag }: Root): void {
    if (length > 0) this.push(0, this.column.length, pattern, length, tag);
  }

  /** The code of the first k letters to match, or −1 unless each of them matches just one base. */
  private codeOf({ pattern, length, tag }: Root, { k, bases }: KmerTable): number {
    const { matching, candidates, alphabetSize } = this.letters;
    let code = length < k ? -1 : 0;
    for (let at = 0; at < k && code >= 0; at++) {
      const letter = this.letterOf(pattern, tag, length - at);
      code |=
        (matching[letter] === 1 && !this.isExact(pattern, tag, length - at)
          ? bases.indexOf(candidates[alphabetSize * letter])
          : -1) <<
        (2 * at);
    }
    return code;
  }

  /** Puts the seeds of many roots on the stack. A root without a code goes there itself. */
  private seed(table: KmerTable): void {
    const { k, odd = [] } = table;
    const changes = changesOf(k, this.mismatches);
    const count = Math.min(
      this.roots - this.rootsTaken,
      Math.ceil(SEEDS / (changes.length + odd.length / 8)),
    );
    const roots = Array.from({ length: count }, () => this.rootAt(this.rootsTaken++));
    const codes = roots.map((root) => this.codeOf(root, table));
    this.stackInOrder(table, roots, codes, changes);
    this.seeded = { roots: count, words: this.top };
    for (const [at, root] of roots.entries()) {
      if (codes[at] < 0) {
        this.pushRoot(root);
        continue;
      }
      for (const { from, to, code, marks } of odd) {
        const differences = code ^ codes[at];
        const mismatches = countOnes(((differences | (differences >>> 1)) & 0x55555555) | marks);
        if (mismatches <= this.mismatches)
          this.push(from, to, root.pattern, root.length - k, root.tag + mismatches);
      }
    }
  }

  /** Fills the empty stack with each change of each code, by a counting sort. */
  private stackInOrder({ k, ranges }: KmerTable, roots: Root[], codes: number[], changes: number[]): void {
    const shift = Math.max(0, 2 * k - SORTED_BITS);
    const next = new Uint32Array((1 << SORTED_BITS) + 1);
    for (const code of codes.filter((code) => code >= 0)) {
      for (const change of changes) next[((code ^ (change >>> 3)) >>> shift) + 1] += NODE_WORDS;
    }
    for (let bucket = 1; bucket < next.length; bucket++) next[bucket] += next[bucket - 1];
    this.top = next[1 << SORTED_BITS];
    this.stack = growRows(this.stack, this.top);
    const { stack } = this;
    for (const [index, { pattern, length, tag }] of roots.entries()) {
      if (codes[index] < 0) continue;
      for (const change of changes) {
        const code = codes[index] ^ (change >>> 3);
        const at = next[code >>> shift];
        next[code >>> shift] += NODE_WORDS;
        stack[at + FROM] = code;
        stack[at + PATTERN] = pattern;
        stack[at + LEFT] = length - k;
        stack[at + TAG] = tag + (change & 7);
      }
    }
    // Only now, in order, is the table read.
    for (let at = 0; at < this.top; at += NODE_WORDS) {
      stack[at + TO] = ranges[2 * stack[at + FROM] + 1];
      stack[at + FROM] = ranges[2 * stack[at + FROM]];
    }
  }

  /** Each root starts with all rows. This is the share of them that have matched or been ruled out; or that of the seeds. */
  private progress(): number {
    const { stack, lanes, ranges, seeded } = this;
    if (seeded.words > 0)
      return (this.rootsTaken - seeded.roots * Math.min(1, this.top / seeded.words)) / this.roots;
    let open = 0;
    for (let at = 0; at < this.top; at += NODE_WORDS) open += stack[at + TO] - stack[at + FROM];
    for (let lane = 0; lane < this.busy; lane++) {
      open += lanes[lane * LANE_WORDS + UNTRIED_ROWS] || ranges[2 * lane + 1] - ranges[2 * lane];
    }
    return (this.rootsTaken - open / this.column.length) / this.roots;
  }
}
