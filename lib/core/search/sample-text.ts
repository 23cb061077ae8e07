import { setBit } from "../arrays/bits.ts";
import { layFactors, startUncutWalk } from "../lf/factors.ts";
import { Layout } from "../lf/layout.ts";
import { mapColumn, releaseMapping, walkHeapBytes } from "../lf/mapping.ts";
import { FIRST_ROW, PIECE, SEGMENT_WORDS, STEPS_BEFORE } from "../lf/walk.kernel.ts";
import { Walk } from "../lf/walk.ts";
import type { Workspace } from "../runtime/workspace.ts";
import { allocateBits } from "../succinct/bit-vector.ts";
import type { Sampling } from "./fm-index.ts";
import { SAMPLE_RATE, SampleList } from "./samples.ts";

/** The share of the time after which the mapping is built, and after which it is walked. */
export const MAPPED = 0.2;
export const WALKED = 0.95;

/** Samples a text through the LF mapping of its BBWT. Every factor's first row is a joint. */
export function sampleText(column: Uint8Array, outer: Workspace): Sampling {
  return outer.withHeap(walkHeapBytes(column.length, 0, outer), (workspace) => {
    const mapping = mapColumn(column, workspace.stage(0, MAPPED, "sampling"));
    const walk = new Walk(mapping, workspace, { sampleRate: SAMPLE_RATE });
    walk.addCuts();
    const { segments } = walk.run(workspace.stage(MAPPED, WALKED), "sampling");

    // There may be millions of uncut factors, so they get no sample each: only their share of the regular ones.
    const uncut = startUncutWalk(walk, workspace);
    // Each gap between two cut factors may hold one multiple of the rate more than its length accounts for.
    const mostUncutSamples = Math.ceil(uncut.rowsLeft / SAMPLE_RATE) + walk.pieceCount;
    uncut.sampleRate = SAMPLE_RATE;
    uncut.sampleRows = walk.allocate(Uint32Array, mostUncutSamples);
    uncut.samplePositions = walk.allocate(Uint32Array, mostUncutSamples);
    uncut.leastRows = walk.allocate(Int32Array, Math.ceil(column.length / 32));

    const samples = new SampleList(segments.length / SEGMENT_WORDS + walk.pieceCount + mostUncutSamples);
    const layout = new Layout(walk);
    layFactors(layout, uncut, workspace.stage(WALKED, 1, "sampling"), (leastRow, start) => {
      setBit(uncut.leastRows, leastRow);
      samples.add(leastRow, start);
    });
    for (let i = 0; i < uncut.sampleCount; i++) samples.add(uncut.sampleRows[i], uncut.samplePositions[i]);
    addSegmentStarts(segments, layout, samples);
    const joints = allocateBits(column.length);
    joints.set(uncut.leastRows);
    releaseMapping(mapping, workspace);
    walk.release();
    return { samples, joints };
  });
}

/** No segment is longer than the sample rate, so their first rows are samples enough for all that was walked. */
export function addSegmentStarts(segments: Uint32Array, layout: Layout, samples: SampleList): void {
  for (let at = 0; at < segments.length; at += SEGMENT_WORDS) {
    samples.add(
      segments[at + FIRST_ROW],
      layout.positionOf(segments[at + PIECE], segments[at + STEPS_BEFORE]),
    );
  }
}
