import { type Bits, setBit } from "../arrays/bits.ts";
import { isBytes, type Symbols, startOf } from "../arrays/symbols.ts";
import { Layout } from "../lf/layout.ts";
import { mapColumn, mapExplicitly, releaseMapping, walkHeapBytes } from "../lf/mapping.ts";
import { SEGMENT_WORDS } from "../lf/walk.kernel.ts";
import { Walk } from "../lf/walk.ts";
import type { Workspace } from "../runtime/workspace.ts";
import { allocateBits } from "../succinct/bit-vector.ts";
import type { Sampling } from "./fm-index.ts";
import { addSegmentStarts, MAPPED, WALKED } from "./sample-text.ts";
import { SAMPLE_RATE, SampleList } from "./samples.ts";

/** Where the strings of an eBWT lie. */
export interface Records {
  /** Where each ends, when they are laid end to end. */
  readonly ends: Uint32Array;
  /** The row of each one's own rotation. */
  readonly rows: Uint32Array;
  /** For each, how many copies of its primitive root it is. Absent if all are primitive. */
  readonly exponents?: Uint32Array;
}

/**
 * Samples a collection through the LF mapping of its eBWT. Each record's start is sampled.
 *
 * A power u^k is k cycles, whose own rotations fill k adjacent rows. Those rows become joints, the
 * lowest for the last copy of u, so that a walk passes through all copies as through one string.
 */
export function sampleRecords(
  column: Symbols,
  { ends, rows, exponents }: Records,
  outer: Workspace,
): Sampling {
  const isExplicit = !isBytes(column) || exponents?.some((exponent) => exponent > 1);
  return outer.withHeap(walkHeapBytes(column.length, ends.length, outer), (workspace) => {
    const mapping = (isExplicit ? mapExplicitly : mapColumn)(column, workspace.stage(0, MAPPED, "sampling"));
    const joints = allocateBits(column.length);
    const walk = new Walk(mapping, workspace, { ownStarts: ends.length, sampleRate: SAMPLE_RATE });
    for (let record = 0; record < ends.length; record++) {
      if (ends[record] === startOf(ends, record)) continue;
      const highest = rows[record] + (exponents?.[record] ?? 1) - 1;
      if (highest > rows[record]) joinCopies(mapping.next, rows[record], highest, joints);
      walk.addStart(highest);
    }
    walk.addCuts();
    const { segments } = walk.run(workspace.stage(MAPPED, WALKED), "sampling");
    releaseMapping(mapping, workspace);

    const layout = new Layout(walk);
    for (let record = 0, piece = 0; record < ends.length; record++) {
      if (ends[record] > startOf(ends, record)) layout.layCycle(piece++, 0, ends[record]);
    }
    const samples = new SampleList(segments.length / SEGMENT_WORDS);
    addSegmentStarts(segments, layout, samples);
    walk.release();
    return { samples, joints };
  });
}

/** Makes one cycle of those through the rows `lowest` to `highest`. The record then starts at the highest. */
function joinCopies(mapping: Uint32Array, lowest: number, highest: number, joints: Bits): void {
  const lastPosition = mapping[lowest];
  mapping.copyWithin(lowest, lowest + 1, highest + 1);
  mapping[highest] = lastPosition;
  for (let row = lowest; row <= highest; row++) setBit(joints, row);
}
