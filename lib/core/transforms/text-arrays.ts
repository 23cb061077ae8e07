// Arrays that follow from the suffix array, each in linear time.

import type { Symbols } from "../arrays/symbols.ts";
import type { Workspace } from "../runtime/workspace.ts";
import { suffixArray } from "./suffix-arrays.ts";

/**
 * By the Φ algorithm of Kärkkäinen, Manzini and Puglisi. In text order, each suffix shares at most one
 * symbol less with the suffix above it than the one before did, so the comparisons total at most 2n.
 */
export function lcpArray(text: Symbols, workspace: Workspace): Uint32Array<ArrayBuffer> {
  const n = text.length;
  const suffixes = suffixArray(text, workspace);
  // Each position's entry holds the suffix in the row above its own, and then their common prefix's length.
  const byPosition = workspace.allocate(Uint32Array, n);
  for (let row = 0; row < n; row++) byPosition[suffixes[row]] = row === 0 ? n : suffixes[row - 1];

  for (let at = 0, common = 0; at < n; at++) {
    const above = byPosition[at];
    const limit = n - Math.max(at, above);
    while (common < limit && text[at + common] === text[above + common]) common++;
    byPosition[at] = common;
    if (common > 0) common--;
  }

  const lcp = suffixes;
  for (let row = 0; row < n; row++) lcp[row] = byPosition[suffixes[row]];
  workspace.release(byPosition);
  return lcp;
}

/**
 * The longest Lyndon word at a position ends where the next smaller suffix starts. The search for that
 * jumps over whole Lyndon words, and a word that was jumped over is never visited again.
 */
export function lyndonArray(text: Symbols, workspace: Workspace): Uint32Array<ArrayBuffer> {
  const n = text.length;
  const suffixes = suffixArray(text, workspace);
  const rowOf = workspace.allocate(Uint32Array, n);
  for (let row = 0; row < n; row++) rowOf[suffixes[row]] = row;

  const lengths = suffixes;
  for (let at = n - 1; at >= 0; at--) {
    let end = at + 1;
    while (end < n && rowOf[end] > rowOf[at]) end += lengths[end];
    lengths[at] = end - at;
  }
  workspace.release(rowOf);
  return lengths;
}
