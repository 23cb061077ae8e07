import type { Report } from "../../contract/report.ts";
import { release } from "../../memory/allocate.ts";
import { type Bits, setBit } from "../arrays/bits.ts";
import { startOf } from "../arrays/symbols.ts";
import { layCycle } from "../lf/cycle-order.ts";
import { Walk } from "../lf/walk.ts";
import { allocateBits } from "../succinct/bit-vector.ts";
import type { Sampling } from "./fm-index.ts";
import { Sampler } from "./sampler.ts";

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
export function sampleRecords(
  mapping: Uint32Array,
  records: Records,
  cutBits: number,
  report: Report,
): Sampling {
  const { ends, rows, exponents } = records;
  const joints = allocateBits(mapping.length);
  const walk = new Walk(mapping, cutBits, ends.length);
  for (let record = 0; record < ends.length; record++) {
    if (ends[record] === startOf(ends, record)) continue;
    const highest = rows[record] + (exponents?.[record] ?? 1) - 1;
    if (highest > rows[record]) joinCopies(mapping, rows[record], highest, joints);
    walk.addStart(highest);
  }
  const recordPieces = walk.pieceCount;
  const sampler = new Sampler(walk, 1);
  const { samples } = sampler;
  walk.run(sampler, report, "sampling");

  const pieceEnds = walk.allocateByPiece();
  for (let record = 0, piece = 0; record < ends.length; record++) {
    if (ends[record] === startOf(ends, record)) continue;
    samples.add(walk.startRows[piece], layCycle(walk, piece++, ends[record], pieceEnds));
  }
  for (let cut = recordPieces; cut < walk.pieceCount; cut++) samples.add(walk.startRows[cut], pieceEnds[cut]);
  sampler.place((piece, steps) => pieceEnds[piece] - steps);
  release(pieceEnds);
  return { samples, joints };
}

/** Makes one cycle of those through the rows `lowest` to `highest`. The record then starts at the highest. */
function joinCopies(mapping: Uint32Array, lowest: number, highest: number, joints: Bits): void {
  const lastPosition = mapping[lowest];
  mapping.copyWithin(lowest, lowest + 1, highest + 1);
  mapping[highest] = lastPosition;
  for (let row = lowest; row <= highest; row++) setBit(joints, row);
}
