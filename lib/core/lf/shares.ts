/**
 * The inverse BBWT by several threads that share no memory. Each builds the whole mapping for itself,
 * and walks a share of the segments. The cuts depend on the length alone, so all agree on them.
 */

import { copyOf } from "../../memory/arrays.ts";
import type { Bits } from "../arrays/bits.ts";
import type { Workspace } from "../runtime/workspace.ts";
import { MAPPING_SHARE } from "./decode.ts";
import { ByteMapper, marksOf, releaseMapping } from "./mapping.ts";
import { type Trace, Walk } from "./walk.ts";

/** A share of the segments, as two fractions from 0 to 1. */
export type Share = readonly [from: number, to: number];

/** All that one thread hands to the thread that writes the text. Each array has a buffer of its own. */
export interface WalkedShare {
  trace: Trace;
  marks: Bits;
}

/** Maps a column of `length` bytes as its chunks arrive, and walks a share. The workspace should have a heap open. */
export async function walkShare(
  chunks: AsyncIterable<Uint8Array> | Iterable<Uint8Array>,
  length: number,
  [from, to]: Share,
  workspace: Workspace,
): Promise<Walk> {
  const mapped = MAPPING_SHARE / (MAPPING_SHARE + (1 - MAPPING_SHARE) * (to - from));
  const mapper = new ByteMapper(length, workspace.stage(0, mapped));
  for await (const chunk of chunks) mapper.append(chunk);
  const walk = new Walk(mapper.finish(), workspace);
  walk.addCuts();
  const segmentAt = (fraction: number): number => Math.round(fraction * walk.segmentCount);
  walk.run(workspace.stage(mapped, 1), "inverting", segmentAt(from), segmentAt(to));
  return walk;
}

/** Copies out what `Walk.adopt` needs, and consumes the walk. */
export function exportShare(walk: Walk, workspace: Workspace): WalkedShare {
  const [{ segments, fragments, tape, ...place }] = walk.traces;
  const trace = { ...place, segments: copyOf(segments), fragments: copyOf(fragments), tape: copyOf(tape) };
  const marks = copyOf(marksOf(walk.mapping, workspace));
  releaseMapping(walk.mapping, workspace);
  walk.release();
  return { trace, marks };
}
