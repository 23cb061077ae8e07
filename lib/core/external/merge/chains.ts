/**
 * Ranks a text in a table, backwards: the rank of a suffix follows from that of the next one by a backward
 * step. One such *chain* would wait for memory at every step, so a text is cut into many.
 */
import { createBits } from "../../arrays/bits.ts";
import { CHUNK } from "../../runtime/chunks.ts";
import type { Workspace } from "../../runtime/workspace.ts";
import type { Chains, OpenEnds } from "./chains.kernel.ts";
import type { RankTable } from "./rank-table.kernel.ts";

/** Enough to keep the memory busy. With a power of two, their places in the text would share one set of the cache. */
const MAX_CHAINS = 125;
const MIN_CHAIN_LENGTH = 16;

/** A hole's symbol where there is no hole. */
const NO_HOLE = 256;

/** The least and the greatest that a rank may be. */
export interface Bounds {
  low: number;
  high: number;
}

/** A position whose rank is within bounds. */
interface Chain extends Bounds {
  position: number;
}

/** The `length` positions before a chain's start. `end` is what becomes of its bounds there, if that was needed. */
export interface Leg extends Chain {
  length: number;
  end?: Bounds;
}

/** The ends of a column of whole cycles, for a text of up to `length` symbols. */
export function closedEnds(table: RankTable, length: number, workspace: Workspace): OpenEnds {
  const none = createBits(length, workspace);
  const starts = workspace.allocate(Int32Array, table.C.length);
  starts.set(table.C);
  return { starts, leastHole: NO_HOLE, otherHole: NO_HOLE, holeRow: 0, aboveLast: none, aboveWrap: none };
}

/** Ranks positions of `text`, a buffer that may be filled again between calls. Its arrays last as long as the heap. */
export class Ranker {
  private readonly table: RankTable;
  private readonly ends: OpenEnds;
  private readonly workspace: Workspace;
  private readonly chains: Chains;

  constructor(table: RankTable, ends: OpenEnds, text: Uint8Array, workspace: Workspace) {
    this.table = table;
    this.ends = ends;
    this.workspace = workspace;
    const positions = workspace.allocate(Int32Array, 2 * MAX_CHAINS);
    this.chains = { text, positions, ranks: workspace.allocate(Int32Array, 2 * MAX_CHAINS), touched: 0 };
  }

  /** The bounds for the rank of `from`, given those for `to`. Counts no gaps. */
  narrow(from: number, to: number, bounds: Bounds): Bounds {
    const chain = { position: to, low: bounds.low, high: bounds.high };
    while (chain.position > from) this.stepBounds([chain], Math.min(CHUNK, chain.position - from));
    return chain;
  }

  /** Cuts `from..to` into legs, from last to first, whose starts have exact ranks or narrow bounds. */
  cut(from: number, to: number): Leg[] {
    const starts = [{ position: to, low: 0, high: this.table.rowCount }, ...this.findStarts(from, to)];
    const legs: Leg[] = starts.map((start, i) => ({
      ...start,
      length: start.position - (starts[i + 1]?.position ?? from),
    }));
    // A start inside a long repeat can get its rank only from the leg before it.
    const needed = legs.filter((_, i) => legs[i + 1]?.low < legs[i + 1]?.high).sort(longestFirst);
    const ends = needed.map((leg) => ({ ...leg }));
    inLockstep(ends, (count, steps) => this.stepBounds(ends.slice(0, count), steps));
    needed.forEach((leg, i) => {
      leg.end = ends[i];
    });
    return legs;
  }

  /** The rank at the far end of `legs`, given the one at which they start. Counts no gaps. */
  follow(legs: Leg[], rank: number): number {
    return this.carry(legs[legs.length - 1], this.startsOf(legs, rank)[legs.length - 1].low);
  }

  /** Counts the positions `from..to` in their gaps, given the rank of `to`. Returns the rank of `from`. */
  count(from: number, to: number, rank: number, legs = this.cut(from, to)): number {
    const { positions, ranks } = this.chains;
    const starts = this.startsOf(legs, rank).sort(longestFirst);
    starts.forEach(({ position, low }, i) => {
      positions[i] = position;
      ranks[i] = low;
    });
    inLockstep(starts, (count, steps) =>
      this.workspace.kernels.stepChains(this.table, this.ends, this.chains, count, steps, 1),
    );
    return ranks[positions.indexOf(from)];
  }

  /** The legs with exact ranks, given that of the first. */
  private startsOf(legs: Leg[], rank: number): Leg[] {
    return legs.map((leg, i) => {
      if (i > 0) rank = leg.low === leg.high ? leg.low : this.carry(legs[i - 1], rank);
      return { ...leg, low: rank, high: rank };
    });
  }

  /**
   * The rank at a leg's end, given the one at its start. Two ranks never move apart, so a rank keeps its
   * place between bounds that keep their distance. Only otherwise does one chain have to walk the leg.
   */
  private carry({ position, length, low, high, end }: Leg, rank: number): number {
    if (end && rank === high) return end.high;
    if (end && (rank === low || end.high - end.low === high - low)) return end.low + rank - low;
    return this.narrow(position - length, position, { low: rank, high: rank }).low;
  }

  /**
   * Evenly spread positions with their bounds, descending. Each is found by a backward search from the full
   * range, until that is empty. In a long repeat it never is.
   */
  private findStarts(from: number, to: number): Chain[] {
    const stride = Math.max(MIN_CHAIN_LENGTH, Math.ceil((to - from) / MAX_CHAINS));
    const starts: Chain[] = [];
    for (let position = to - stride; position - stride / 2 > from; position -= stride) {
      starts.push({ position, low: 0, high: this.table.rowCount });
    }
    const limit = Math.floor(stride / 2);
    for (let open = starts, done = 0; open.length > 0 && done < limit; ) {
      const steps = Math.min(limit - done, 16 + (done >> 1), Math.ceil(CHUNK / open.length));
      this.stepBounds(open, steps);
      done += steps;
      open = open.filter(({ low, high }) => low < high);
    }
    return starts;
  }

  /** A backward step never swaps two ranks, so bounds stay bounds. */
  private stepBounds(open: Chain[], steps: number): void {
    const { positions, ranks } = this.chains;
    open.forEach(({ position, low, high }, i) => {
      positions.fill(position, 2 * i, 2 * i + 2);
      ranks[2 * i] = low;
      ranks[2 * i + 1] = high;
    });
    this.workspace.kernels.stepChains(this.table, this.ends, this.chains, 2 * open.length, steps, 0);
    open.forEach((chain, i) => {
      chain.position -= steps;
      chain.low = ranks[2 * i];
      chain.high = ranks[2 * i + 1];
    });
  }
}

const longestFirst = (a: Leg, b: Leg): number => b.length - a.length;

/** Walks each leg to its end. They are sorted `longestFirst`, so those still under way are the first `count`. */
function inLockstep(legs: Leg[], step: (count: number, steps: number) => void): void {
  for (let count = legs.length, done = 0; count > 0; count--) {
    for (const { length } = legs[count - 1]; done < length; ) {
      const steps = Math.min(length - done, Math.ceil(CHUNK / count));
      step(count, steps);
      done += steps;
    }
  }
}
