import { END_MARK_BYTES, FRAME_HEADER_BYTES, HEADER_BYTES } from "../../contract/compression.ts";
import { BbwtError } from "../../contract/errors.ts";
import { grow } from "../../memory/arrays.ts";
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
} from "./format.ts";
import type { Frame } from "./frames.ts";

/**
 * Cuts compressed data, fed in chunks of any size, into frames, and checks all but their payloads.
 * It holds at most one payload, and only as much of it as has arrived.
 * The data is sound once `finish` has returned and `decodeFrame` has taken every frame.
 */
export class FrameReader {
  /** The block size, or 0 until the header has been read. */
  blockSize = 0;
  /** The decoded length of the frames so far. */
  total = 0;
  private readonly maxOutputSize: number;
  private blocks = 0;
  private chained = 0;
  private ended = false;
  /** The header whose payload comes next. */
  private header: FrameHeader | undefined;
  /** The start of a piece that the last chunk cut off: `held` bytes of it. */
  private partial = new Uint8Array(0);
  private held = 0;

  constructor(maxOutputSize: number) {
    this.maxOutputSize = maxOutputSize;
  }

  /**
   * Yields the frames that `chunk` completes; run it to its end before the next call.
   * A payload that lies within `chunk` is a view of it. Any other has a buffer of its own.
   */
  *read(chunk: Uint8Array): Generator<Frame, void> {
    for (let at = 0; at < chunk.length; ) {
      if (this.ended) throw damaged("trailing bytes follow its end mark");
      const size = this.pieceSize(this.held > 0 ? this.partial[0] : chunk[at]);
      const part = chunk.subarray(at, at + size - this.held);
      at += part.length;
      const piece = part.length === size ? part : this.gather(part, size);
      if (piece === undefined) return;
      const { header } = this;
      if (header) {
        this.header = undefined;
        this.blocks++;
        yield { ...header, payload: piece };
      } else this.readRecord(piece);
    }
  }

  /** Checks that the data, which has no more chunks, was whole. */
  finish(): void {
    if (this.ended) return;
    if (this.blockSize === 0) {
      throw damaged(this.held === 0 ? "it is empty" : "it is truncated within its header");
    }
    if (this.header || (this.held > 0 && this.partial[0] !== END)) {
      const orElse = !this.header && this.held === END_MARK_BYTES ? ", or its end mark has changed" : "";
      throw damaged(`it is truncated within block ${this.blocks}${orElse}`);
    }
    throw damaged(`it is truncated after ${this.total} decoded bytes, without a whole end mark`);
  }

  private pieceSize(firstByte: number): number {
    if (this.blockSize === 0) return HEADER_BYTES;
    if (this.header) return this.header.payloadLength;
    return firstByte === END ? END_MARK_BYTES : FRAME_HEADER_BYTES;
  }

  /** The piece of `size` bytes, if `part` completes it. */
  private gather(part: Uint8Array, size: number): Uint8Array | undefined {
    const piece = grow(this.partial, this.held + part.length, size);
    piece.set(part, this.held);
    this.held += part.length;
    if (this.blockSize === 0) checkSignature(piece.subarray(0, this.held));
    if (this.held < size) {
      this.partial = piece;
      return undefined;
    }
    this.partial = new Uint8Array(0);
    this.held = 0;
    return piece;
  }

  private readRecord(record: Uint8Array): void {
    if (this.blockSize === 0) this.blockSize = decodeHeader(record);
    else if (record[0] === END) {
      checkEndMark(record, this.total, this.chained);
      this.ended = true;
    } else this.accept(decodeFrameHeader(record, this.blocks));
    this.chained = chain(record, this.chained);
  }

  private accept(header: FrameHeader): void {
    const { method, index, length, payloadLength } = header;
    if (method > MODELLED) throw damaged(`block ${index} has the unknown method ${method}`);
    if (this.total % this.blockSize !== 0) throw damaged(`block ${index} follows a block that is not full`);
    if (length === 0 || length > this.blockSize) {
      throw damaged(`block ${index} claims ${length} bytes, and the block size is ${this.blockSize}`);
    }
    if (method === STORED ? payloadLength !== length : payloadLength === 0 || payloadLength >= length) {
      throw damaged(`block ${index} claims a payload of ${payloadLength} bytes for ${length} decoded bytes`);
    }
    this.total += length;
    if (this.total > this.maxOutputSize) {
      throw new BbwtError(
        "too-large",
        `The data decompresses to at least ${this.total} bytes, and maxOutputSize is ${this.maxOutputSize}. Raise it if you trust the data.`,
      );
    }
    this.header = header;
  }
}
