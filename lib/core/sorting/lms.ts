/**
 * Step 2 of the paper. A position is S if its rotation is smaller than the next one in its cycle,
 * else L, and S* (LMS) if it is an S after an L. A cycle starts with an S* and ends with an L; a
 * single counts as L. A *phrase* (LMS substring) runs from one S* to the next, which *closes* it;
 * a cycle's last phrase *wraps*: it is closed by the cycle's first symbol.
 */
import { type Bits, countBits, createBits, listBits, lowestBit, setBit, WORDS_PER_CHUNK } from "../bits.ts";
import type { Cycles } from "../lyndon/cycles.ts";
import { inChunks, isBytes } from "../symbols.ts";
import { kernels } from "../wasm/dispatch.ts";

/** The symbols of one level: the text's bytes, or below them the names of phrases, each under 2^31. */
export type LevelSymbols = Uint8Array | Uint32Array;

/** Cycles with their S* positions found. */
export interface Level<T extends LevelSymbols = LevelSymbols> extends Cycles<T> {
  lms: Bits;
  phraseCount: number;
  /** Set at each phrase that starts a cycle, and at `phraseCount`: the `starts` of the next level. */
  phraseStarts: Bits;
}

export function classify<T extends LevelSymbols>({ symbols, starts }: Cycles<T>): Level<T> {
  const lms = createBits(symbols.length);
  const wholeWords = Math.max(0, symbols.length - 1) >>> 5;
  markSAtEnd(symbols, starts, lms, wholeWords * 32);
  for (let to = wholeWords; to > 0; to -= WORDS_PER_CHUNK) {
    const from = Math.max(0, to - WORDS_PER_CHUNK);
    if (isBytes(symbols)) kernels.markSInBytes(symbols, lms, from, to);
    else kernels.markSInNames(symbols, starts, lms, from, to);
  }
  kernels.keepLeftmost(lms, lms.length);
  const phraseCount = countBits(lms);
  const phraseStarts = createBits(phraseCount);
  kernels.markPhraseStarts(starts, lms, lms.length, phraseStarts);
  setBit(phraseStarts, phraseCount);
  return { symbols, starts, lms, phraseCount, phraseStarts };
}

/** Marks the S positions in the last word, which the kernels would read past. */
function markSAtEnd(symbols: LevelSymbols, starts: Bits, types: Bits, from: number): void {
  for (let i = symbols.length - 2, isS = 0; i >= from; i--) {
    isS = ((symbols[i] - symbols[i + 1] - isS) >>> 31) & ~(starts[i >>> 5] >>> ((i + 1) & 31));
    types[i >>> 5] |= isS << (i & 31);
  }
}

/**
 * Lists the *seed* of each S* position: one past the position before it in its cycle. That is the
 * S* position itself, or for a cycle's start its end. Counts the seeds of each symbol too.
 */
export function listSeeds(level: Level, seeds: Uint32Array, seedCounts: Uint32Array): void {
  const { symbols } = level;
  listBits(level.lms, seeds);
  inChunks(seeds.length, (from, to) => {
    if (isBytes(symbols)) kernels.tallyBytesAt(symbols, seeds, seedCounts, from, to);
    else kernels.tallyNamesAt(symbols, seeds, seedCounts, from, to);
  });
  kernels.wrapSeeds(seeds, level.phraseCount, level.phraseStarts, level.starts);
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
