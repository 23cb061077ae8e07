/**
 * Step 2 of the paper. A position is S if its rotation is smaller than the next one in its cycle,
 * else L, and LMS (S*) if it is an S after an L. A cycle starts with an LMS and ends with an L; a factor
 * of length 1 counts as L. An *LMS substring* runs from one LMS to the next, which *closes* it;
 * a cycle's last substring *wraps*: it is closed by the cycle's first symbol.
 */
import {
  type Bits,
  countBits,
  createBits,
  listBits,
  lowestBit,
  setBit,
  WORDS_PER_CHUNK,
} from "../../arrays/bits.ts";
import { isBytes } from "../../arrays/symbols.ts";
import type { Cycles } from "../../lyndon/cycles.ts";
import { inChunks } from "../../runtime/chunks.ts";
import type { Workspace } from "../../runtime/workspace.ts";

/** The symbols of one level: the text's bytes, or below them the names of substrings, each under 2^31. */
export type LevelSymbols = Uint8Array | Uint32Array;

/** Cycles with their LMS positions found. */
export interface Level<T extends LevelSymbols = LevelSymbols> extends Cycles<T> {
  lms: Bits;
  lmsCount: number;
  /** Set at each substring that starts a cycle, and at `lmsCount`: the `starts` of the next level. */
  nameStarts: Bits;
}

/** In chained cycles, the factors of length 1 that hold the same byte stand side by side. */
export interface LengthOneFactors {
  /** By byte value: the position of the first, and their number. */
  firsts: Uint32Array;
  counts: Uint32Array;
}

/** The top level. */
export interface ByteLevel extends Level<Uint8Array> {
  /** The length of the text, which stays known when its symbols are freed. */
  length: number;
  lengthOne: LengthOneFactors;
}

export function classifyBytes(cycles: Cycles<Uint8Array>, workspace: Workspace): ByteLevel {
  const level = classify(cycles, workspace);
  const firsts = new Uint32Array(256);
  const counts = new Uint32Array(256);
  forEachLengthOneFactor(level, workspace, (position) => {
    const symbol = level.symbols[position];
    if (counts[symbol]++ === 0) firsts[symbol] = position;
  });
  return { ...level, length: level.symbols.length, lengthOne: { firsts, counts } };
}

export function classify<T extends LevelSymbols>(
  { symbols, starts }: Cycles<T>,
  workspace: Workspace,
): Level<T> {
  const lms = createBits(symbols.length, workspace);
  const wholeWords = Math.max(0, symbols.length - 1) >>> 5;
  markSAtEnd(symbols, starts, lms, wholeWords * 32);
  for (let to = wholeWords; to > 0; to -= WORDS_PER_CHUNK) {
    const from = Math.max(0, to - WORDS_PER_CHUNK);
    if (isBytes(symbols)) workspace.kernels.markSInBytes(symbols, lms, from, to);
    else workspace.kernels.markSInNames(symbols, starts, lms, from, to);
  }
  workspace.kernels.keepLeftmost(lms, lms.length);
  const lmsCount = countBits(lms, workspace);
  const nameStarts = createBits(lmsCount, workspace);
  workspace.kernels.markNameStarts(starts, lms, lms.length, nameStarts);
  setBit(nameStarts, lmsCount);
  return { symbols, starts, lms, lmsCount, nameStarts };
}

/** Marks the S positions in the last word, which the kernels would read past. */
function markSAtEnd(symbols: LevelSymbols, starts: Bits, types: Bits, from: number): void {
  for (let i = symbols.length - 2, isS = 0; i >= from; i--) {
    isS = ((symbols[i] - symbols[i + 1] - isS) >>> 31) & ~(starts[i >>> 5] >>> ((i + 1) & 31));
    types[i >>> 5] |= isS << (i & 31);
  }
}

/**
 * Lists the LMS positions, and adds the number that start with each symbol to `lmsCounts`.
 */
export function listLms(
  level: Level,
  entries: Uint32Array,
  lmsCounts: Uint32Array,
  workspace: Workspace,
): void {
  const { symbols } = level;
  listBits(level.lms, entries, workspace);
  inChunks(entries.length, (from, to) => {
    if (isBytes(symbols)) workspace.kernels.tallyBytesAt(symbols, entries, lmsCounts, from, to);
    else workspace.kernels.tallyNamesAt(symbols, entries, lmsCounts, from, to);
  });
}

/**
 * Induction steps back from an entry by subtracting 1. So this replaces each cycle's start in that list with
 * the cycle's end.
 */
export function wrapLmsEntries(level: Level, entries: Uint32Array, { kernels }: Workspace): void {
  kernels.wrapLmsEntries(entries, level.lmsCount, level.nameStarts, level.starts);
}

/** Visits the position of each factor of length 1, ascending. */
function forEachLengthOneFactor(
  { symbols, starts, lms }: Level,
  workspace: Workspace,
  visit: (position: number) => void,
): void {
  for (let from = 0; from < starts.length; from += WORDS_PER_CHUNK) {
    const to = Math.min(starts.length, from + WORDS_PER_CHUNK);
    for (let w = workspace.kernels.skipLongerFactors(starts, lms, from, to); w < to; w++) {
      for (let word = starts[w] & ~lms[w]; word !== 0; word &= word - 1) {
        const position = w * 32 + lowestBit(word);
        if (position < symbols.length) visit(position);
      }
    }
  }
}
