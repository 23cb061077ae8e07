import type { Packed } from "../../lib/contract/lists.ts";
import type { Bytes } from "../../lib/contract/types.ts";
import { decodeFrame, encodeFrame, type Frame } from "../../lib/core/compression/frames.ts";
import type { Workspace } from "../../lib/core/runtime/workspace.ts";
import { release } from "../../lib/memory/allocate.ts";
import { join } from "../../lib/memory/arrays.ts";

/** Consecutive blocks to encode, or frames to decode. Its buffers are its own, so it can move to a helper. */
export type Batch = { bytes: Bytes; blockSize: number; firstIndex: number } | { frames: Frame[] };

/** The frame of each block, or the block of each frame. The batch is used up. */
export function codeBatch(batch: Batch, workspace: Workspace): Packed {
  if ("frames" in batch) {
    const { frames } = batch;
    const blocks = pack(frames.length, workspace, (at, part) => decodeFrame(frames[at], part));
    for (const { payload } of frames) release(payload);
    return blocks;
  }
  const { bytes, blockSize, firstIndex } = batch;
  const frames = pack(Math.ceil(bytes.length / blockSize), workspace, (at, part) =>
    encodeFrame(bytes.subarray(at * blockSize, (at + 1) * blockSize), firstIndex + at, part),
  );
  release(bytes);
  return frames;
}

function pack(
  count: number,
  workspace: Workspace,
  make: (at: number, workspace: Workspace) => Bytes,
): Packed {
  const items: Bytes[] = [];
  const ends = new Uint32Array(count);
  for (let at = 0, end = 0; at < count; at++) {
    items.push(make(at, workspace.stage(at / count, (at + 1) / count)));
    end += items[at].length;
    ends[at] = end;
  }
  return { bytes: count === 1 ? items[0] : join(items), ends };
}
