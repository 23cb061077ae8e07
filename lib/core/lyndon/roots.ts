import { portion } from "../../contract/report.ts";
import { allocate } from "../../memory/allocate.ts";
import { allocateLike } from "../../memory/arrays.ts";
import { createBits, setBit } from "../arrays/bits.ts";
import { sizesToStarts } from "../arrays/counting.ts";
import { type Collection, copySymbols, isBytes, startOf, viewOf } from "../arrays/symbols.ts";
import { inChunks } from "../runtime/chunks.ts";
import { commonBytes, skipGreater } from "../runtime/portable.ts";
import type { Workspace } from "../runtime/workspace.ts";
import type { Cycles } from "./cycles.ts";
import { commonSymbols } from "./duval.ts";

/** The least rotation of a string is copies of one Lyndon word, its *root*. */
export interface Roots {
  /** Where in string i its least rotation starts; less than its period. */
  shifts: Uint32Array;
  /** The length of string i's root; 0 if it is empty. */
  periods: Uint32Array<ArrayBuffer>;
}

/** A collection as cycles: each string became the copies of its root. */
export interface RootCycles extends Cycles, Roots {
  /** Where in `symbols` the copies of string i's root start. */
  places: Uint32Array<ArrayBuffer>;
}

/**
 * The paper's reduction of the eBWT to the BBWT: each string is turned to its least rotation and cut
 * into copies of its root. Equal roots keep their order, which is what settles ties.
 */
export function rootCycles(collection: Collection, workspace: Workspace): RootCycles {
  const { bytes, ends } = collection;
  const { report } = workspace;
  const { shifts, periods } = findRoots(collection, workspace.stage(0, 0.7));
  const places = placeStrings(collection, shifts, periods, workspace);
  const symbols = allocateLike(bytes, bytes.length, workspace);
  const starts = createBits(bytes.length, workspace);
  const rotate = (from: number, to: number): void => {
    for (let i = from; i < to; i++) {
      const start = startOf(ends, i);
      const turn = start + shifts[i];
      copySymbols(bytes, turn, ends[i], symbols, places[i]);
      copySymbols(bytes, start, turn, symbols, places[i] + ends[i] - turn);
      for (let offset = 0; offset < ends[i] - start; offset += periods[i]) setBit(starts, places[i] + offset);
    }
  };
  inChunks(ends.length, rotate, portion(report, 0.7, 1), "factorizing");
  setBit(starts, bytes.length);
  return { symbols, starts, shifts, periods, places };
}

/** The root of each string, in linear time. The arrays have buffers of their own. */
export function findRoots(collection: Collection, { report }: Workspace): Roots {
  const { bytes, ends } = collection;
  const shifts = allocate(Uint32Array, ends.length);
  const periods = allocate(Uint32Array, ends.length);
  const words = isBytes(bytes) ? viewOf(bytes) : undefined;
  const findSome = (from: number, to: number): void => {
    for (let i = from; i < to; i++) findRoot(collection, words, i, shifts, periods);
  };
  inChunks(ends.length, findSome, report, "factorizing");
  return { shifts, periods };
}

/**
 * Finds the first least rotation of one string, and its period. Every rotation before `rival` but
 * `best` is known to be beaten, and a mismatch after k symbols beats k + 1 more, so time is linear.
 */
function findRoot(
  { bytes, ends }: Collection,
  words: DataView | undefined,
  string: number,
  shifts: Uint32Array,
  periods: Uint32Array,
): void {
  const start = startOf(ends, string);
  const end = ends[string];
  const length = end - start;
  let period = length;
  let best = start;
  for (let rival = start + 1; rival < end; ) {
    if (words) rival = skipGreater(words, best, rival, end);
    let common = 0;
    let a = best;
    let b = rival;
    while (common < length && bytes[a] === bytes[b]) {
      const limit = Math.min(end - a, end - b, length - common);
      const step = words ? commonBytes(words, a, b, limit) : commonSymbols(bytes, a, b, limit);
      common += step;
      a = a + step === end ? start : a + step;
      b = b + step === end ? start : b + step;
    }
    if (common === length) {
      period = rival - best;
      break;
    }
    if (bytes[a] < bytes[b]) rival += common + 1;
    else {
      best = Math.max(best + common + 1, rival);
      rival = best + 1;
    }
  }
  shifts[string] = best - start;
  periods[string] = period;
}

/** Orders strings of bytes so that their roots are chained, by a stable counting sort. */
function placeStrings(
  { bytes, ends }: Collection,
  shifts: Uint32Array,
  periods: Uint32Array,
  workspace: Workspace,
): Uint32Array<ArrayBuffer> {
  const groupOf = (i: number): number =>
    isBytes(bytes) && periods[i] > 0
      ? 2 * (255 - bytes[startOf(ends, i) + shifts[i]]) + (periods[i] === 1 ? 1 : 0)
      : 0;
  const next = workspace.allocate(Uint32Array, 512);
  for (let i = 0; i < ends.length; i++) next[groupOf(i)] += ends[i] - startOf(ends, i);
  sizesToStarts(next, workspace);
  const places = allocate(Uint32Array, ends.length);
  for (let i = 0; i < ends.length; i++) {
    const group = groupOf(i);
    places[i] = next[group];
    next[group] += ends[i] - startOf(ends, i);
  }
  workspace.release(next);
  return places;
}
