// Each cycle of a BBWT's LF mapping is a factor, and its least row is where the factor starts.
// In the order of those rows, the factors run from the end of the text to its start.

import { allocate } from "../../contract/memory.ts";
import type { Report } from "../../contract/report.ts";
import { type Bits, setBit } from "../bits.ts";
import { allocateBits } from "./bit-vector.ts";
import type { Sampling } from "./fm-index.ts";
import { SAMPLE_RATE, type SampleList } from "./samples.ts";
import { cutRow, Segments, VISITED } from "./segments.ts";

/** Where each segment's cut lies in the text, and where the factor that holds it starts and ends. */
interface Placement {
  readonly positions: Uint32Array;
  readonly starts: Uint32Array;
  readonly ends: Uint32Array;
}

/** Samples a text through its LF mapping, which is overwritten. Every factor's first row is a joint. */
export function sampleText(mapping: Uint32Array, report: Report): Sampling {
  const segments = new Segments(mapping, new Uint32Array(0), report);
  const { samples, cuts, leastRows } = segments;
  const joints = allocateBits(mapping.length);
  const [positions, starts, ends] = [0, 1, 2].map(() => allocate(Uint32Array, cuts));
  let end = mapping.length;
  let row = 0;
  for (const segment of leadingSegments(segments)) {
    end = sampleUncutFactors(mapping, row, leastRows[segment], end, samples, joints);
    row = leastRows[segment];
    setBit(joints, row);
    end = placeFactor(segments, segment, end, { positions, starts, ends });
  }
  sampleUncutFactors(mapping, row, mapping.length, end, samples, joints);
  segments.place((segment, steps) => {
    const position = positions[segment] - steps;
    return position < starts[segment] ? position + ends[segment] - starts[segment] : position;
  });
  return { samples, joints };
}

/** For each cycle that has cuts, the segment with its least row, in the order of those rows. */
function leadingSegments({ cuts, following, leastRows }: Segments): Uint32Array {
  const seen = allocate(Uint8Array, cuts);
  const leaders = allocate(Uint32Array, cuts);
  let count = 0;
  for (let first = 0; first < cuts; first++) {
    if (seen[first]) continue;
    let leader = first;
    for (let segment = first; !seen[segment]; segment = following[segment]) {
      seen[segment] = 1;
      if (leastRows[segment] < leastRows[leader]) leader = segment;
    }
    leaders[count++] = leader;
  }
  return leaders.subarray(0, count).sort((a, b) => leastRows[a] - leastRows[b]);
}

/** Places the segments of the factor that ends at `end`, samples their cuts, and returns its start. */
function placeFactor(segments: Segments, leader: number, end: number, placement: Placement): number {
  const { lengths, following, leastRows, leastSteps, samples } = segments;
  let start = end - lengths[leader];
  for (let segment = following[leader]; segment !== leader; segment = following[segment]) {
    start -= lengths[segment];
  }
  samples.add(leastRows[leader], start);
  let position = start + leastSteps[leader];
  let segment = leader;
  do {
    placement.positions[segment] = position;
    placement.starts[segment] = start;
    placement.ends[segment] = end;
    samples.add(cutRow(segment), position);
    position -= lengths[segment];
    if (position < start) position += end - start;
    segment = following[segment];
  } while (segment !== leader);
  return start;
}

/**
 * Walks the factors that no cut met and whose first rows lie from `fromRow` to before `toRow`. They
 * end at `end`; returns where they start. They get no sample of their own, as there may be millions.
 */
function sampleUncutFactors(
  mapping: Uint32Array,
  fromRow: number,
  toRow: number,
  end: number,
  samples: SampleList,
  joints: Bits,
): number {
  let position = end;
  for (let first = fromRow; first < toRow; first++) {
    if (mapping[first] === VISITED) continue;
    setBit(joints, first);
    let row = first;
    do {
      const next = mapping[row];
      mapping[row] = VISITED;
      row = next;
      if (--position % SAMPLE_RATE === 0) samples.add(row, position);
    } while (row !== first);
  }
  return position;
}
