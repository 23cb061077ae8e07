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
// node from the stack, and when that runs low, it gets new patterns, or their seeds (seeds.ts).

import { MINUS_STRAND, type Queries } from "../../../contract/queries.ts";
import { growRows, type Rows, type Searchable } from "../common/searchable.ts";
import type { Steps } from "../common/steps.ts";
import type { Letters } from "./letters.ts";
import type { Matches } from "./matches.ts";
import { Roots } from "./roots.ts";
import { Seeds, type TakeNode } from "./seeds.ts";
import type { Tables } from "./tables.ts";

const LANES = 512;
const NODES_PER_STEP = 1 << 13;
/** In a node's tag: its children by bases have been searched. */
const RARE_ONLY = 2 * MINUS_STRAND;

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

export class SequenceSearch {
  private readonly column: Searchable;
  private readonly letters: Letters;
  private readonly matches: Matches;
  private readonly roots: Roots;
  private readonly mismatches: number;
  private readonly bases: number[];
  private readonly seeds: Seeds | undefined;
  /** Without seeds. */
  private rootsTaken = 0;
  private stack: Rows;
  private top = 0;
  private readonly lanes: Rows;
  private busy = 0;
  /** Each lane's next backward step. */
  private readonly ranges: Rows;
  private readonly symbols = new Uint16Array(LANES);

  constructor(index: Searchable, letters: Letters, queries: Queries, matches: Matches, tables?: Tables) {
    const { mismatches } = queries.matching;
    const roots = new Roots(queries);
    this.column = index;
    this.letters = letters;
    this.matches = matches;
    this.roots = roots;
    this.mismatches = mismatches;
    this.bases = tables?.kmers.bases ?? [];
    this.seeds = tables && new Seeds({ index, roots, letters, matches, mismatches, ...tables });
    this.stack = new index.Rows(0);
    this.lanes = new index.Rows(LANES * LANE_WORDS);
    this.ranges = new index.Rows(2 * LANES);
  }

  /** Adds the rows of all patterns to the matches. */
  *run(): Steps<void> {
    for (let [nodes, done] = [0, 0]; ; ) {
      const isLow = this.top < LANES * NODE_WORDS;
      if (isLow && this.feed()) nodes += this.seeds ? NODES_PER_STEP : LANES;
      else {
        while (this.busy < LANES && this.take(this.busy)) this.busy++;
        if (this.busy === 0 && isLow) return;
        nodes += this.busy;
        this.round();
      }
      if (nodes < NODES_PER_STEP) continue;
      nodes = 0;
      done = Math.max(done, this.rootsDone());
      yield ["counting", done, this.roots.count];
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
    const letter = this.roots.letterOf(pattern, tag, left);
    const mayMismatch =
      (tag & (MINUS_STRAND - 1)) < this.mismatches && !this.roots.isExact(pattern, tag, left);
    const tries = mayMismatch ? letters.alphabetSize : letters.matching[letter];
    if (tries === 0) return false;
    this.aim(lane, from, to, letters.candidates[letters.alphabetSize * letter]);
    if (tries === 1 && letters.matching[letter] === 1 && tag < RARE_ONLY) return true;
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
    if (from < to && (tag < RARE_ONLY || !this.bases.includes(this.symbols[lane]))) {
      const mismatch = tried > letters.matching[letter] ? 1 : 0;
      this.push(from, to, lanes[at + PATTERN], lanes[at + LEFT] - 1, (tag & ~RARE_ONLY) + mismatch);
    }
    lanes[at + UNTRIED_ROWS] -= to - from;
    if (tried === lanes[at + TRIES] || lanes[at + UNTRIED_ROWS] === 0) return false;
    this.aim(
      lane,
      lanes[at + FROM],
      lanes[at + TO],
      letters.candidates[letters.alphabetSize * letter + tried],
    );
    return true;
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
    while (this.top > 0) {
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

  /** Does a short step towards more nodes. Returns false if none is to come. */
  private feed(): boolean {
    if (this.seeds) return this.seeds.feed(this.takeNode);
    const { roots, rootsTaken: first } = this;
    this.rootsTaken = Math.min(roots.count, first + LANES);
    for (let root = this.rootsTaken - 1; root >= first; root--) {
      if (roots.lengthOf(roots.patternOf(root)) > 0) this.takeNode(0, this.column.length, root, 0, 0, false);
    }
    return first < roots.count;
  }

  private readonly takeNode: TakeNode = (from, to, root, depth, mismatches, isRareOnly) => {
    const pattern = this.roots.patternOf(root);
    const tag = this.roots.tagOf(root) + mismatches + (isRareOnly ? RARE_ONLY : 0);
    const left = this.roots.lengthOf(pattern) - depth;
    if (left === 0) this.matches.add(pattern, from, to, tag);
    else this.push(from, to, pattern, left, tag);
  };

  /** Each root starts with all rows, or with those of its seeds. It is done by the share that have matched or been ruled out. */
  private rootsDone(): number {
    const { stack, lanes, ranges, seeds } = this;
    let open = 0;
    for (let at = 0; at < this.top; at += NODE_WORDS) open += stack[at + TO] - stack[at + FROM];
    for (let lane = 0; lane < this.busy; lane++) {
      open += lanes[lane * LANE_WORDS + UNTRIED_ROWS] || ranges[2 * lane + 1] - ranges[2 * lane];
    }
    return seeds?.rootsDone(open) ?? this.rootsTaken - open / (this.column.length || 1);
  }
}
