// A *probe* searches backwards from a position of a query, for as long as the letters occur. Hundreds of
// probes, each in a *lane*, take their steps in turn, so that their cache misses overlap.

import type { RowSet } from "../../rank/row-set.ts";
import type { Rows, Searchable } from "../common/searchable.ts";
import type { KmerTable } from "./kmer-table.ts";
import { COMPLEMENTED } from "./letters.ts";
import { coalesce, crossJoints, type RowRange } from "./text-search.ts";

export const LANES = 512;
/** A prober pauses after about this many steps. */
export const STEPS_PER_PAUSE = 1 << 14;

/** A lane's probe. Its positions count along one strand of a query. */
export class Probe {
  /** The letter at position p is `bytes[origin + direction × p]`, complemented if the direction is −1. */
  origin = 0;
  direction = 1;
  /** The letters from `start` to before `end` occur. */
  end = 0;
  start = 0;
  /** It goes no further than this. */
  stop = 0;
  /** Their rows, if there are any letters: one range, or `ranges`. */
  from = 0;
  to = 0;
  ranges: RowRange[] | undefined = undefined;
  /** Runs when the probe has ended, and aims it again unless it is done. */
  script: Iterator<void> | undefined = undefined;

  aim(end: number, stop: number): void {
    this.end = end;
    this.start = end;
    this.stop = stop;
  }

  rows(): RowRange[] {
    return this.ranges ?? [{ from: this.from, to: this.to }];
  }
}

/** Gives a probe that has ended its next aim, with `start` above `stop`. Returns false if there is none. */
export type Aim = (probe: Probe) => boolean;

export abstract class Prober {
  readonly index: Searchable;
  /** A string of this many letters seldom occurs by chance. */
  readonly rareLength: number;

  /** `counts` tells how often each byte occurs. */
  constructor(index: Searchable, counts: Float64Array) {
    this.index = index;
    const chance = counts.reduce((sum, count) => sum + (count / (index.length || 1)) ** 2, 0);
    this.rareLength = 2 + Math.ceil(Math.log(index.length + 1) / -Math.log(Math.min(0.75, chance || 1)));
  }

  /** Runs probes in `bytes` until `aim` has none left. It yields after each short step. */
  abstract run(bytes: Uint8Array, aim: Aim): Generator<void>;
}

/** For an index in which each letter matches one symbol at most, so that a string's rows are one range. */
export class RangeProber extends Prober {
  /** For each letter and each complement, its symbol and its digit in the table's codes, or −1. */
  private readonly symbolOf: Int16Array;
  private readonly digitOf: Int8Array;
  private readonly table: KmerTable | undefined;
  private readonly probes: Probe[] = [];
  private readonly ranges: Rows;
  private readonly symbols = new Uint16Array(LANES);
  /** The lanes whose range is still to be read from the table, and their codes. */
  private readonly jumps = new Uint32Array(2 * LANES);
  private jumpWords = 0;

  constructor(index: Searchable, counts: Float64Array, symbols: number[][], table: KmerTable | undefined) {
    super(index, counts);
    this.symbolOf = Int16Array.from(symbols, ([symbol = -1]) => symbol);
    this.digitOf = Int8Array.from(this.symbolOf, (symbol) => table?.bases.indexOf(symbol) ?? -1);
    this.table = table;
    this.ranges = new index.Rows(2 * LANES);
  }

  *run(bytes: Uint8Array, aim: Aim): Generator<void> {
    const { probes } = this;
    while (probes.length < LANES && this.launch(probes.length, new Probe(), bytes, aim));
    for (let round = 1; probes.length > 0; round++) {
      this.jump(bytes);
      this.index.backwardStep(this.ranges, this.symbols, probes.length);
      this.advance(bytes, aim);
      if (round % (STEPS_PER_PAUSE / LANES) === 0) yield;
    }
  }

  /** Takes in the lanes' steps. Those that go on close ranks. */
  private advance(bytes: Uint8Array, aim: Aim): void {
    const { probes, ranges, symbols, symbolOf } = this;
    let kept = 0;
    for (let lane = 0; lane < probes.length; lane++) {
      const probe = probes[lane];
      const from = ranges[2 * lane];
      const to = ranges[2 * lane + 1];
      if (from < to) {
        probe.from = from;
        probe.to = to;
        const symbol = --probe.start > probe.stop ? symbolOf[letterAt(probe, probe.start - 1, bytes)] : -1;
        if (symbol >= 0) {
          probes[kept] = probe;
          ranges[2 * kept] = from;
          ranges[2 * kept + 1] = to;
          symbols[kept++] = symbol;
          continue;
        }
      }
      if (this.launch(kept, probe, bytes, aim)) kept++;
    }
    probes.length = kept;
  }

