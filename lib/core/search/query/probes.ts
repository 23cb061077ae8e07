// A *probe* searches backwards from a position of a query, for as long as the letters occur. Hundreds of
// probes, each in a *lane*, take their steps in turn, so that their cache misses overlap.

import type { RowSet } from "../../rank/row-set.ts";
import type { Rows, Searchable } from "../common/searchable.ts";
import type { KmerTable } from "./kmer-table.ts";
import { COMPLEMENTED } from "./letters.ts";
import { crossJoints, type RowRange, stepLists } from "./text-search.ts";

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
    if (probe.start === probe.end) this.begin(probe, bytes);
    const symbol = this.symbolOf[letterAt(probe, probe.start - 1, bytes)];
    this.probes[lane] = probe;
    this.ranges[2 * lane] = symbol < 0 ? 0 : probe.from;
    this.ranges[2 * lane + 1] = symbol < 0 ? 0 : probe.to;
    this.symbols[lane] = Math.max(0, symbol);
    return true;
  }

  /** A new probe takes its first k steps from the table, if those letters are bases, occur, and are not its last. */
  private begin(probe: Probe, bytes: Uint8Array): void {
    const { table, digitOf } = this;
    probe.from = 0;
    probe.to = this.index.length;
    if (!table || probe.end - table.k <= probe.stop) return;
    let code = 0;
    for (let at = 0; at < table.k; at++)
      code |= digitOf[letterAt(probe, probe.end - 1 - at, bytes)] << (2 * at);
    if (code < 0 || table.ranges[2 * code] === table.ranges[2 * code + 1]) return;
    probe.from = table.ranges[2 * code];
    probe.to = table.ranges[2 * code + 1];
    probe.start -= table.k;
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
      const stepped = stepLists(index, probes.map(rowsOf), probes.map(nextOf));
      probes = probes.filter((probe, lane) => {
        if (stepped[lane].length === 0) return aim(probe);
        probe.ranges = stepped[lane];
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
