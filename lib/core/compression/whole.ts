// Compression of one array, on the caller's thread.

import { classOf, wrongType } from "../../contract/arguments.ts";
import { blockSizeOf, maxOutputSizeOf } from "../../contract/compression.ts";
import { release } from "../../memory/allocate.ts";
import { grow } from "../../memory/arrays.ts";
import { GrowingArray } from "../../memory/growing-array.ts";
import type { Workspace } from "../runtime/workspace.ts";
import { FrameReader } from "./frame-reader.ts";
import { decodeFrame, encodeFrame, FrameWriter, framesIn } from "./frames.ts";

/** The options of `compress`. */
export interface CompressOptions {
  /** Bytes per block, from 1 KiB to 512 MiB; 16 MiB if not given. Larger blocks compress better and need more memory. */
  blockSize?: number | undefined;
}

/** The options of `decompress`. */
export interface DecompressOptions {
  /** The most bytes to produce, or `Infinity`; 2 GiB if not given. More is `too-large`. */
  maxOutputSize?: number | undefined;
}

export function compress(
  bytes: Uint8Array,
  options: CompressOptions,
  workspace: Workspace,
): Uint8Array<ArrayBuffer> {
  checkBytes(bytes);
  const blockSize = blockSizeOf(options);
  const writer = new FrameWriter(blockSize);
  const output = new GrowingArray<Uint8Array<ArrayBuffer>>(Uint8Array);
  output.append(writer.header);
  for (let index = 0; index * blockSize < bytes.length; index++) {
    const frame = encodeFrame(bytes.subarray(index * blockSize, (index + 1) * blockSize), index, workspace);
    writer.add(frame);
    output.adopt(frame);
  }
  output.append(writer.endMark());
  return output.take();
}

export function decompress(
  bytes: Uint8Array,
  options: DecompressOptions,
  workspace: Workspace,
): Uint8Array<ArrayBuffer> {
  checkBytes(bytes);
  const maxOutputSize = maxOutputSizeOf(options);
  // The headers come first, so that a cut or an excess is refused before any block is decoded.
  const survey = new FrameReader(maxOutputSize);
  for (const _ of survey.read(bytes));
  survey.finish();

  const { total } = survey;
  let output = new Uint8Array(0);
  let length = 0;
  for (const frame of framesIn(bytes)) {
    const block = decodeFrame(frame, workspace);
    if (block.length === total) return block;
    // Room for a usual ratio at once, and beyond that only as blocks prove to be sound.
    output = grow(output, Math.max(length + block.length, Math.min(total, 16 * bytes.length)), total);
    output.set(block, length);
    length += block.length;
    release(block);
  }
  return output;
}

function checkBytes(bytes: Uint8Array): void {
  if (classOf(bytes) !== "Uint8Array") throw wrongType("bytes", "a Uint8Array", bytes);
}
