/** The walkers of one round. Each follows LF from a cut to the next cut, and so decodes one segment. */
import { bitAt } from "../../arrays/bits.kernel.ts";
import { copyVector, type Ints, type int, scratch, type View } from "../../runtime/portable.ts";
import type { LoadedChunks } from "./chunks.kernel.ts";
import { type Cuts, cutAt, placeInShuffle, segmentOf } from "./cuts.kernel.ts";
import { LF_BATCH, mapRows } from "./lf.kernel.ts";
import { logRows, type MarkLog } from "./marks.kernel.ts";
import { LEAST_CHUNK, LEAST_OFFSET, LEAST_STEP, LENGTH, NEXT, OWNER } from "./records.kernel.ts";
import { freeSlots, popSlots, pushSlot, SLOT_BYTES, type Stacks } from "./stacks.kernel.ts";

/** A fragment is a word, 16 × segment + count, and then `FRAGMENT_SYMBOLS` bytes, whose last `count` are text. */
export const FRAGMENT_BYTES: int = 16;
export const FRAGMENT_SYMBOLS: int = 12;

/** A walker's slot: its offset and its least row's in 16 bits each, three words, and the fragment that it is filling. */
const OFFSET_AT: int = 0;
const LEAST_OFFSET_AT: int = 2;
const LENGTH_AT: int = 4 * LENGTH;
const LEAST_CHUNK_AT: int = 4 * LEAST_CHUNK;
const LEAST_STEP_AT: int = 12;
const FRAGMENT_AT: int = 16;

/** Runtimes optimize a kernel only from its next call on. */
const MOST_STEPS: int = 1 << 16;

/** For each walker of a batch: its slot and its offset, and what `mapRows` makes of that. */
const walkerSlots = /* @__PURE__ */ scratch(LF_BATCH);
const walkerOffsets = /* @__PURE__ */ scratch(LF_BATCH);
const walkerSymbols = /* @__PURE__ */ scratch(LF_BATCH);
const walkerTargets = /* @__PURE__ */ scratch(LF_BATCH);
const walkerSums = /* @__PURE__ */ scratch(LF_BATCH);

export interface Walk {
  cuts: Cuts;
  /** A stack for each chunk, of the walkers that wait there. The last one, `doneStack`, has their records. */
  stacks: Stacks;
  doneStack: int;
  /** How many walkers are under way. */
  waiting: int;
  /** The chunk that the sweep has reached. */
  chunk: int;
  /** Each has room for one batch past its limit. */
  log: MarkLog;
  logLimit: int;
  fragments: View;
  fragmentsLength: int;
  fragmentsLimit: int;
}

/** Puts a walker on each cut among a chunk's first `rows` rows that is not in its `marks`. */
export function startWalkers(walk: Walk, chunk: int, rows: int, marks: Ints, chunkBits: int): void {
  const pool = walk.stacks.pool;
  for (let place = 0; place < walk.cuts.cutsPerChunk; place++) {
    const offset = cutAt(walk.cuts.seed, chunk, place, chunkBits);
    if (offset >= rows || bitAt(marks, offset) !== 0) continue;
    const slot = pushSlot(walk.stacks, chunk);
    pool.setUint16(slot + OFFSET_AT, offset, true);
    pool.setUint16(slot + LEAST_OFFSET_AT, offset, true);
    pool.setInt32(slot + LEAST_CHUNK_AT, chunk, true);
    pool.setInt32(slot + FRAGMENT_AT, segmentOf(walk.cuts, chunk, place) << 4, true);
    walk.waiting++;
  }
}

/**
 * Sweeps on through the loaded chunks, and moves each walker until it leaves its chunk or meets a cut. It may stop sooner,
 * as it does when the log or the fragments reach their limit. Returns the number of steps.
 */
export function moveWalkers(walk: Walk, loaded: LoadedChunks): int {
  const stacks = walk.stacks;
  const pool = stacks.pool;
  let steps = 0;
  for (; walk.chunk < loaded.end; walk.chunk++) {
    while (stacks.tops[walk.chunk] !== 0) {
      if (
        steps >= MOST_STEPS ||
        walk.fragmentsLength >= walk.fragmentsLimit ||
        walk.log.length >= walk.logLimit
      )
        return steps;
      const count = popSlots(stacks, walk.chunk, walkerSlots, LF_BATCH);
      for (let i = 0; i < count; i++) walkerOffsets[i] = pool.getUint16(walkerSlots[i] + OFFSET_AT, true);
      logRows(walk.log, walk.chunk, walkerOffsets, count);
      mapRows(loaded, walk.chunk, walkerOffsets, count, walkerSymbols, walkerTargets, walkerSums);
      findCuts(walk, count, loaded.chunkBits);
      noteLeastRows(pool, walk.chunk, count);
      passOn(walk, count);
      freeSlots(stacks, walkerSlots, count);
      steps += count;
    }
  }
  return steps;
}

