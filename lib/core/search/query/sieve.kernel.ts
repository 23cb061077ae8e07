/**
 * The first levels of a search with mismatches, by bases alone. Nearly all of its nodes die there.
 *
 * A node is three words: the two ends of its range, and its *state*. That is its place in the programs, times 8,
 * plus its mismatches. A root's *program* has an entry for each of its letters, in the order of the search.
 */
import { type Bytes, type Ints, type int, least, lowestBit } from "../../runtime/portable.ts";
import { baseBlockOf, stepByBase } from "./base-steps.kernel.ts";

export const SEED_WORDS: int = 3;
export const PROGRAM_LENGTH: int = 32;

// An entry's low four bits are the bases that the letter matches. These are the others.
export const ALL_BASES: int = 15;
export const NO_MISMATCH: int = 16;
/** The letter matches a symbol that is no base. */
export const MATCHES_RARE: int = 32;
/** The pattern ends here, or the program does. */
export const PROGRAM_END: int = 64;
/** The letter matches one base, and nothing else. */
export const ONE_BASE: int = 128;

/** In the state of a node that is passed on: its children by bases have been searched. */
export const ONLY_RARE: int = 1 << 30;

/** This many nodes are expanded together, so that their cache misses overlap. */
export const SIEVE_LANES: int = 256;
const LANE_WORDS: int = SEED_WORDS * SIEVE_LANES;

export interface Sieve {
  ranks: Ints;
  programs: Bytes;
  mismatches: int;
  /** The nodes that are still to be expanded, and their number of words. The search is depth first. */
  stack: Ints;
  top: int;
  /** The same for those that are passed on, to a search that knows all symbols and all letters. */
  passed: Ints;
  passedWords: int;
  /** Room for twice the nodes that are expanded together, and a word more. */
  nodes: Ints;
  /** For each root, the nodes that have branched. */
  turns: Ints;
}

/** Expands about `budget` nodes, or fewer if the stack empties or `mostPassed` words have been passed on. */
export function sift(sieve: Sieve, budget: int, mostPassed: int): void {
  for (; budget > 0 && sieve.top > 0 && sieve.passedWords < mostPassed; budget -= SIEVE_LANES) {
    const words = least(sieve.top, LANE_WORDS);
    const first = sieve.top - words;
    const straight = takeNodes(sieve, first, words);
    touchNodes(sieve, words, straight);
    sieve.top = branchNodes(sieve, words - straight, stepNodes(sieve, straight, first));
  }
}

/**
 * Moves nodes from the stack into `nodes`: those that can have only one child, which most are, to its first half,
 * and the others to its second. Returns the words of the first kind.
 */
function takeNodes(sieve: Sieve, first: int, words: int): int {
  const stack = sieve.stack;
  const nodes = sieve.nodes;
  const programs = sieve.programs;
  const mismatches = sieve.mismatches;
  let straight = 0;
  for (let at = 0; at < words; at += SEED_WORDS) {
    const state = stack[first + at + 2];
    const entry = programs[state >>> 3];
    const branches = ((entry - ONE_BASE) >> 31) | mayDiffer(entry, state, mismatches);
    const place = straight + ((LANE_WORDS + at - 2 * straight) & branches);
    nodes[place] = stack[first + at];
    nodes[place + 1] = stack[first + at + 1];
    nodes[place + 2] = state;
    straight += SEED_WORDS & ~branches;
  }
  return straight;
}

/** All ones if a node's next letter may be wrong, and otherwise 0. */
function mayDiffer(entry: int, state: int, mismatches: int): int {
  return (((state & 7) - mismatches) & ((entry & NO_MISMATCH) - 1)) >> 31;
}

/** So that the cache misses overlap. The result is stored only so that the loads are kept. */
function touchNodes(sieve: Sieve, words: int, straight: int): void {
  const ranks = sieve.ranks;
  const nodes = sieve.nodes;
  let touched = 0;
  for (let at = 0; at < straight; at += SEED_WORDS)
    touched ^= ranks[baseBlockOf(nodes[at])] ^ ranks[baseBlockOf(nodes[at + 1])];
  for (let at = LANE_WORDS; at < LANE_WORDS + words - straight; at += SEED_WORDS)
    touched ^= ranks[baseBlockOf(nodes[at])] ^ ranks[baseBlockOf(nodes[at + 1])];
  nodes[2 * LANE_WORDS] = touched;
}

/** As `branchNodes`, for the first kind. A child is always written, and is kept if it has rows. */
function stepNodes(sieve: Sieve, words: int, top: int): int {
  const ranks = sieve.ranks;
  const stack = sieve.stack;
  const nodes = sieve.nodes;
  const programs = sieve.programs;
  for (let at = 0; at < words; at += SEED_WORDS) {
    const state = nodes[at + 2];
    const digit = lowestBit(programs[state >>> 3]);
    const low = stepByBase(ranks, nodes[at], digit);
    const high = stepByBase(ranks, nodes[at + 1], digit);
    stack[top] = low;
    stack[top + 1] = high;
    stack[top + 2] = state + 8;
    top += SEED_WORDS & ((low - high) >> 31);
  }
  return top;
}

/** Puts the children of the nodes of the second kind on the stack, from `top` on. Returns where they end. */
function branchNodes(sieve: Sieve, words: int, top: int): int {
  const ranks = sieve.ranks;
  const stack = sieve.stack;
  const nodes = sieve.nodes;
  for (let at = LANE_WORDS; at < LANE_WORDS + words; at += SEED_WORDS) {
    const from = nodes[at];
    const to = nodes[at + 1];
    const state = nodes[at + 2];
    const entry = sieve.programs[state >>> 3];
    sieve.turns[state >>> 8]++;
    if (entry === PROGRAM_END) {
      passOn(sieve, from, to, state);
      continue;
    }
    const allowed = entry | mayDiffer(entry, state, sieve.mismatches);
    let rest = to - from;
    for (let digit = 0; digit < 4; digit++) {
      const low = stepByBase(ranks, from, digit);
      const high = stepByBase(ranks, to, digit);
      stack[top] = low;
      stack[top + 1] = high;
      stack[top + 2] = state + 9 - ((entry >>> digit) & 1);
      top += SEED_WORDS * (((low - high) >>> 31) & (allowed >>> digit));
      rest -= high - low;
    }
    if (rest > 0 && (allowed & MATCHES_RARE) !== 0) passOn(sieve, from, to, state | ONLY_RARE);
  }
  return top;
}

function passOn(sieve: Sieve, from: int, to: int, state: int): void {
  const at = sieve.passedWords;
  sieve.passed[at] = from;
  sieve.passed[at + 1] = to;
  sieve.passed[at + 2] = state;
  sieve.passedWords = at + SEED_WORDS;
}
