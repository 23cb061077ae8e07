import { portion, type Report } from "../../contract/report.ts";
import { release } from "../../memory/allocate.ts";
import { setBit } from "../arrays/bits.ts";
import { type CycleVisitor, layCycle, visitCycles } from "../lf/cycle-order.ts";
import { firstUnwalked, WALKED } from "../lf/trail.ts";
import { Walk } from "../lf/walk.ts";
import { allocateBits } from "../succinct/bit-vector.ts";
import type { Sampling } from "./fm-index.ts";
import { Sampler } from "./sampler.ts";
import { SAMPLE_RATE, type SampleList } from "./samples.ts";

/** A piece's start, and if it leads a factor, that one's start and a rounding among the uncut factors before it. */
const EXTRA_SAMPLES_PER_PIECE = 3;

/** Samples a text through its LF mapping, which is overwritten. Every factor's first row is a joint. */
export function sampleText(mapping: Uint32Array, cutBits: number, report: Report): Sampling {
  const walk = new Walk(mapping, cutBits);
  const sampler = new Sampler(walk, EXTRA_SAMPLES_PER_PIECE);
  walk.run(sampler, portion(report, 0, 0.95), "sampling");
  const factors = new Factors(walk, sampler.samples);
  visitCycles(walk, factors, portion(report, 0.95, 1), "sampling");
  sampler.place((piece, steps) => factors.positionOf(piece, steps));
  factors.release();
  return { samples: sampler.samples, joints: factors.joints };
}

/** Places the factors, from the end of the text to its start, and takes the samples that the walk did not. */
class Factors implements CycleVisitor {
  readonly joints: Int32Array<ArrayBuffer>;
  private readonly walk: Walk;
  private readonly samples: SampleList;
  /** For each piece, where it would end if its factor ended with its leader, and that leader. */
  private readonly ends: Uint32Array;
  private readonly leaders: Uint32Array;
  /** By leader, where its factor starts. */
  private readonly starts: Uint32Array;
  private placedFrom: number;

  constructor(walk: Walk, samples: SampleList) {
    this.walk = walk;
    this.samples = samples;
    this.joints = allocateBits(walk.next.length);
    this.ends = walk.allocateByPiece();
    this.leaders = walk.allocateByPiece();
    this.starts = walk.allocateByPiece();
    this.placedFrom = walk.next.length;
  }

  /** These factors get no sample of their own, as there may be millions. */
  uncut(from: number, to: number): void {
    const { next } = this.walk;
    let position = this.placedFrom;
    for (let first = firstUnwalked(next, from, to); first < to; first = firstUnwalked(next, first + 1, to)) {
      setBit(this.joints, first);
      let row = first;
      do {
        const after = next[row];
        next[row] = WALKED;
        row = after;
        if (--position % SAMPLE_RATE === 0) this.samples.add(row, position);
      } while (row !== first);
    }
    this.placedFrom = position;
  }

  cut(leader: number): void {
    const { leastRows, startRows, following } = this.walk;
    this.placedFrom = this.starts[leader] = layCycle(this.walk, leader, this.placedFrom, this.ends);
    setBit(this.joints, leastRows[leader]);
    this.samples.add(leastRows[leader], this.placedFrom);
    let piece = leader;
    do {
      this.leaders[piece] = leader;
      this.samples.add(startRows[piece], this.positionOf(piece, 0));
      piece = following[piece];
    } while (piece !== leader);
  }

  /** A factor starts at its least row, so the steps before that one wrap round to its start. */
  positionOf(piece: number, steps: number): number {
    const leader = this.leaders[piece];
    const position = this.ends[piece] - steps + this.walk.leastSteps[leader];
    const end = this.ends[leader];
    return position < end ? position : position - end + this.starts[leader];
  }

  release(): void {
    release(this.ends, this.leaders, this.starts);
  }
}
