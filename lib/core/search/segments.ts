// One walk along the LF mapping waits for memory at every step. So its cycles are cut at one row in
// every 4096, and many of the resulting segments are walked in turn. Where a segment lies in the
// text is known only afterwards, so its samples are first recorded as steps from its start.

import { allocate, release } from "../../contract/memory.ts";
import type { Report } from "../../contract/report.ts";
import { inChunks } from "../symbols.ts";
import { startsOf } from "./quad-vectors.ts";
import { SAMPLE_RATE, SampleList } from "./samples.ts";
import type { Column } from "./wavelet-tree.ts";

const LANES = 256;
const SAMPLINGS_PER_REPORT = 64;

/** What a walk leaves in the mapping at each row that it passes. */
export const VISITED = 2 ** 32 - 1;

/** The cut's place among its 4096 rows varies, or of two equal strings one would get all the cuts. */
const cutOffset = (cut: number): number => Math.imul(cut, 0x9e3779b1) >>> 20;

/** The row of a cut. Cut 0 is row 0. */
export const cutRow = (cut: number): number => cut * 4096 + cutOffset(cut);

const isCut = (row: number): boolean => (row & 4095) === cutOffset(row >>> 12);

/** For each row, the row of the rotation that starts one symbol earlier. */
export function lastToFirst(column: Column, counts: Uint32Array, report: Report): Uint32Array {
  const next = startsOf(counts);
  const mapping = allocate(Uint32Array, column.length);
  const countOff = (from: number, to: number): void => {
    for (let row = from; row < to; row++) mapping[row] = next[column[row]]++;
  };
  inChunks(column.length, countOff, report, "sampling");
  return mapping;
}

/** The loads have a loop to themselves: the shorter it is, the more of them wait for memory together. */
function follow(mapping: Uint32Array, rows: Uint32Array, nextRows: Uint32Array, lanes: number): void {
  for (let lane = 0; lane < lanes; lane++) nextRows[lane] = mapping[rows[lane]];
  for (let lane = 0; lane < lanes; lane++) {
    mapping[rows[lane]] = VISITED;
    rows[lane] = nextRows[lane];
  }
}

/** Segment s starts at cut s. Those from `cuts` on start at the seeds. Each ends before the next cut. */
export class Segments {
  readonly cuts: number;
  readonly lengths: Uint32Array;
  /** The cut at which each segment ends. */
  readonly following: Uint32Array;
  /** The least row of each segment, and after how many steps it comes. */
  readonly leastRows: Uint32Array;
  readonly leastSteps: Uint32Array;
  /** It has room for a further sample for each seed, three for each cut, and the rows not walked. */
  readonly samples: SampleList;
  /** The segment of each sample that the walk took. */
  private readonly owners: Uint32Array;
  private taken = 0;

  private readonly seeds: Uint32Array;
  private started = 0;
  private round = 0;
  private lanes = 0;
  private readonly laneRows = new Uint32Array(LANES);
  private readonly nextRows = new Uint32Array(LANES);
  private readonly laneLeast = new Uint32Array(LANES);
  private readonly laneLeastRound = new Uint32Array(LANES);
  private readonly laneFirstRound = new Uint32Array(LANES);
  private readonly laneSegments = new Uint32Array(LANES);

  /** Walks all segments. Every walk from a seed must come to a cut. */
  constructor(mapping: Uint32Array, seeds: Uint32Array, report: Report) {
    const whole = mapping.length >>> 12;
    this.cuts = cutRow(whole) < mapping.length ? whole + 1 : whole;
    this.seeds = seeds;
    this.lengths = allocate(Uint32Array, this.cuts + seeds.length);
    this.following = allocate(Uint32Array, this.cuts + seeds.length);
    this.leastRows = allocate(Uint32Array, this.cuts);
    this.leastSteps = allocate(Uint32Array, this.cuts);
    // The number of busy lanes never grows, so at most one step in SAMPLE_RATE is sampled.
    this.owners = allocate(Uint32Array, Math.ceil(mapping.length / SAMPLE_RATE));
    this.samples = new SampleList(this.owners.length + 3 * this.cuts + seeds.length);
    while (this.lanes < LANES && this.start(this.lanes)) this.lanes++;
    for (let samplings = 1; this.lanes > 0; samplings++) {
      for (let step = 0; step < SAMPLE_RATE; step++) this.advance(mapping);
      this.sampleLanes();
      if (samplings % SAMPLINGS_PER_REPORT === 0) report(this.taken / this.owners.length, "sampling");
    }
  }

  /** Turns the steps of the walk's samples into positions, and frees all but `samples`. */
  place(positionOf: (segment: number, steps: number) => number): void {
    const { positions } = this.samples;
    for (let at = 0; at < this.taken; at++) positions[at] = positionOf(this.owners[at], positions[at]);
    release(this.owners, this.lengths, this.following, this.leastRows, this.leastSteps);
  }

  /** Moves each lane one row on. */
  private advance(mapping: Uint32Array): void {
    const { laneRows, laneLeast } = this;
    const round = ++this.round;
    follow(mapping, laneRows, this.nextRows, this.lanes);
    for (let lane = this.lanes - 1; lane >= 0; lane--) {
      const next = laneRows[lane];
      if (isCut(next)) {
        this.finish(lane);
      } else if (next < laneLeast[lane]) {
        laneLeast[lane] = next;
        this.laneLeastRound[lane] = round;
      }
    }
  }

  private sampleLanes(): void {
    for (let lane = 0; lane < this.lanes; lane++) {
      this.owners[this.taken++] = this.laneSegments[lane];
      this.samples.add(this.laneRows[lane], this.round - this.laneFirstRound[lane]);
    }
  }

  /** Gives `lane` the next segment that is not empty, if one is left. */
  private start(lane: number): boolean {
    while (this.started < this.lengths.length) {
      const segment = this.started++;
      const row = segment < this.cuts ? cutRow(segment) : this.seeds[segment - this.cuts];
      if (segment >= this.cuts && isCut(row)) {
        this.following[segment] = row >>> 12;
        continue;
      }
      this.laneSegments[lane] = segment;
      this.laneRows[lane] = this.laneLeast[lane] = row;
      this.laneFirstRound[lane] = this.laneLeastRound[lane] = this.round;
      return true;
    }
    return false;
  }

  private finish(lane: number): void {
    const segment = this.laneSegments[lane];
    this.lengths[segment] = this.round - this.laneFirstRound[lane];
    this.following[segment] = this.laneRows[lane] >>> 12;
    if (segment < this.cuts) {
      this.leastRows[segment] = this.laneLeast[lane];
      this.leastSteps[segment] = this.laneLeastRound[lane] - this.laneFirstRound[lane];
    }
    if (this.start(lane)) return;
    // Lanes advance from the last to the first, so the one that moves here has had its turn.
    const last = --this.lanes;
    const { laneRows, laneLeast, laneLeastRound, laneFirstRound, laneSegments } = this;
    for (const field of [laneRows, laneLeast, laneLeastRound, laneFirstRound, laneSegments]) {
      field[lane] = field[last];
    }
  }
}
