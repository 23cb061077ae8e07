/** The passes of a counting sort. */

import { inChunks } from "../runtime/chunks.ts";
import type { Workspace } from "../runtime/workspace.ts";
import { viewOf } from "./symbols.ts";

/** Turns sizes into the offsets at which they start, in place, counting from `first`. Returns where they end. */
export function sizesToStarts(sizes: Uint32Array, { kernels }: Workspace, first = 0): number {
  let start = first;
  inChunks(sizes.length, (from, to) => {
    start = kernels.sizesToStarts(sizes, from, to, start) >>> 0;
  });
  return start;
}

/** How often each byte value occurs, in an array with a buffer of its own. */
export function countBytes(bytes: Uint8Array, workspace: Workspace): Uint32Array<ArrayBuffer> {
  const tables = workspace.allocate(Uint32Array, 1024);
  const view = viewOf(bytes);
  const words = bytes.length >>> 2;
  inChunks(words, (from, to) => workspace.kernels.tallyBytes(view, tables, from, to));
  for (let i = words * 4; i < bytes.length; i++) tables[bytes[i]]++;
  const counts = new Uint32Array(256);
  for (let c = 0; c < 256; c++) counts[c] = tables[c] + tables[c + 256] + tables[c + 512] + tables[c + 768];
  workspace.release(tables);
  return counts;
}

/** Adds one result of `countBytes` to another. */
export function addCounts(counts: Uint32Array, more: Uint32Array): void {
  for (let byte = 0; byte < 256; byte++) counts[byte] += more[byte];
}

/** The counts of all the bytes of several parts, given those of each. */
export function sumOfCounts(parts: Uint32Array[]): Uint32Array {
  const counts = new Uint32Array(256);
  for (const part of parts) addCounts(counts, part);
  return counts;
}

/** Adds one to `counts[value]` for each of `values`. */
export function tally(values: Uint32Array, counts: Uint32Array, { kernels }: Workspace): void {
  inChunks(values.length, (from, to) => kernels.tally(values, counts, from, to));
}

/** Replaces each of `values` with `table[value]`, and tells its progress. */
export function translate(values: Uint32Array, table: Uint32Array, { kernels, report }: Workspace): void {
  inChunks(values.length, (from, to) => kernels.translate(values, table, from, to), report);
}

export function sum(counts: Uint32Array): number {
  return counts.reduce((total, count) => total + count, 0);
}
