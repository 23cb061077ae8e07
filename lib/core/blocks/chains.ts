/**
 * Ranks a text in a table, backwards: the rank of a suffix follows from that of the next one by a backward
 * step. One such *chain* would wait for memory at every step, so a text is cut into many.
 */
import { createBits } from "../arrays/bits.ts";
import { CHUNK } from "../runtime/chunks.ts";
import type { Workspace } from "../runtime/workspace.ts";
import type { Chains, OpenEnds } from "./chains.kernel.ts";
import type { RankTable } from "./rank-table.kernel.ts";

/** Enough to keep the memory busy. */
const MAX_CHAINS = 128;
const MIN_CHAIN_LENGTH = 16;

/** A hole's symbol where there is no hole. */
export const NO_HOLE = 256;

/** The least and the greatest that a rank may be. */
export interface Bounds {
  low: number;
  high: number;
}

/** A position whose rank is within bounds. */
interface Chain extends Bounds {
  position: number;
}

/** The ends of a column of whole cycles, for a text of up to `length` symbols. */
export function closedEnds(length: number, workspace: Workspace): OpenEnds {
  const none = createBits(length, workspace);
  const offsets = workspace.allocate(Int32Array, 256);
  return { offsets, leastHole: NO_HOLE, otherHole: NO_HOLE, holeRow: 0, aboveLast: none, aboveWrap: none };
}

/** Ranks positions of `text`, a buffer that may be filled again between calls. Its arrays last as long as the heap. */
export class Ranker {
  private readonly table: RankTable;
  private readonly ends: OpenEnds;
  private readonly chains: Chains;
  private readonly workspace: Workspace;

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

  /** Counts the positions `from..to` in their gaps, given the rank of `to`. Returns the rank of `from`. */
  count(from: number, to: number, rank: number): number {
    const starts = [{ position: to, low: rank, high: rank }, ...this.findStarts(from, to)];
    const { positions, ranks } = this.chains;
    // Each chain runs to where the next one starts. The shortest come last, and so drop out first.
    const runs = starts
      .map(({ position, low }, i) => ({
        position,
        low,
        length: position - (starts[i + 1]?.position ?? from),
      }))
      .sort((a, b) => b.length - a.length);
    runs.forEach(({ position, low }, i) => {
      positions[i] = position;
      ranks[i] = low;
    });
    for (let count = runs.length, done = 0; count > 0; count--) {
      for (const { length } = runs[count - 1]; done < length; ) {
        const steps = Math.min(length - done, Math.ceil(CHUNK / count));
        this.workspace.kernels.stepChains(this.table, this.ends, this.chains, count, steps, 1);
        done += steps;
      }
    }
    return ranks[positions.indexOf(from)];
  }

  /**
   * Evenly spread positions with their ranks, descending. Each is found by a backward search from the full
   * range, until that is empty. In a long repeat it never is, and the chain before has to go on through it.
   */
  private findStarts(from: number, to: number): Chain[] {
    const stride = Math.max(MIN_CHAIN_LENGTH, Math.ceil((to - from) / MAX_CHAINS));
    const starts: Chain[] = [];
    for (let position = to - stride; position - stride / 2 > from; position -= stride) {
      starts.push({ position, low: 0, high: this.table.rowCount });
    }
    const limit = Math.floor(stride / 2);
    for (let open = starts, done = 0; open.length > 0 && done < limit; ) {
      const steps = Math.min(limit - done, 16 + (done >> 1), CHUNK / MAX_CHAINS);
      this.stepBounds(open, steps);
      done += steps;
      open = open.filter(({ low, high }) => low < high);
    }
    return starts.filter(({ low, high }) => low === high);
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
