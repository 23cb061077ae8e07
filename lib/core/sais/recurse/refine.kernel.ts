/** The passes of refine.ts. */
import { bitAt, nextBit, previousBit, setBit } from "../../arrays/bits.kernel.ts";
import { type KeyBuffers, sortKeys } from "../../arrays/key-sort.kernel.ts";
import { type Ints, type int, least, scratch } from "../../runtime/portable.ts";
import type { Groups } from "../name/substring-sort.kernel.ts";

export interface Refiner {
  groups: Groups;
  /** Set at each LMS substring that starts a cycle, and at the end. */
  starts: Ints;
  /** The first row of each substring's group, with the sign bit set if it has the group to itself. */
  ranks: Ints;
  buffers: KeyBuffers;
  /** How many keys the buffers hold. */
  capacity: int;
  /** How many more keys may be sorted. */
  budget: int;
  /** How many groups this pass has split, and how many substrings it has left in company. */
  splits: int;
  leftOpen: int;
}

const ALONE = 1 << 31;
const BLOCK = 256;
/** The rows of a block's open groups, and last the sum of loads that are only made to fill the cache. */
const openRows = /* @__PURE__ */ scratch(BLOCK + 1);

export function assignRanks(refiner: Refiner, from: int, to: int): void {
  const order = refiner.groups.order;
  const heads = refiner.groups.heads;
  const ranks = refiner.ranks;
  let head = bitAt(heads, from) === 1 ? from : ranks[order[from - 1]];
  for (let row = from; row < to; row++) {
    const isHead = bitAt(heads, row);
    head += (row - head) & (0 - isHead);
    ranks[order[row]] = head | ((isHead & bitAt(heads, row + 1)) << 31);
  }
}

/** Splits the group of each of the substrings `from..to`, from last to first. Stops once the budget is below 0. */
export function splitBySuccessors(refiner: Refiner, from: int, to: int): void {
  while (to > from && refiner.budget >= 0) {
    const first = to - least(BLOCK, to - from);
    if (warm(refiner, first, to)) splitBatch(refiner, first, to);
    to = first;
  }
}

/** Loads what a block will need, in loops whose misses overlap. Says whether it has any work. */
function warm(refiner: Refiner, from: int, to: int): boolean {
  const order = refiner.groups.order;
  const heads = refiner.groups.heads;
  const ranks = refiner.ranks;
  const rows = openRows;
  let open = 0;
  for (let substring = from; substring < to; substring++) {
    const rank = ranks[substring];
    rows[open] = rank;
    open += ~rank >>> 31;
  }
  let sum = 0;
  for (let i = 0; i < open; i++) sum ^= order[rows[i]] ^ heads[rows[i] >>> 5];
  for (let i = 0; i < open; i++) sum ^= ranks[order[rows[i]]] ^ ranks[order[rows[i] + 1]];
  rows[BLOCK] = sum;
  return open > 0;
}

function splitBatch(refiner: Refiner, from: int, to: int): void {
  const ranks = refiner.ranks;
  for (let substring = to - 1; substring >= from; substring--) {
    const head = ranks[substring];
    if (head < 0) continue;
    const size = nextBit(refiner.groups.heads, head + 1) - head;
    refiner.budget = size > refiner.capacity ? -1 : refiner.budget - size;
    if (refiner.budget < 0) return;
    split(refiner, head, size);
    refiner.leftOpen += ~ranks[substring] >>> 31;
  }
}

function split(refiner: Refiner, head: int, size: int): void {
  const order = refiner.groups.order;
  const ranks = refiner.ranks;
  const starts = refiner.starts;
  const keys = refiner.buffers.keys;
  const items = refiner.buffers.items;
  for (let i = 0; i < size; i++) {
    const substring = order[head + i];
    let successor = substring + 1;
    if (bitAt(starts, successor) === 1) {
      successor = previousBit(starts, substring);
      refiner.budget -= (substring - successor) >>> 10;
    }
    items[i] = substring;
    keys[i] = ranks[successor] & ~ALONE;
  }
  sortKeys(refiner.buffers, 0, size);
  if (keys[0] === keys[size - 1]) return;
  refiner.splits++;
  for (let i = 0; i < size; ) {
    const first = i;
    const key = keys[i];
    setBit(refiner.groups.heads, head + first);
    do {
      order[head + i] = items[i];
      ranks[items[i]] = head + first;
    } while (++i < size && keys[i] === key);
    if (i - first === 1) ranks[items[first]] = (head + first) | ALONE;
  }
}

/** Groups that no pass can split hold equal rotations, which go by position. */
export function orderTies(refiner: Refiner, count: int): void {
  const order = refiner.groups.order;
  const keys = refiner.buffers.keys;
  for (let head = 0; head < count; ) {
    const size = nextBit(refiner.groups.heads, head + 1) - head;
    if (size > 1) {
      for (let i = 0; i < size; i++) keys[i] = order[head + i];
      sortKeys(refiner.buffers, 0, size);
      for (let i = 0; i < size; i++) order[head + i] = keys[i];
    }
    head += size;
  }
}
