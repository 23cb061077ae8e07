// The inverse BBWT in one piece, by a job and its helpers.

import type { SentSource } from "../../lib/contract/protocol.ts";
import { silent } from "../../lib/contract/report.ts";
import type { Bytes } from "../../lib/contract/types.ts";
import { decodeFactors, WALK_SHARE } from "../../lib/core/lf/factors.ts";
import { walkHeapBytes } from "../../lib/core/lf/mapping.ts";
import { exportShare, type Share, type WalkedShare, walkShare } from "../../lib/core/lf/shares.ts";
import type { Workspace } from "../../lib/core/runtime/workspace.ts";
import { allocate, release } from "../../lib/memory/allocate.ts";
import { copyOf } from "../../lib/memory/arrays.ts";
import type { Helper, Job } from "../job.ts";
import type { Input } from "../sources/input.ts";
import { openInput } from "../sources/open.ts";

/** The job's own worker walks this many rows more than a helper, which has to start first. */
const HEAD_START_ROWS = 2.5e6;

/** The text whose BBWT is `column`. One in memory is overwritten by it, once nothing more can be refused. */
export async function invertTogether(column: Input, helpers: Helper[], outer: Workspace): Promise<Bytes> {
  const { size: length, part } = column;
  const bytes = part ? undefined : await column.whole(silent);
  const send = (): SentSource => part?.(0, length) ?? { type: "bytes", bytes: copyOf(bytes as Bytes) };
  const each = (1 - Math.min(0.5, HEAD_START_ROWS / length)) / (helpers.length + 1);
  const boundary = (index: number): number => 1 - (helpers.length - index) * each;
  const walked = Promise.all(
    helpers.map((helper, at) => helper.run(walkForInverse, [send(), [boundary(at), boundary(at + 1)]])),
  );
  // If this worker fails first, nobody waits for the helpers.
  walked.catch(() => {});

  const workspace = outer.openHeap(walkHeapBytes(length, 0, outer));
  try {
    const own: Share = [0, boundary(0)];
    const walk = await walkShare(column.chunks(), length, own, workspace.stage(0, WALK_SHARE));
    // Touching fresh pages takes as long as the helpers need to copy out their shares.
    const text = bytes ?? (helpers.length > 0 ? allocate(Uint8Array, length).fill(0) : undefined);
    for (const { trace, marks } of await walked) walk.adopt(trace, marks);
    return decodeFactors(walk, workspace.stage(WALK_SHARE, 1), () => text ?? allocate(Uint8Array, length));
  } finally {
    workspace.closeHeap();
  }
}

/** A helper's part. */
export async function walkForInverse(job: Job, source: SentSource, share: Share): Promise<WalkedShare> {
  const column = await openInput(job, source);
  const workspace = job.workspace.openHeap(walkHeapBytes(column.size, 0, job.workspace));
  try {
    const walk = await walkShare(column.chunks(), column.size, share, workspace);
    if (source.type === "bytes") release(source.bytes);
    return exportShare(walk, workspace);
  } finally {
    workspace.closeHeap();
  }
}
