/** The walkers of walk.ts, side by side in one array. */

import { allocate, release } from "../../memory/allocate.ts";
import { sizesToStarts } from "../arrays/counting.ts";
import { Workspace } from "../runtime/workspace.ts";
import { BATCH } from "./trail.ts";

/** A walker's words: the row that it has come to, its slot, the least row that it has met, and after how many steps. */
export const ROW = 0;
export const SLOT = 1;
export const LEAST_ROW = 2;
export const LEAST_STEPS = 3;
export const WALKER_WORDS = 4;

/** Walkers are grouped by at most this many top bits of their rows. */
const REGION_BITS = 11;
/** Fewer walkers than 2^this are not worth a region. */
const WALKERS_PER_REGION_BITS = 4;

const regionHeads = /* @__PURE__ */ new Uint32Array(1 << REGION_BITS);

export class Walkers {
  words: Uint32Array;
  count = 0;
  private spare: Uint32Array;

  constructor(capacity: number) {
    this.words = allocate(Uint32Array, capacity * WALKER_WORDS);
    this.spare = allocate(Uint32Array, capacity * WALKER_WORDS);
  }

  /** Adds a walker that has left `start` for `row`. Its slot is the next one. */
  add(start: number, row: number): void {
    const at = this.count * WALKER_WORDS;
    this.words[at + ROW] = row;
    this.words[at + SLOT] = this.count++;
    this.words[at + LEAST_ROW] = start;
  }

  /** Makes neighbours of the walkers whose rows, of `rowCount`, are near each other. One batch needs no order. */
  groupByRow(rowCount: number): void {
    const { words, spare, count } = this;
    if (count <= BATCH) return;
    const bits = Math.min(REGION_BITS, 32 - Math.clz32(count) - WALKERS_PER_REGION_BITS);
    const shift = Math.max(0, 32 - Math.clz32(rowCount - 1) - bits);
    const heads = regionHeads.subarray(0, 1 << bits).fill(0);
    countRegions(words, count, shift);
    sizesToStarts(heads, new Workspace());
    scatter(words, count, shift, spare);
    this.words = spare;
    this.spare = words;
  }

  /** Closes the gaps among the first `width` slots, in `pieceOfSlot` too. A finished piece has a length. */
  renumber(width: number, pieceOfSlot: Uint32Array, lengths: Uint32Array): void {
    listNewSlots(width, pieceOfSlot, lengths, this.spare);
    replaceSlots(this.words, this.count, this.spare);
  }

  release(): void {
    release(this.words, this.spare);
  }
}

function countRegions(words: Uint32Array, count: number, shift: number): void {
  for (let i = 0; i < count; i++) regionHeads[words[i * WALKER_WORDS + ROW] >>> shift]++;
}

function scatter(words: Uint32Array, count: number, shift: number, target: Uint32Array): void {
  for (let at = 0; at < count * WALKER_WORDS; at += WALKER_WORDS) {
    const row = words[at + ROW];
    const to = regionHeads[row >>> shift]++ * WALKER_WORDS;
    target[to + ROW] = row;
    target[to + SLOT] = words[at + SLOT];
    target[to + LEAST_ROW] = words[at + LEAST_ROW];
    target[to + LEAST_STEPS] = words[at + LEAST_STEPS];
  }
}

function listNewSlots(
  width: number,
  pieceOfSlot: Uint32Array,
  lengths: Uint32Array,
  newSlots: Uint32Array,
): void {
  for (let slot = 0, kept = 0; slot < width; slot++) {
    const piece = pieceOfSlot[slot];
    newSlots[slot] = kept;
    if (lengths[piece] === 0) pieceOfSlot[kept++] = piece;
  }
}

function replaceSlots(words: Uint32Array, count: number, newSlots: Uint32Array): void {
  for (let at = SLOT; at < count * WALKER_WORDS; at += WALKER_WORDS) words[at] = newSlots[words[at]];
}
