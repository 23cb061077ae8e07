// Backward search in an eBWT, with backtracking. It finds the matches in the records as cycles, and
// none passes a terminator, since that is no symbol of the alphabet.
//
// A *node* is a range of rows that match a suffix of a pattern. Its children are that range after a
// backward step with each symbol that may stand for the next letter: any symbol, while a mismatch is left.
// The tree is searched depth first, so memory stays small, and a search with a limit ends early.
//
// Each of many *lanes* holds a node, of any pattern. In a round, every lane tries one symbol, so that
// their cache misses overlap. A lane that finds a child goes on with it, and leaves its node on a
// stack if that may have more children. An idle lane takes a node from the stack, or else a new pattern.

import type { Packed } from "../../contract/lists.ts";
import { MINUS_STRAND, type Queries } from "../../contract/queries.ts";
import { grow } from "../../memory/arrays.ts";
import { startOf } from "../arrays/symbols.ts";
import type { RankedColumn } from "../succinct/ranked-column.ts";
import type { Letters } from "./letters.ts";
import type { Matches } from "./matches.ts";
import type { Steps } from "./steps.ts";

const LANES = 128;
const NODES_PER_STEP = 1 << 13;

// The words of a node.
const FROM = 0;
const TO = 1;
const PATTERN = 2;
/** The number of letters that are still to match. */
const LEFT = 3;
/** The mismatches so far, and the strand: the tag of its hits. */
const TAG = 4;
/** The next letter, as it reads on this strand. */
const LETTER = 5;
/** How many of that letter's candidates have been tried. */
const TRIED = 6;
/** How many of the rows end in a symbol that has not been tried. At 0, there are no more children. */
const UNTRIED_ROWS = 7;
const NODE_WORDS = 8;

export class SequenceSearch {
  private readonly column: RankedColumn;
  private readonly letters: Letters;
  private readonly matches: Matches;
  private readonly patterns: Packed;
  private readonly mismatches: number;
  private readonly strands: number;
  /** There is a root for each pattern and strand. */
  private readonly roots: number;
  private rootsTaken = 0;
  private readonly lanes = new Uint32Array(LANES * NODE_WORDS);
  private busy = 0;
  private stack = new Uint32Array(0);
  private top = 0;
  /** Both ends of each lane's range, and the symbol to try, as the column takes them. */
  private readonly rows = new Uint32Array(2 * LANES);
  private readonly symbols = new Uint16Array(2 * LANES);

  constructor(column: RankedColumn, letters: Letters, { patterns, matching }: Queries, matches: Matches) {
    this.column = column;
    this.letters = letters;
    this.matches = matches;
    this.patterns = patterns;
    this.mismatches = matching.mismatches;
    this.strands = matching.bothStrands ? 2 : 1;
    this.roots = letters.alphabetSize === 0 ? 0 : patterns.ends.length * this.strands;
  }

  /** Adds the rows of all patterns to the matches. */
  *run(): Steps<void> {
    for (let nodes = 0; ; ) {
      while (this.busy < LANES && this.take(this.busy * NODE_WORDS)) this.busy++;
      if (this.busy === 0) return;
      nodes += this.busy;
      this.round();
      if (nodes < NODES_PER_STEP) continue;
      nodes = 0;
      yield this.progress();
    }
  }

  private round(): void {
    const { lanes, rows, symbols, busy } = this;
    const { candidates } = this.letters;
    for (let end = 0, node = 0; end < 2 * busy; end += 2, node += NODE_WORDS) {
      rows[end] = lanes[node + FROM];
      rows[end + 1] = lanes[node + TO];
      symbols[end] = symbols[end + 1] = candidates[256 * lanes[node + LETTER] + lanes[node + TRIED]];
    }
    this.column.backwardStep(rows, symbols, 2 * busy);
    // From the last lane down, so that the lane that closes a gap has had its turn.
    for (let lane = busy - 1; lane >= 0; lane--) {
      const node = lane * NODE_WORDS;
      if (this.advance(node, rows[2 * lane], rows[2 * lane + 1]) || this.take(node)) continue;
      copyNode(lanes, --this.busy * NODE_WORDS, lanes, node);
    }
  }

  /** Moves a lane on, given the range that its step led to. Returns whether it still holds a node. */
  private advance(node: number, from: number, to: number): boolean {
    const { lanes } = this;
    const matching = this.letters.matching[lanes[node + LETTER]];
    const mayMismatch = lanes[node + TAG] % MINUS_STRAND < this.mismatches;
    const tried = ++lanes[node + TRIED];
    lanes[node + UNTRIED_ROWS] -= to - from;
    const hasMore =
      tried < (mayMismatch ? this.letters.alphabetSize : matching) && lanes[node + UNTRIED_ROWS] > 0;
    if (from === to) return hasMore;

    if (hasMore) this.push(node);
    if (tried > matching) {
      if (!mayMismatch) return false;
      lanes[node + TAG]++;
    }
    if (--lanes[node + LEFT] === 0) {
      this.matches.add(lanes[node + PATTERN], from, to, lanes[node + TAG]);
      return false;
    }
    this.enter(node, from, to);
    return true;
  }

  /** Gives a lane's node its range, and the letter that comes next. */
  private enter(node: number, from: number, to: number): void {
    const { lanes } = this;
    const { bytes, ends } = this.patterns;
    const pattern = lanes[node + PATTERN];
    const left = lanes[node + LEFT];
    lanes[node + FROM] = from;
    lanes[node + TO] = to;
    lanes[node + TRIED] = 0;
    lanes[node + UNTRIED_ROWS] = to - from;
    // To read the reverse complement backwards is to read the pattern forwards.
    lanes[node + LETTER] =
      lanes[node + TAG] < MINUS_STRAND
        ? bytes[startOf(ends, pattern) + left - 1]
        : this.letters.complements[bytes[ends[pattern] - left]];
  }

  private push(node: number): void {
    if (this.top === this.stack.length) this.stack = grow(this.stack, this.top + NODE_WORDS);
    copyNode(this.lanes, node, this.stack, this.top);
    this.top += NODE_WORDS;
  }

  /** Gives an idle lane a node, if any is left. */
  private take(node: number): boolean {
    const { lanes, stack, matches } = this;
    while (this.top > 0) {
      this.top -= NODE_WORDS;
      if (!matches.takeTurn(stack[this.top + PATTERN])) continue;
      copyNode(stack, this.top, lanes, node);
      return true;
    }
    const { ends } = this.patterns;
    while (this.rootsTaken < this.roots) {
      const root = this.rootsTaken++;
      const pattern = Math.floor(root / this.strands);
      const length = ends[pattern] - startOf(ends, pattern);
      if (length === 0 || !matches.takeTurn(pattern)) continue;
      lanes[node + PATTERN] = pattern;
      lanes[node + LEFT] = length;
      lanes[node + TAG] = (root % this.strands) * MINUS_STRAND;
      this.enter(node, 0, this.column.length);
      return true;
    }
    return false;
  }

  /** Each root starts with all rows. This is the share of them that have matched or been ruled out. */
  private progress(): number {
    let open = 0;
    for (let node = 0; node < this.top; node += NODE_WORDS) open += this.stack[node + UNTRIED_ROWS];
    for (let lane = 0; lane < this.busy; lane++) open += this.lanes[lane * NODE_WORDS + UNTRIED_ROWS];
    return (this.rootsTaken - open / this.column.length) / this.roots;
  }
}

function copyNode(source: Uint32Array, from: number, target: Uint32Array, to: number): void {
  for (let word = 0; word < NODE_WORDS; word++) target[to + word] = source[from + word];
}
