/**
 * Step 2 of the paper. A position is S if its rotation is smaller than the next one in its cycle,
 * else L, and S* (LMS) if it is an S after an L. A cycle starts with an S* and ends with an L; a
 * single counts as L. A *phrase* (LMS substring) runs from one S* to the next, which *closes* it;
 * a cycle's last phrase *wraps*: it is closed by the cycle's first symbol.
 */
import {
  type Bits,
  countBits,
  countOnes,
  countOnesBelow,
  createBits,
  listBits,
  lowestBit,
  nextBit,
  setBit,
} from "../bits.ts";
import { type Cycles, forEachCycle } from "../lyndon/cycles.ts";
import { isBytes } from "../symbols.ts";

/** The symbols of one level: the text's bytes, or below them the names of phrases, each under 2^31. */
export type LevelSymbols = Uint8Array | Uint32Array;

/** Cycles with their S* positions found. */
export interface Level<T extends LevelSymbols = LevelSymbols> extends Cycles<T> {
  lms: Bits;
  phraseCount: number;
  /** Set at each phrase that starts a cycle, and at `phraseCount`: the `starts` of the next level. */
  phraseStarts: Bits;
}

const WORDS_PER_CALL = 2048;

export function classify<T extends LevelSymbols>({ symbols, starts }: Cycles<T>): Level<T> {
  const lms = createBits(symbols.length);
  const wholeWords = Math.max(0, symbols.length - 1) >>> 5;
  markSAtEnd(symbols, starts, lms, wholeWords * 32);
  for (let to = wholeWords; to > 0; to -= WORDS_PER_CALL) {
    const from = Math.max(0, to - WORDS_PER_CALL);
    if (isBytes(symbols)) markSInBytes(symbols, lms, from, to);
    else markSInNames(symbols, starts, lms, from, to);
  }
  keepLeftmost(lms);
  const phraseCount = countBits(lms);
  return { symbols, starts, lms, phraseCount, phraseStarts: findPhraseStarts(starts, lms, phraseCount) };
}

// In all three scans, `here − next − isS` is negative just if `here` is S, so nothing branches.

function markSAtEnd(symbols: LevelSymbols, starts: Bits, types: Bits, from: number): void {
  for (let i = symbols.length - 2, isS = 0; i >= from; i--) {
    isS = ((symbols[i] - symbols[i + 1] - isS) >>> 31) & ~(starts[i >>> 5] >>> ((i + 1) & 31));
    types[i >>> 5] |= isS << (i & 31);
  }
}

/** Chained cycles need no look at their starts: the last byte of each exceeds what follows it. */
function markSInBytes(bytes: Uint8Array, types: Bits, from: number, to: number): void {
  let isS = types[to] & 1;
  let next = bytes[to * 32];
  for (let w = to - 1; w >= from; w--) {
    let word = 0;
    for (let base = w * 32, i = base + 31; i >= base; i--) {
      const here = bytes[i];
      isS = (here - next - isS) >>> 31;
      word = (word << 1) | isS;
      next = here;
    }
    types[w] = word;
  }
}

function markSInNames(names: Uint32Array, starts: Bits, types: Bits, from: number, to: number): void {
  let isS = types[to] & 1;
  let next = names[to * 32] | 0;
  for (let w = to - 1; w >= from; w--) {
    let inner = ~((starts[w] >>> 1) | (starts[w + 1] << 31));
    let word = 0;
    for (let base = w * 32, i = base + 31; i >= base; i--) {
      const here = names[i] | 0;
      isS = ((here - next - isS) & inner) >>> 31;
      word = (word << 1) | isS;
      inner <<= 1;
      next = here;
    }
    types[w] = word;
  }
}

/** Turns the marks of S positions into those of S* positions. */
function keepLeftmost(types: Bits): void {
  for (let w = 0, carry = 0; w < types.length; w++) {
    const word = types[w];
    types[w] = word & ~((word << 1) | carry);
    carry = word >>> 31;
  }
}

function findPhraseStarts(starts: Bits, lms: Bits, phraseCount: number): Bits {
  const phraseStarts = createBits(phraseCount);
  for (let w = 0, before = 0; w < lms.length; before += countOnes(lms[w++])) {
    for (let word = starts[w] & lms[w]; word !== 0; word &= word - 1) {
      setBit(phraseStarts, before + countOnesBelow(lms[w], lowestBit(word)));
    }
  }
  setBit(phraseStarts, phraseCount);
  return phraseStarts;
}

/**
 * Lists the *seed* of each S* position: one past the position before it in its cycle. That is the
 * S* position itself, or for a cycle's start its end. Counts the seeds of each symbol too.
 */
export function listSeeds(level: Level, seeds: Uint32Array, seedCounts: Uint32Array): void {
  const { symbols } = level;
  listBits(level.lms, seeds);
  for (let k = 0; k < seeds.length; k++) seedCounts[symbols[seeds[k]]]++;
  forEachCycle(level.phraseStarts, level.phraseCount, (first) => {
    seeds[first] = nextBit(level.starts, seeds[first] + 1);
  });
}

/** Visits the position of each single, ascending. */
export function forEachSingle({ symbols, starts, lms }: Level, visit: (position: number) => void): void {
  for (let w = 0; w < starts.length; w++) {
    for (let word = starts[w] & ~lms[w]; word !== 0; word &= word - 1) {
      const position = w * 32 + lowestBit(word);
      if (position < symbols.length) visit(position);
    }
  }
}
