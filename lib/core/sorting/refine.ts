/**
 * A way round the recursion where groups of equal phrases are small. The phrases are visited from
 * last to first, and the group of each is split by the groups of its members' successors. A phrase
 * whose successor is alone in its group ends up alone too, so one sweep settles repeats of any
 * length. A budget keeps it linear; past that, the recursion takes over the groups as they stand.
 */
import { type Bits, bitAt, nextBit, previousBit, setBit } from "../bits.ts";
import { inChunks } from "../symbols.ts";
import { KeySorter } from "./key-sort.ts";
import { bufferCapacity } from "./phrase-sort.ts";
import type { Context } from "./tuning.ts";

/** Phrases in an order that their rotations' order agrees with. Those in one group are equal phrases. */
export interface Groups {
  order: Uint32Array;
  /** Set at the first row of each group, and at the end. */
  heads: Bits;
}

/** Added to the rank of a phrase that has its group to itself. */
const ALONE = 1 << 31;
const BLOCK = 256;
/** Takes the results of loads that are only made to fill the cache, so that they are not optimised away. */
const sink = /* @__PURE__ */ new Int32Array(1);
const openRows = /* @__PURE__ */ new Int32Array(BLOCK);

/** Tries to bring `groups.order` into the order of the rotations. `scratch` has an entry per phrase. */
export function refine(groups: Groups, starts: Bits, scratch: Uint32Array, context: Context): boolean {
  const refiner = new Refiner(groups, starts, scratch, context);
  const done = refiner.run();
  refiner.buffers.release();
  return done;
}

class Refiner {
  readonly buffers: KeySorter;
  private readonly order: Uint32Array;
  private readonly heads: Bits;
  private readonly starts: Bits;
  /** The first row of each phrase's group. */
  private readonly ranks: Int32Array;
  private readonly context: Context;
  private budget: number;
  private splits = 0;
  private leftOpen = 0;

  constructor({ order, heads }: Groups, starts: Bits, scratch: Uint32Array, context: Context) {
    this.order = order;
    this.heads = heads;
    this.starts = starts;
    this.ranks = new Int32Array(scratch.buffer, scratch.byteOffset, scratch.length);
    this.context = context;
    this.buffers = new KeySorter(bufferCapacity(order.length, context.tuning));
    this.budget = Math.floor(order.length * context.tuning.refineBudget);
  }

  run(): boolean {
    const count = this.order.length;
    inChunks(count, (from, to) => this.assignRanks(from, to));
    // A cycle's last phrase is visited before its successor, so a cycle may need another sweep.
    for (let sweep = 0; ; sweep++) {
      this.splits = 0;
      this.leftOpen = 0;
      for (let to = count; to > 0; to -= BLOCK) {
        const from = Math.max(0, to - BLOCK);
        if (this.warm(from, to) && !this.sweepBlock(from, to)) return false;
        if (sweep === 0 && (from & 0xff00) === 0) this.context.report(1 - from / count, "sorting");
      }
      if (this.leftOpen === 0) return true;
      if (this.splits === 0) break;
      this.budget -= count >>> 4;
    }
    this.orderTies();
    return true;
  }

  private assignRanks(from: number, to: number): void {
    const { order, heads, ranks } = this;
    let head = from === 0 || bitAt(heads, from) === 1 ? from : ranks[order[from - 1]];
    for (let row = from; row < to; row++) {
      const isHead = bitAt(heads, row);
      head += (row - head) & (0 - isHead);
      ranks[order[row]] = head | ((isHead & bitAt(heads, row + 1)) << 31);
    }
  }

  /** Loads what a block will need, in loops whose misses overlap. Says whether it has any work. */
  private warm(from: number, to: number): boolean {
    const { order, ranks, heads } = this;
    let open = 0;
    for (let phrase = from; phrase < to; phrase++) {
      const rank = ranks[phrase];
      openRows[open] = rank;
      open += ~rank >>> 31;
    }
    let sum = 0;
    for (let i = 0; i < open; i++) sum ^= order[openRows[i]] ^ heads[openRows[i] >>> 5];
    for (let i = 0; i < open; i++) sum ^= ranks[order[openRows[i]]] ^ ranks[order[openRows[i] + 1]];
    sink[0] = sum;
    return open > 0;
  }

  private sweepBlock(from: number, to: number): boolean {
    const { ranks, heads } = this;
    const capacity = this.buffers.keys.length;
    for (let phrase = to - 1; phrase >= from; phrase--) {
      const head = ranks[phrase];
      if (head < 0) continue;
      const size = nextBit(heads, head + 1) - head;
      this.budget -= size;
      if (this.budget < 0 || size > capacity) return false;
      this.split(head, size);
      this.leftOpen += ~ranks[phrase] >>> 31;
    }
    return true;
  }

  private split(head: number, size: number): void {
    const { order, ranks, heads, starts, buffers } = this;
    const { keys, items } = buffers;
    for (let i = 0; i < size; i++) {
      const phrase = order[head + i];
      let successor = phrase + 1;
      if (bitAt(starts, successor) === 1) {
        successor = previousBit(starts, phrase);
        this.budget -= (phrase - successor) >>> 10;
      }
      items[i] = phrase;
      keys[i] = ranks[successor] & ~ALONE;
    }
    buffers.sort(0, size);
    if (keys[0] === keys[size - 1]) return;
    this.splits++;
    for (let i = 0; i < size; ) {
      const first = i;
      const key = keys[i];
      setBit(heads, head + first);
      do {
        order[head + i] = items[i];
        ranks[items[i]] = head + first;
      } while (++i < size && keys[i] === key);
      if (i - first === 1) ranks[items[first]] = (head + first) | ALONE;
    }
  }

  /** Groups that no sweep can split hold equal rotations, which go by position. */
  private orderTies(): void {
    const { order, heads, buffers } = this;
    for (let head = 0; head < order.length; ) {
      const size = nextBit(heads, head + 1) - head;
      if (size > 1) {
        for (let i = 0; i < size; i++) buffers.keys[i] = order[head + i];
        buffers.sort(0, size);
        for (let i = 0; i < size; i++) order[head + i] = buffers.keys[i];
      }
      head += size;
    }
  }
}
