// Where a piece of a walk lies in the text is known only afterwards. So its samples are first recorded
// as steps from its start.

import { allocate, release } from "../../memory/allocate.ts";
import { BATCH, ROUND_STEPS, trail } from "../lf/trail.ts";
import type { Recorder, Walk } from "../lf/walk.ts";
import { SLOT, WALKER_WORDS } from "../lf/walkers.ts";
import { SAMPLE_RATE, SampleList } from "./samples.ts";

/** Samples each piece at every multiple of `SAMPLE_RATE` steps from its start. */
export class Sampler implements Recorder {
  readonly samples: SampleList;
  private readonly walk: Walk;
  /** The piece of each sample that was recorded. Those come first in `samples`. */
  private readonly owners: Uint32Array;
  private recorded = 0;

  /** `samples` gets room for `extraPerPiece` more than one for every `SAMPLE_RATE` rows. */
  constructor(walk: Walk, extraPerPiece: number) {
    this.walk = walk;
    this.owners = allocate(Uint32Array, Math.ceil(walk.next.length / SAMPLE_RATE));
    this.samples = new SampleList(this.owners.length + extraPerPiece * walk.capacity);
  }

  record(walkers: Uint32Array, from: number, count: number, steps: number): void {
    if ((steps + ROUND_STEPS) % SAMPLE_RATE !== 0) return;
    const { pieceOfSlot } = this.walk;
    for (let i = 0, at = from; i < count; i++, at += WALKER_WORDS) {
      const row = trail[i + (ROUND_STEPS - 1) * BATCH];
      const hasStopped = row === trail[i + (ROUND_STEPS - 2) * BATCH];
      if (hasStopped) continue;
      this.owners[this.recorded++] = pieceOfSlot[walkers[at + SLOT]];
      this.samples.add(row, steps + ROUND_STEPS);
    }
  }

  /** Turns the steps of the recorded samples into positions, and frees the walk. */
  place(positionOf: (piece: number, steps: number) => number): void {
    const { positions } = this.samples;
    for (let at = 0; at < this.recorded; at++) positions[at] = positionOf(this.owners[at], positions[at]);
    release(this.owners);
    this.walk.release();
  }
}
