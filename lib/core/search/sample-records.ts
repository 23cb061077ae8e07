import { allocate, release } from "../../contract/memory.ts";
import type { Report } from "../../contract/report.ts";
import { type Bits, setBit } from "../bits.ts";
import { allocateBits } from "./bit-vector.ts";
import type { Sampling } from "./fm-index.ts";
import { cutRow, Segments } from "./segments.ts";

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
 * Samples a collection through its LF mapping, which is overwritten. Each record's start is sampled.
 *
 * A power u^k is k cycles, whose own rotations fill k adjacent rows. Those rows become joints, the
 * lowest for the last copy of u, so that a walk passes through all copies as through one string.
 */
export function sampleRecords(mapping: Uint32Array, records: Records, report: Report): Sampling {
  const { ends, rows, exponents } = records;
  const joints = allocateBits(mapping.length);
  const seeds = openCycles(mapping, records, joints);
  const segments = new Segments(mapping, seeds, report);
  release(seeds);
  const { samples, cuts, lengths, following } = segments;
  const positions = allocate(Uint32Array, lengths.length);
  for (let record = 0, start = 0; record < ends.length; start = ends[record++]) {
    if (ends[record] === start) continue;
    samples.add(rows[record] + (exponents?.[record] ?? 1) - 1, start);
    let position = ends[record] - 1;
    for (let segment = cuts + record; position >= start; segment = following[segment]) {
      positions[segment] = position;
      if (segment < cuts) samples.add(cutRow(segment), position);
      position -= lengths[segment];
    }
  }
  segments.place((segment, steps) => positions[segment] - steps);
  release(positions);
  return { samples, joints };
}

/**
 * Makes each record one path in the mapping, from its last position to its first and then to row 0,
 * which is a cut. Returns the rows where the paths begin: row 0, an empty path, for an empty record.
 */
function openCycles(mapping: Uint32Array, { ends, rows, exponents }: Records, joints: Bits): Uint32Array {
  const seeds = allocate(Uint32Array, ends.length);
  for (let record = 0, start = 0; record < ends.length; start = ends[record++]) {
    if (ends[record] === start) continue;
    const lowest = rows[record];
    const highest = lowest + (exponents?.[record] ?? 1) - 1;
    seeds[record] = mapping[lowest];
    for (let row = lowest; row < highest; row++) {
      mapping[row] = mapping[row + 1];
      setBit(joints, row);
    }
    if (highest > lowest) setBit(joints, highest);
    mapping[highest] = 0;
  }
  return seeds;
}