/** Turns each target and sum into a chunk and an offset or, where that row is a cut, into `doneStack` and its segment. */
function findCuts(walk: Walk, count: int, chunkBits: int): void {
  const seed = walk.cuts.seed;
  const cutsPerChunk = walk.cuts.cutsPerChunk;
  for (let i = 0; i < count; i++) {
    const chunk = walkerTargets[i] + (walkerSums[i] >>> chunkBits);
    const offset = walkerSums[i] & ((1 << chunkBits) - 1);
    walkerTargets[i] = chunk;
    walkerSums[i] = offset;
    const place = placeInShuffle(seed, chunk, offset, chunkBits);
    if (place >= cutsPerChunk) continue;
    const segment = segmentOf(walk.cuts, chunk, place);
    if (segment < 0) continue;
    walkerTargets[i] = walk.doneStack;
    walkerSums[i] = segment;
  }
}

function noteLeastRows(pool: View, chunk: int, count: int): void {
  for (let i = 0; i < count; i++) {
    const slot = walkerSlots[i];
    const leastChunk = pool.getInt32(slot + LEAST_CHUNK_AT, true);
    if (chunk > leastChunk) continue;
    if (chunk === leastChunk && walkerOffsets[i] >= pool.getUint16(slot + LEAST_OFFSET_AT, true)) continue;
    pool.setInt32(slot + LEAST_CHUNK_AT, chunk, true);
    pool.setUint16(slot + LEAST_OFFSET_AT, walkerOffsets[i], true);
    pool.setInt32(slot + LEAST_STEP_AT, pool.getInt32(slot + LENGTH_AT, true), true);
  }
}

/** Moves each walker to the stack of its target, with one more symbol. */
function passOn(walk: Walk, count: int): void {
  const stacks = walk.stacks;
  const pool = stacks.pool;
  const doneStack = walk.doneStack;
  for (let i = 0; i < count; i++) {
    const from = walkerSlots[i];
    const target = walkerTargets[i];
    const head = pool.getInt32(from + FRAGMENT_AT, true) + 1;
    const length = pool.getInt32(from + LENGTH_AT, true) + 1;
    const slot = pushSlot(stacks, target);
    copyVector(pool, from, pool, slot);
    copyVector(pool, from + FRAGMENT_AT, pool, slot + FRAGMENT_AT);
    pool.setUint16(slot + OFFSET_AT, walkerSums[i] & 0xffff, true);
    pool.setInt32(slot + LENGTH_AT, length, true);
    pool.setInt32(slot + FRAGMENT_AT, head, true);
    pool.setUint8(slot + SLOT_BYTES - (head & 15), walkerSymbols[i]);
    if ((head & 15) !== FRAGMENT_SYMBOLS && target !== doneStack) continue;

    // The old slot is read, since a load would wait for the small stores to the new one.
    const fragment = walk.fragmentsLength;
    walk.fragmentsLength = fragment + FRAGMENT_BYTES;
    copyVector(pool, from + FRAGMENT_AT, walk.fragments, fragment);
    walk.fragments.setInt32(fragment, head, true);
    walk.fragments.setUint8(fragment + FRAGMENT_BYTES - (head & 15), walkerSymbols[i]);
    pool.setInt32(slot + FRAGMENT_AT, head & -16, true);
    if (target !== doneStack) continue;
    toRecord(pool, from, slot, walkerSums[i]);
    walk.waiting--;
  }
}

/** Turns a walker's new slot into its segment's record. */
function toRecord(pool: View, from: int, slot: int, next: int): void {
  pool.setInt32(slot + 4 * NEXT, next, true);
  pool.setInt32(slot + 4 * LEAST_OFFSET, pool.getUint16(from + LEAST_OFFSET_AT, true), true);
  pool.setInt32(slot + 4 * LEAST_STEP, pool.getInt32(from + LEAST_STEP_AT, true), true);
  pool.setInt32(slot + 4 * OWNER, (pool.getInt32(from + FRAGMENT_AT, true) >>> 4) + 1, true);
  for (let at = 4 * (OWNER + 1); at < SLOT_BYTES; at += 4) pool.setInt32(slot + at, 0, true);
}