  /** Puts a probe that has ended into `lane`, with its next aim. One that can take no step gets an empty range. */
  private launch(lane: number, probe: Probe, bytes: Uint8Array, aim: Aim): boolean {
    if (!aim(probe)) return false;
    const symbol = this.symbolOf[letterAt(probe, probe.start - 1, bytes)];
    const isNew = probe.start === probe.end;
    this.probes[lane] = probe;
    this.ranges[2 * lane] = symbol < 0 || isNew ? 0 : probe.from;
    this.ranges[2 * lane + 1] = symbol < 0 ? 0 : isNew ? this.index.length : probe.to;
    this.symbols[lane] = Math.max(0, symbol);
    const code = isNew ? this.codeOf(probe, bytes) : -1;
    if (code >= 0) {
      this.jumps[this.jumpWords++] = lane;
      this.jumps[this.jumpWords++] = code;
    }
    return true;
  }

  /** The code of a new probe's first k letters. It is negative unless they are bases, and a step follows them. */
  private codeOf(probe: Probe, bytes: Uint8Array): number {
    const { table, digitOf } = this;
    if (!table || probe.end - table.k <= probe.stop) return -1;
    if (this.symbolOf[letterAt(probe, probe.end - table.k - 1, bytes)] < 0) return -1;
    let code = 0;
    for (let at = 0; at < table.k; at++)
      code |= digitOf[letterAt(probe, probe.end - 1 - at, bytes)] << (2 * at);
    return code;
  }

  /** Moves new probes on by k letters, where those occur. The misses in the table have a loop of their own. */
  private jump(bytes: Uint8Array): void {
    const { jumps, jumpWords, ranges, table } = this;
    if (!table) return;
    for (let at = 0; at < jumpWords; at += 2) {
      ranges[2 * jumps[at]] = table.ranges[2 * jumps[at + 1]];
      ranges[2 * jumps[at] + 1] = table.ranges[2 * jumps[at + 1] + 1];
    }
    for (let at = 0; at < jumpWords; at += 2) {
      const lane = jumps[at];
      const probe = this.probes[lane];
      if (ranges[2 * lane] < ranges[2 * lane + 1]) {
        probe.from = ranges[2 * lane];
        probe.to = ranges[2 * lane + 1];
        probe.start -= table.k;
        this.symbols[lane] = this.symbolOf[letterAt(probe, probe.start - 1, bytes)];
      } else {
        ranges[2 * lane] = 0;
        ranges[2 * lane + 1] = this.index.length;
      }
    }
    this.jumpWords = 0;
  }
}

/** For a text, whose joints split ranges; and for records in which a letter has several symbols, as in mixed case. */
export class RangeListProber extends Prober {
  private readonly symbolsOf: number[][];
  private readonly joints: RowSet | undefined;

  constructor(index: Searchable, counts: Float64Array, symbols: number[][], joints?: RowSet) {
    super(index, counts);
    this.symbolsOf = symbols;
    this.joints = joints;
  }

  *run(bytes: Uint8Array, aim: Aim): Generator<void> {
    const { index, joints } = this;
    const nextOf = (probe: Probe): number[] => this.symbolsOf[letterAt(probe, probe.start - 1, bytes)];
    const rowsOf = (probe: Probe): RowRange[] => {
      if (probe.start === probe.end) return [{ from: 0, to: index.length }];
      return joints ? crossJoints(joints, probe.rows()) : probe.rows();
    };
    let probes: Probe[] = [];
    for (let probe = new Probe(); probes.length < LANES && aim(probe); probe = new Probe())
      probes.push(probe);
    for (let round = 1; probes.length > 0; round++) {
      const before = probes.map(rowsOf);
      const count = probes.reduce((sum, probe, lane) => sum + before[lane].length * nextOf(probe).length, 0);
      const [ranges, symbols] = [new index.Rows(2 * count), new Uint16Array(count)];
      for (let lane = 0, at = 0; lane < probes.length; lane++) {
        for (const symbol of nextOf(probes[lane])) {
          for (const { from, to } of before[lane]) {
            ranges[2 * at] = from;
            ranges[2 * at + 1] = to;
            symbols[at++] = symbol;
          }
        }
      }
      index.backwardStep(ranges, symbols, count);
      let at = 0;
      probes = probes.filter((probe, lane) => {
        const stepped: RowRange[] = [];
        for (let left = before[lane].length * nextOf(probe).length; left > 0; left--)
          stepped.push({ from: ranges[at++], to: ranges[at++] });
        const rows = coalesce(stepped);
        if (rows.length === 0) return aim(probe);
        probe.ranges = rows;
        return --probe.start > probe.stop || aim(probe);
      });
      if (round % (STEPS_PER_PAUSE / LANES / 4) === 0) yield;
    }
  }
}

/** As `Letters` numbers it. */
export function letterAt({ origin, direction }: Probe, position: number, bytes: Uint8Array): number {
  return bytes[origin + direction * position] + (direction & COMPLEMENTED);
}
