// The inverse BBWT in one piece, by a job and its helpers.

import type { Bytes } from "../../lib/contract/types.ts";
import { decodeFactors, WALK_SHARE } from "../../lib/core/lf/factors.ts";
import { walkHeapBytes } from "../../lib/core/lf/mapping.ts";
import { exportShare, type Share, type WalkedShare, walkShare } from "../../lib/core/lf/shares.ts";
import type { Workspace } from "../../lib/core/runtime/workspace.ts";
import { copyOf } from "../../lib/memory/arrays.ts";
import type { Helper, Job } from "../job.ts";
import { blobChunks } from "../sources/files.ts";

/** The job's own worker walks this many rows more than a helper, which has to start first. */
const HEAD_START_ROWS = 4e6;

/** The text whose BBWT is `column`, in the array that `createText` gives. That may be `column` itself. */
export async function invertTogether(
  column: Blob | Bytes,
  helpers: Helper[],
  outer: Workspace,
  createText: (length: number) => Bytes,
): Promise<Bytes> {
  const length = lengthOf(column);
  const each = (1 - Math.min(0.5, HEAD_START_ROWS / length)) / (helpers.length + 1);
  const boundary = (index: number): number => 1 - (helpers.length - index) * each;
  const walked = Promise.all(
    helpers.map((helper, index) =>
      helper.run(walkForInverse, [
        isBlob(column) ? column : copyOf(column),
        [boundary(index), boundary(index + 1)],
      ]),
    ),
  );
  // If this worker fails first, nobody waits for the helpers.
  walked.catch(() => {});

  const workspace = outer.openHeap(walkHeapBytes(length, 0, outer));
  try {
    const own: Share = [0, boundary(0)];
    const walk = await walkShare(chunksOf(column), length, own, workspace.stage(0, WALK_SHARE));
    for (const { trace, marks } of await walked) walk.adopt(trace, marks);
    return decodeFactors(walk, workspace.stage(WALK_SHARE, 1), () => createText(length));
  } finally {
    workspace.closeHeap();
  }
}

/** A helper's part. */
export async function walkForInverse(job: Job, column: Blob | Bytes, share: Share): Promise<WalkedShare> {
  const length = lengthOf(column);
  const workspace = job.workspace.openHeap(walkHeapBytes(length, 0, job.workspace));
  try {
    const walk = await walkShare(chunksOf(column), length, share, workspace);
    if (!isBlob(column)) workspace.release(column);
    return exportShare(walk, workspace);
  } finally {
    workspace.closeHeap();
  }
}

function isBlob(column: Blob | Bytes): column is Blob {
  return !ArrayBuffer.isView(column);
}

function lengthOf(column: Blob | Bytes): number {
  return isBlob(column) ? column.size : column.length;
}

function chunksOf(column: Blob | Bytes): AsyncIterable<Uint8Array> | Uint8Array[] {
  return isBlob(column) ? blobChunks(column) : [column];
}
