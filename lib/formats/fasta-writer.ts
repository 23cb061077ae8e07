import { BbwtError } from "../contract/errors.ts";
import type { Packed } from "../contract/lists.ts";
import type { Bytes } from "../contract/types.ts";
import { CARRIAGE_RETURN, isVisible, LINE_FEED } from "./scan.ts";

const CHUNK_BYTES = 1 << 22;
const GREATER = 0x3e;
const AT = 0x40;
const SPACE = 0x20;

/** A line that starts with `#` or `;` is read as a comment, and one with `+` as FASTQ's. */
const canStartLine = (byte: number): boolean => byte !== 0x23 && byte !== 0x3b && byte !== 0x2b;

/** Writes FASTA that reads back as the same records. With no names, a record's name is its number. */
export class FastaWriter {
  private readonly lineWidth: number;
  private readonly emit: (chunk: Bytes) => void;
  private readonly chunk = new Uint8Array(CHUNK_BYTES);
  private filled = 0;

  /** A chunk is reused as soon as `emit` returns. */
  constructor(lineWidth: number, emit: (chunk: Bytes) => void) {
    this.lineWidth = lineWidth;
    this.emit = emit;
  }

  write(sequences: Packed, names: Packed): void {
    for (let record = 0; record < sequences.ends.length; record++) {
      this.put(GREATER);
      if (names.ends.length > 0) this.putName(names, record);
      else for (const digit of String(record)) this.put(digit.charCodeAt(0));
      this.put(LINE_FEED);
      this.putLetters(sequences, record);
      this.put(LINE_FEED);
    }
    this.flush();
  }

  /** A byte that would end the header becomes a space. */
  private putName({ bytes, ends }: Packed, record: number): void {
    for (let at = record === 0 ? 0 : ends[record - 1]; at < ends[record]; at++) {
      const byte = bytes[at];
      this.put(byte === LINE_FEED || byte === CARRIAGE_RETURN || byte === 0 ? SPACE : byte);
    }
  }

  private putLetters({ bytes, ends }: Packed, record: number): void {
    const start = record === 0 ? 0 : ends[record - 1];
    const end = ends[record];
    for (let at = start, width = 0; at < end; at++, width++) {
      const byte = bytes[at];
      if (!isVisible(byte) || byte === GREATER || byte === AT || (at === start && !canStartLine(byte))) {
        throw unwritable(record, at - start, byte);
      }
      if (width >= this.lineWidth && canStartLine(byte)) {
        this.put(LINE_FEED);
        width = 0;
      }
      this.put(byte);
    }
  }

  private put(byte: number): void {
    if (this.filled === CHUNK_BYTES) this.flush();
    this.chunk[this.filled++] = byte;
  }

  private flush(): void {
    this.emit(this.chunk.subarray(0, this.filled));
    this.filled = 0;
  }
}

function unwritable(record: number, offset: number, byte: number): BbwtError {
  const what = isVisible(byte) ? `"${String.fromCharCode(byte)}"` : `the byte ${byte}`;
  return new BbwtError(
    "invalid-input",
    `Sequence ${record} has ${what} at offset ${offset}, which FASTA cannot hold there. ` +
      "Keep such sequences in an eBWT file instead.",
  );
}
