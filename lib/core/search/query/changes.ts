// The strings of k bases that the first entries of a program allow (sieve.kernel.ts). A *change* is one of them:
// 8 × the bits to flip in the root's own code, plus its mismatches. Roots of one shape share their changes.

import { countOnes } from "../../runtime/portable.ts";
import type { Rows } from "../common/searchable.ts";
import { ALL_BASES, NO_MISMATCH, PROGRAM_END, SEED_WORDS } from "./sieve.kernel.ts";

/** A root with more starts from all rows. */
const MOST_CHANGES = 1 << 18;

/** All seeds of a root. */
export interface SeedSource {
  readonly code: number;
  readonly changes: Int32Array;
  /** That of a seed with no mismatch. */
  readonly state: number;
}

export function countChanges(entries: Iterable<number>, mismatches: number): number {
  // By their number of mismatches.
  const counts = [1, ...Array(mismatches).fill(0)];
  for (const entry of entries) {
    const right = countOnes(entry & ALL_BASES);
    const others = entry & NO_MISMATCH ? 0 : 4 - right;
    for (let wrong = mismatches; wrong >= 0; wrong--)
      counts[wrong] = right * counts[wrong] + others * (counts[wrong - 1] ?? 0);
  }
  return counts.reduce((sum, count) => sum + count);
}

/** The changes of the code 0, unless they are too many, or the pattern ends among the entries. */
export function changesOf(entries: Uint8Array, mismatches: number): Int32Array | undefined {
  const count = countChanges(entries, mismatches);
  if (count > MOST_CHANGES || entries.includes(PROGRAM_END)) return undefined;
  const changes = new Int32Array(count);
  let made = 0;
  const extend = (depth: number, code: number, wrong: number): void => {
    if (depth === entries.length) {
      changes[made++] = 8 * code + wrong;
      return;
    }
    const mayDiffer = wrong < mismatches && (entries[depth] & NO_MISMATCH) === 0;
    for (let digit = 0; digit < 4; digit++) {
      const isRight = (entries[depth] >>> digit) & 1;
      if (isRight || mayDiffer) extend(depth + 1, code | (digit << (2 * depth)), wrong + 1 - isRight);
    }
  };
  extend(0, 0, 0);
  return changes;
}

/** Adds the words of each seed to the size of its bucket, which is at the index after the bucket's. */
export function countSeeds({ code, changes }: SeedSource, shift: number, sizes: Int32Array): void {
  for (let at = 0; at < changes.length; at++)
    sizes[((code ^ (changes[at] >>> 3)) >>> shift) + 1] += SEED_WORDS;
}

/** Writes each seed at its bucket's `next` place, with its code for its first row. */
export function placeSeeds(
  { code, changes, state }: SeedSource,
  shift: number,
  next: Int32Array,
  stack: Rows,
): void {
  for (let at = 0; at < changes.length; at++) {
    const changed = code ^ (changes[at] >>> 3);
    const place = next[changed >>> shift];
    next[changed >>> shift] = place + SEED_WORDS;
    stack[place] = changed;
    stack[place + 2] = state + (changes[at] & 7);
  }
}

/** Replaces the code of each seed by its range. */
export function lookUp(seeds: Rows, ranges: Rows): void {
  for (let at = 0; at < seeds.length; at += SEED_WORDS) {
    seeds[at + 1] = ranges[2 * seeds[at] + 1];
    seeds[at] = ranges[2 * seeds[at]];
  }
}
