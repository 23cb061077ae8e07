// The container, as docs/internals/compressed-format.md lays it out: a header, a frame for each block, and an end mark.

import {
  END_MARK_BYTES,
  FRAME_HEADER_BYTES,
  HEADER_BYTES,
  MAX_BLOCK_SIZE,
  MIN_BLOCK_SIZE,
} from "../../contract/compression.ts";
import { BbwtError } from "../../contract/errors.ts";
import { checksum } from "../../memory/checksum.ts";
import { viewOf } from "../arrays/symbols.ts";
import { damaged } from "./damage.ts";

/** The first byte of the end mark, where a frame has its method. */
export const END = 0xff;

const MAGIC = [0x89, 0x42, 0x57, 0x5a];
const VERSION = 1;

/** What a frame says of its block. Plain data. */
export interface FrameHeader {
  readonly method: number;
  /** The block's number, from 0. The frame holds its low 32 bits. */
  readonly index: number;
  /** The length of the block once it is decoded. */
  readonly length: number;
  readonly payloadLength: number;
  readonly blockChecksum: number;
  readonly payloadChecksum: number;
}

/** Ends `record` with the checksum of the rest of it. */
function seal(record: Uint8Array, before = 0): void {
  viewOf(record).setUint32(record.length - 4, checksum(record.subarray(0, -4), before), true);
}

function isSealed(record: Uint8Array, before = 0): boolean {
  return viewOf(record).getUint32(record.length - 4, true) === checksum(record.subarray(0, -4), before);
}

/** Adds a header or a frame's header to the checksum in the end mark. Its own checksum would cancel it out. */
export function chain(record: Uint8Array, before: number): number {
  return checksum(record.subarray(0, -4), before);
}

export function encodeHeader(blockSize: number): Uint8Array<ArrayBuffer> {
  const record = new Uint8Array(HEADER_BYTES);
  record.set([...MAGIC, VERSION]);
  viewOf(record).setUint32(5, blockSize, true);
  seal(record);
  return record;
}

/** Whether these bytes, however few, can be the start of compressed data. */
export function startsAsHeader(start: Uint8Array): boolean {
  return MAGIC.every((byte, at) => at >= start.length || start[at] === byte);
}

/** Refuses a foreign file or another version, given any number of its first bytes. */
export function checkSignature(start: Uint8Array): void {
  if (!startsAsHeader(start)) {
    throw new BbwtError(
      "invalid-input",
      "This is not bbwt compressed data: it starts with the wrong magic number. Pass the bytes that compress returned, never decoded as text.",
      { reason: "foreign" },
    );
  }
  if (start.length > MAGIC.length && start[MAGIC.length] !== VERSION) {
    throw new BbwtError(
      "unsupported",
      `The compressed data has format version ${start[MAGIC.length]}, and this release reads version ${VERSION}. It is damaged, or needs a newer bbwt.`,
      { reason: "unknown-version" },
    );
  }
}

/** The block size in a header whose signature has been checked. */
export function decodeHeader(record: Uint8Array): number {
  if (!isSealed(record)) throw damaged("its header fails its checksum");
  const blockSize = viewOf(record).getUint32(5, true);
  if (blockSize < MIN_BLOCK_SIZE || blockSize > MAX_BLOCK_SIZE) {
    throw damaged(`its header gives a block size of ${blockSize} bytes, which is out of range`);
  }
  return blockSize;
}

export function encodeFrameHeader(header: FrameHeader): Uint8Array<ArrayBuffer> {
  const record = new Uint8Array(FRAME_HEADER_BYTES);
  record[0] = header.method;
  const { index, length, payloadLength, blockChecksum, payloadChecksum } = header;
  for (const [field, value] of [index, length, payloadLength, blockChecksum, payloadChecksum].entries()) {
    viewOf(record).setUint32(1 + 4 * field, value, true);
  }
  seal(record);
  return record;
}

/** The length of the block in a frame that this process has just encoded. */
export function blockLength(frame: Uint8Array): number {
  return viewOf(frame).getUint32(5, true);
}

/** The header of the frame that has to hold block `expected`, or any block. */
export function decodeFrameHeader(record: Uint8Array, expected?: number): FrameHeader {
  const field = (at: number): number => viewOf(record).getUint32(1 + 4 * at, true);
  const index = expected ?? field(0);
  if (!isSealed(record)) throw damaged(`the header of block ${index} fails its checksum`);
  if (field(0) !== index >>> 0) {
    throw damaged(
      `block ${field(0)} stands in the place of block ${index}, so blocks are missing or out of order`,
    );
  }
  return {
    method: record[0],
    index,
    length: field(1),
    payloadLength: field(2),
    blockChecksum: field(3),
    payloadChecksum: field(4),
  };
}

/** `chained` is the `chain` of all headers before it. */
export function encodeEndMark(total: number, chained: number): Uint8Array<ArrayBuffer> {
  const record = new Uint8Array(END_MARK_BYTES);
  record[0] = END;
  viewOf(record).setBigUint64(1, BigInt(total), true);
  seal(record, chained);
  return record;
}

export function checkEndMark(record: Uint8Array, total: number, chained: number): void {
  const stated = viewOf(record).getBigUint64(1, true);
  if (stated !== BigInt(total)) {
    throw damaged(
      `its end mark counts ${stated} bytes and its blocks hold ${total}, so blocks are missing or the mark has changed`,
    );
  }
  if (!isSealed(record, chained)) {
    throw damaged("its end mark fails its checksum, so the mark has changed or a block is from another file");
  }
}
