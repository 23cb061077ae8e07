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

/** Writes FASTA that reads back as the same records. With no names, each gets its number. A chunk is reused once `emit` returns. */
export function writeFasta(
  sequences: Packed,
  names: Packed,
  lineWidth: number,
  emit: (chunk: Bytes) => void,
): void {
  const chunk = new Uint8Array(CHUNK_BYTES);
  let filled = 0;
  const put = (byte: number): void => {
    chunk[filled++] = byte;
    if (filled < CHUNK_BYTES) return;
    emit(chunk);
    filled = 0;
  };

  /** A byte that would end the header becomes a space. */
  const putName = ({ bytes, ends }: Packed, record: number): void => {
    for (let at = record === 0 ? 0 : ends[record - 1]; at < ends[record]; at++) {
      const byte = bytes[at];
      put(byte === LINE_FEED || byte === CARRIAGE_RETURN || byte === 0 ? SPACE : byte);
    }
  };

  const putLetters = ({ bytes, ends }: Packed, record: number): void => {
    const start = record === 0 ? 0 : ends[record - 1];
    for (let at = start, width = 0; at < ends[record]; at++, width++) {
      const byte = bytes[at];
      if (!isVisible(byte) || byte === GREATER || byte === AT || (at === start && !canStartLine(byte))) {
        throw unwritable(record, at - start, byte);
      }
      if (width >= lineWidth && canStartLine(byte)) {
        put(LINE_FEED);
        width = 0;
      }
      put(byte);
    }
  };

  for (let record = 0; record < sequences.ends.length; record++) {
    put(GREATER);
    if (names.ends.length > 0) putName(names, record);
    else for (const digit of String(record)) put(digit.charCodeAt(0));
    put(LINE_FEED);
    putLetters(sequences, record);
    put(LINE_FEED);
  }
  emit(chunk.subarray(0, filled));
}

function unwritable(record: number, offset: number, byte: number): BbwtError {
  const what = isVisible(byte) ? `"${String.fromCharCode(byte)}"` : `the byte ${byte}`;
  return new BbwtError(
    "invalid-input",
    `Sequence ${record} has ${what} at offset ${offset}, which FASTA cannot hold there. ` +
      "Keep such sequences in an eBWT file instead.",
  );
}
