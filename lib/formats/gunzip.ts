import {
  GZheader,
  Z_BUF_ERROR,
  Z_NO_FLUSH,
  Z_OK,
  Z_STREAM_END,
  ZStream,
  zlibInflate,
  zlibInflateGetHeader,
  zlibInflateInit2,
  zlibInflateReset,
} from "pako";
import { BbwtError } from "../contract/errors.ts";
import type { Place } from "./place.ts";
import { isRazf, RazfTable } from "./razf.ts";
import type { Content, Sink } from "./sink.ts";

/** zlib's way to ask for gzip framing and the largest window. */
const GZIP_WINDOW_BITS = 16 + 15;
/** However far a chunk expands, it does so in steps of this size. */
const STEP_BYTES = 1 << 16;
/** How far to go on inflating after the text has been refused, in search of the member's checksum. */
const VERIFY_BYTES = 64 * 2 ** 20;
const FIRST_MAGIC_BYTE = 0x1f;

export function isGzip(head: Uint8Array): boolean {
  return head[0] === FIRST_MAGIC_BYTE && head[1] === 0x8b;
}

/** BGZF marks each member with the extra field "BC". */
function isBgzf({ extra }: GZheader): boolean {
  return extra?.[0] === 0x42 && extra[1] === 0x43;
}

/** Inflates gzip in one piece into `chunks`. `checkSize` hears how much they hold, and throws to stop. */
export function inflateInto(
  chunks: Uint8Array[],
  gzip: Uint8Array,
  place: Place,
  checkSize: (size: number) => void,
): void {
  let size = 0;
  const write = (chunk: Uint8Array): void => {
    chunks.push(chunk.slice());
    size += chunk.length;
    checkSize(size);
  };
  const gunzip = new Gunzip({ write, end: () => "fasta" }, place, () => {});
  gunzip.write(gzip);
  gunzip.end();
}

/** Inflates gzip of any number of members. zlib checks the CRC and the length of each. */
export class Gunzip implements Sink {
  private readonly stream = new ZStream();
  /** The header of the member that is being inflated. Undefined between members. */
  private member: GZheader | undefined;
  /** Whether the last member was a BGZF block other than the empty one that marks a file's end. */
  private awaitsBgzfEnd = false;
  /** The table of offsets that follows the last member, if that was RAZF. */
  private razfTable: RazfTable | undefined;
  /** The parser's error, held back until the member's checksum tells whether damaged gzip is the true cause. */
  private refusal: BbwtError | undefined;
  private bytesSinceRefusal = 0;

  /** `onExpand` hears the size of each step, and throws to stop. */
  constructor(
    private readonly next: Sink,
    private readonly place: Place,
    private readonly onExpand: (bytes: number) => void,
  ) {
    this.stream.output = new Uint8Array(STEP_BYTES);
    zlibInflateInit2(this.stream, GZIP_WINDOW_BITS);
  }

  write(chunk: Uint8Array): void {
    const { stream } = this;
    stream.input = chunk;
    stream.next_in = 0;
    stream.avail_in = chunk.length;
    // A step that fills the output may leave more to come without further input.
    for (let filled = false; stream.avail_in > 0 || filled; ) {
      this.member ??= this.startMember();
      if (!this.member) return;
      filled = this.inflateStep(this.member);
    }
  }

  end(): Content {
    if (this.member) throw this.place.damageError("the gzip data ends early (it is truncated)");
    const content = this.next.end();
    // Illumina's software writes no end marker. A cut in FASTQ shows all the same, as a broken record.
    if (this.awaitsBgzfEnd && content === "fasta") {
      throw this.place.fileError(
        `the gzip data ends early, at line ${this.place.line}: BGZF's end marker is missing, so the FASTA may be ` +
          "truncated. Download or copy it again. If you know that it is whole, unpack it with `gunzip` and pass that.",
      );
    }
    return content;
  }

  /** Skips RAZF's table, and the zeros with which some tools pad a file. Undefined if the chunk holds nothing else. */
  private startMember(): GZheader | undefined {
    const { stream } = this;
    const skipped = this.razfTable?.skip(stream.input.subarray(stream.next_in)) ?? 0;
    stream.next_in += skipped;
    stream.avail_in -= skipped;
    for (; stream.avail_in > 0 && stream.input[stream.next_in] === 0; stream.avail_in--) stream.next_in++;
    if (stream.avail_in === 0) return undefined;
    if (stream.input[stream.next_in] !== FIRST_MAGIC_BYTE) {
      throw this.place.damageError("the gzip data is corrupt (other data follows it)");
    }
    const header = new GZheader();
    zlibInflateReset(stream);
    zlibInflateGetHeader(stream, header);
    return header;
  }

  /** Returns whether the member goes on and the output was filled. */
  private inflateStep(member: GZheader): boolean {
    const { stream } = this;
    stream.next_out = 0;
    stream.avail_out = STEP_BYTES;
    const status = zlibInflate(stream, Z_NO_FLUSH);
    if (status !== Z_OK && status !== Z_BUF_ERROR && status !== Z_STREAM_END) {
      throw this.place.damageError(`the gzip data is corrupt (${stream.msg})`);
    }
    this.pass(stream.output.subarray(0, stream.next_out));
    if (status !== Z_STREAM_END) return stream.avail_out === 0;
    if (this.refusal) throw this.refusal;
    this.awaitsBgzfEnd = isBgzf(member) && stream.total_out > 0;
    this.razfTable = isRazf(member) ? new RazfTable() : undefined;
    this.member = undefined;
    return false;
  }

  private pass(text: Uint8Array): void {
    if (this.refusal) {
      this.bytesSinceRefusal += text.length;
      if (this.bytesSinceRefusal > VERIFY_BYTES) throw this.refusal;
      return;
    }
    this.onExpand(text.length);
    try {
      this.next.write(text);
    } catch (error) {
      if (!(error instanceof BbwtError) || error.code !== "invalid-input") throw error;
      this.refusal = error;
    }
  }
}
