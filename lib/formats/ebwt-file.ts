// The eBWT file: a header, five arrays and a checksum. docs/internals/ebwt-format.md gives its layout.

import type { Packed } from "../contract/lists.ts";
import type { Ebwt } from "../contract/results.ts";
import type { Bytes } from "../contract/types.ts";
import { allocate, release } from "../memory/allocate.ts";
import { chunksIn } from "../memory/arrays.ts";
import { checksum } from "../memory/checksum.ts";

/** What an eBWT file holds. */
export interface EbwtFile extends Ebwt {
  /** One for each record if `named`, and otherwise none. */
  names: Packed;
  /** Whether it was built from a FASTA or FASTQ file, and not only from plain sequences. */
  named: boolean;
}

/** `\x89EBWT\r\n\x1a`. As in PNG, a copy that was treated as text no longer matches. */
export const MAGIC = [0x89, 0x45, 0x42, 0x57, 0x54, 0x0d, 0x0a, 0x1a];
export const VERSION = 1;
export const HEADER_BYTES = 32;
export const CHECKSUM_BYTES = 4;

/** Browsers' file writes fail on very large views. */
const CHUNK_BYTES = 1 << 23;

/** The counts in the header. */
export interface EbwtCounts {
  letters: number;
  records: number;
  nameBytes: number;
  named: boolean;
}

export function isEbwtFile(head: Uint8Array): boolean {
  return MAGIC.every((byte, at) => head[at] === byte);
}

export function countsOf({ bytes, rows, names, named }: EbwtFile): EbwtCounts {
  return { letters: bytes.length, records: rows.length, nameBytes: names.bytes.length, named };
}

/** The sizes in bytes of the eBWT, the rows, the lengths, the names' ends and the names, in the file's order. */
export function arraySizes({ letters, records, nameBytes, named }: EbwtCounts): number[] {
  return [letters, 4 * records, 4 * records, named ? 4 * records : 0, nameBytes];
}

export function ebwtFileSize(counts: EbwtCounts): number {
  return arraySizes(counts).reduce((sum, size) => sum + size, HEADER_BYTES + CHECKSUM_BYTES);
}

/** Writes a file from start to end: the header at once, then the five arrays as they are added, and the checksum. */
export class EbwtFileWriter {
  private size = 0;
  private checksum = 0;

  constructor(
    counts: EbwtCounts,
    private readonly write: (chunk: Bytes, at: number) => void,
  ) {
    this.add(headerOf(counts));
  }

  add({ buffer, byteOffset, byteLength }: ArrayBufferView): void {
    for (const chunk of chunksIn(
      new Uint8Array(buffer as ArrayBuffer, byteOffset, byteLength),
      CHUNK_BYTES,
    )) {
      this.write(chunk, this.size);
      this.checksum = checksum(chunk, this.checksum);
      this.size += chunk.length;
    }
  }

  end(): void {
    this.add(Uint32Array.of(this.checksum));
  }
}

/** The header's last word, which lets a reader trust the counts before it has seen the rest. */
export function headerChecksum(header: Uint8Array): number {
  return checksum(header.subarray(0, HEADER_BYTES - CHECKSUM_BYTES));
}

function headerOf({ letters, records, nameBytes, named }: EbwtCounts): Bytes {
  const header = new Uint8Array(HEADER_BYTES);
  header.set(MAGIC);
  const words = new Uint32Array(header.buffer, MAGIC.length);
  words.set([VERSION, letters, records, Number(named), nameBytes]);
  words[words.length - 1] = headerChecksum(header);
  return header;
}

/** Says which size or range is impossible, if one is. Only inverting can tell whether each row is the right one. */
export function findMisfit({ bytes, rows, lengths, names, named }: EbwtFile): string | undefined {
  if (rows.length !== lengths.length) return `there are ${rows.length} rows and ${lengths.length} lengths`;
  if (names.ends.length !== (named ? rows.length : 0)) {
    return `there are ${rows.length} rows and ${names.ends.length} names`;
  }

  const isTaken = allocate(Uint8Array, Math.ceil(bytes.length / 8));
  let letters = 0;
  for (let record = 0; record < rows.length; record++) {
    const row = rows[record];
    letters += lengths[record];
    if (lengths[record] === 0 && row === 0) continue;
    if (lengths[record] === 0 || row >= bytes.length || isTaken[row >>> 3] & (1 << (row & 7))) {
      return `record ${record} cannot have row ${row}`;
    }
    isTaken[row >>> 3] |= 1 << (row & 7);
  }
  release(isTaken);
  if (letters !== bytes.length)
    return `the lengths add up to ${letters}, and there are ${bytes.length} letters`;

  const areInOrder = names.ends.every((end, record) => record === 0 || end >= names.ends[record - 1]);
  if (areInOrder && (names.ends.at(-1) ?? 0) === names.bytes.length) return undefined;
  return "the names' ends do not fit their bytes";
}
