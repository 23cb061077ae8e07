// A block to its frame and back. Frames depend on nothing but their block, so any worker may take any of them.

import { END_MARK_BYTES, FRAME_HEADER_BYTES, HEADER_BYTES } from "../../contract/compression.ts";
import { allocate, release } from "../../memory/allocate.ts";
import { copyOf } from "../../memory/arrays.ts";
import { checksum } from "../../memory/checksum.ts";
import type { Workspace } from "../runtime/workspace.ts";
import { decodePayload, encodePayload, STORED } from "./block.ts";
import { damaged } from "./damage.ts";
import {
  blockLength,
  chain,
  decodeFrameHeader,
  END,
  encodeEndMark,
  encodeFrameHeader,
  encodeHeader,
  type FrameHeader,
  startsAsHeader,
} from "./format.ts";

export interface Frame extends FrameHeader {
  readonly payload: Uint8Array;
}

/** The frames in data that a `FrameReader` has checked, from its start or a frame's end up to another such end. */
export function* framesIn(data: Uint8Array): Generator<Frame> {
  for (let at = 0; at < data.length; ) {
    if (data[at] === END) at += END_MARK_BYTES;
    else if (startsAsHeader(data.subarray(at, at + 1))) at += HEADER_BYTES;
    else {
      const header = decodeFrameHeader(data.subarray(at, at + FRAME_HEADER_BYTES));
      at += FRAME_HEADER_BYTES + header.payloadLength;
      yield { ...header, payload: data.subarray(at - header.payloadLength, at) };
    }
  }
}

/** The frame of block number `index`, which is not empty, in a buffer of its own. `block` stays as it is. */
export function encodeFrame(block: Uint8Array, index: number, workspace: Workspace): Uint8Array<ArrayBuffer> {
  const room = allocate(Uint8Array, FRAME_HEADER_BYTES + block.length);
  const { method, length } = encodePayload(block, room.subarray(FRAME_HEADER_BYTES), workspace);
  const used = room.subarray(0, FRAME_HEADER_BYTES + length);
  const blockChecksum = checksum(block);
  const payloadChecksum = method === STORED ? blockChecksum : checksum(used.subarray(FRAME_HEADER_BYTES));
  room.set(
    encodeFrameHeader({
      method,
      index,
      length: block.length,
      payloadLength: length,
      blockChecksum,
      payloadChecksum,
    }),
  );
  workspace.report("compressing", 1, 1);
  if (method === STORED) return room;
  const frame = copyOf(used);
  release(room);
  return frame;
}

/** The frame's block, checked against its checksum, in a buffer of its own. The payload stays as it is. */
export function decodeFrame(frame: Frame, workspace: Workspace): Uint8Array<ArrayBuffer> {
  const { method, index, length, payload } = frame;
  if (checksum(payload) !== frame.payloadChecksum) throw damaged(`block ${index} fails its checksum`);
  const block = decodePayload(method, payload, length, workspace);
  if ((method === STORED ? frame.payloadChecksum : checksum(block)) !== frame.blockChecksum) {
    throw damaged(`block ${index} fails its checksum once it is decoded`);
  }
  workspace.report("decompressing", 1, 1);
  return block;
}

/** Gives what stands round the frames: write `header`, then each frame as it is added, then `endMark()`. */
export class FrameWriter {
  readonly header: Uint8Array<ArrayBuffer>;
  private total = 0;
  private chained: number;

  /** Every block but the last has to have `blockSize` bytes. */
  constructor(blockSize: number) {
    this.header = encodeHeader(blockSize);
    this.chained = chain(this.header, 0);
  }

  /** Notes the next frame, in the order of the blocks. */
  add(frame: Uint8Array): void {
    this.total += blockLength(frame);
    this.chained = chain(frame.subarray(0, FRAME_HEADER_BYTES), this.chained);
  }

  endMark(): Uint8Array<ArrayBuffer> {
    return encodeEndMark(this.total, this.chained);
  }
}
