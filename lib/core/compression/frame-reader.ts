import {
  END_MARK_BYTES,
  FRAME_HEADER_BYTES,
  FREE_OUTPUT_SIZE,
  HEADER_BYTES,
  MAX_EXPANSION,
  type OutputBound,
} from "../../contract/compression.ts";
import { BbwtError } from "../../contract/errors.ts";
import { MODELLED, STORED } from "./block.ts";
import { damaged } from "./damage.ts";
import {
  chain,
  checkEndMark,
  checkSignature,
  decodeFrameHeader,
  decodeHeader,
  END,
  type FrameHeader,
  startsAsHeader,
} from "./format.ts";

/** One of the compressed files that were joined, from its header to its end mark. */
interface Member {
  readonly blockSize: number;
  /** The number of its frames so far, and their decoded length. */
  blocks: number;
  total: number;
  chained: number;
}

/**
 * Checks one or more joined compressed files, fed in chunks of any size, and tells where their frames end.
 * It passes over the payloads. The data is sound once `finish` has returned and `decodeFrame` has taken every frame.
 */
export class FrameReader {
  /** The largest block size of any header so far, or 0 until one has been read. Any frame may be shorter. */
  blockSize = 0;
  /** The decoded length of the frames so far. */
  total = 0;
  /** How much of the data has been read, up to the end of the frame that was last yielded or further. */
  bytesRead = 0;
  /** Undefined before a header and after an end mark. */
  private member: Member | undefined;
  /** How much of the last frame's payload is still to come. */
  private payloadLeft = 0;
  /** The record that is being read, of which `held` bytes have come. */
  private readonly partial = new Uint8Array(FRAME_HEADER_BYTES);
  private held = 0;

  /** A stream has no `inputSize`: there a proportional bound follows what has been read. */
  constructor(
    private readonly bound: OutputBound,
    private readonly inputSize = 0,
  ) {}

  /** Yields the offset in `chunk` at which each frame ends. Run it to its end before the next call. */
  *read(chunk: Uint8Array): Generator<number, void> {
    for (let at = 0; at < chunk.length; ) {
      const { member, payloadLeft } = this;
      const size = payloadLeft || this.recordSize(this.held > 0 ? this.partial[0] : chunk[at]);
      const part = chunk.subarray(at, at + size - this.held);
      at += part.length;
      this.bytesRead += part.length;
      if (member && payloadLeft > 0) {
        this.payloadLeft -= part.length;
        if (this.payloadLeft > 0) return;
        member.blocks++;
        yield at;
        continue;
      }
      this.partial.set(part, this.held);
      const record = this.partial.subarray(0, this.held + part.length);
      this.held = record.length % size;
      if (!member) this.checkStart(record);
      if (this.held > 0) return;
      if (member) this.readRecord(member, record);
      else this.startMember(record);
    }
  }

  /** Checks that the data, which has no more chunks, was whole. */
  finish(): void {
    const { member, held } = this;
    const inPayload = this.payloadLeft > 0;
    if (!member) {
      if (held > 0) throw damaged("it is truncated within a header");
      if (this.bytesRead === 0) throw damaged("it is empty");
      return;
    }
    if (inPayload || (held > 0 && this.partial[0] !== END)) {
      const orElse = !inPayload && held === END_MARK_BYTES ? ", or its end mark has changed" : "";
      throw damaged(`it is truncated within block ${member.blocks}${orElse}`);
    }
    throw damaged(`it is truncated after ${this.total} decoded bytes, without a whole end mark`);
  }

  private recordSize(firstByte: number): number {
    if (!this.member) return HEADER_BYTES;
    return firstByte === END ? END_MARK_BYTES : FRAME_HEADER_BYTES;
  }

  private checkStart(start: Uint8Array): void {
    if (this.blockSize > 0 && !startsAsHeader(start)) throw damaged("trailing bytes follow its end mark");
    checkSignature(start);
  }

  private startMember(record: Uint8Array): void {
    this.member = { blockSize: decodeHeader(record), blocks: 0, total: 0, chained: chain(record, 0) };
    this.blockSize = Math.max(this.blockSize, this.member.blockSize);
  }

  private readRecord(member: Member, record: Uint8Array): void {
    if (record[0] === END) {
      checkEndMark(record, member.total, member.chained);
      this.member = undefined;
      return;
    }
    const header = decodeFrameHeader(record, member.blocks);
    checkFields(header, member);
    member.chained = chain(record, member.chained);
    member.total += header.length;
    this.total += header.length;
    this.checkBound();
    this.payloadLeft = header.payloadLength;
  }

  private checkBound(): void {
    const { bound, total } = this;
    const inputSize = Math.max(this.inputSize, this.bytesRead);
    const isGiven = bound !== "proportional";
    if (total <= (isGiven ? bound : Math.max(FREE_OUTPUT_SIZE, MAX_EXPANSION * inputSize))) return;
    const excess = isGiven
      ? `and maxOutputSize is ${bound}. Raise it`
      : `which is over ${FREE_OUTPUT_SIZE / 2 ** 30} GiB and over ${MAX_EXPANSION} times its own size. Set maxOutputSize`;
    throw new BbwtError(
      "too-large",
      `The data decompresses to at least ${total} bytes, ${excess} if you trust the data.`,
      { reason: "output-size" },
    );
  }
}

function checkFields(
  { method, index, length, payloadLength }: FrameHeader,
  { blockSize, total }: Member,
): void {
  if (method > MODELLED) throw damaged(`block ${index} has the unknown method ${method}`);
  if (total % blockSize !== 0) throw damaged(`block ${index} follows a block that is not full`);
  if (length === 0 || length > blockSize) {
    throw damaged(`block ${index} claims ${length} bytes, and the block size is ${blockSize}`);
  }
  if (method === STORED ? payloadLength !== length : payloadLength === 0 || payloadLength >= length) {
    throw damaged(`block ${index} claims a payload of ${payloadLength} bytes for ${length} decoded bytes`);
  }
}
