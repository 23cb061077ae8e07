// The tape holds a round's fragments in the order in which they were decoded.
//
// Its file has 1.7 bytes a row, for segments of 48 steps or more on average. Fragments take 4/3 of the
// bytes in them, and under 15 more for each segment: 1.64 at most. The list of cut cycles (16 bytes each)
// and the column of the uncut ones share the file. Cuts are random, so a cycle of x times the average is
// uncut with a chance of e^-x; the sum is then under 1.65 for every x, and so for every mix of lengths.
// A later round has a quarter as many cuts, and only such uncut cycles, so it needs less.

import type { ByteFile } from "../../../contract/io.ts";
import type { SweepPlan } from "../../../plans/sweeps.ts";
import { viewOf } from "../../arrays/symbols.ts";
import { inChunks } from "../../runtime/chunks.ts";
import type { Workspace } from "../../runtime/workspace.ts";
import { restOf, unitsOf } from "./cycles.ts";
import { RECORD_WORDS } from "./records.kernel.ts";
import type { TextWindow } from "./tape.kernel.ts";
import type { Segments } from "./walk.ts";

/** Writes the text of placed segments to `text`. It reads the tape once for each window of that text. */
export function writeText(
  segments: Segments,
  tape: ByteFile,
  text: ByteFile,
  plan: SweepPlan,
  workspace: Workspace,
): void {
  const { records, length, tapeLength } = segments;
  if (length === 0) return;
  const buffer = workspace.allocate(Uint8Array, plan.bufferBytes);
  const isNear = workspace.allocate(Int32Array, Math.ceil(records.length / RECORD_WORDS / 32));
  const mostBytes = plan.windowBytes;
  const room = workspace.allocate(Uint8Array, Math.ceil(length / Math.ceil(length / mostBytes)));
  for (let start = 0; start < length; start += room.length) {
    const size = Math.min(room.length, length - start);
    const window: TextWindow = {
      bytes: viewOf(room),
      size,
      units: unitsOf(start),
      rest: restOf(start),
      isNear,
    };
    isNear.fill(0);
    inChunks(records.length / RECORD_WORDS, (from, to) =>
      workspace.kernels.findNear(window, records, from, to),
    );
    for (let at = 0; at < tapeLength; at += buffer.length) {
      const fragments = buffer.subarray(0, tapeLength - at);
      tape.read(fragments, at);
      workspace.kernels.placeFragments(window, records, viewOf(fragments), fragments.length);
      workspace.report("writing", start + (size * at) / tapeLength, length);
    }
    text.write(room.subarray(0, size), start);
  }
  workspace.release(buffer, isNear, room);
}
