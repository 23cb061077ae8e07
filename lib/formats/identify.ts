import { END_MARK_BYTES, FRAME_HEADER_BYTES, HEADER_BYTES } from "../contract/compression.ts";
import { BbwtError } from "../contract/errors.ts";
import { fileFailure } from "../contract/failures.ts";
import { Gunzip, isGzip } from "./gunzip.ts";
import { MAX_GZIP_LAYERS } from "./limits.ts";
import { Place } from "./place.ts";
import { type FileFormat, formatOf, HEAD_BYTES } from "./signatures.ts";

/** What a file is, by its first bytes. */
export interface FileIdentity {
  /** What it holds, inside any gzip. A BBWT has no signature, so it is `"other"`. */
  readonly format: FileFormat;
  /** Whether it is gzip. */
  readonly gzipped: boolean;
  /** What a compressed file says that it decompresses to. A stream, gzip and a file that is cut short have none. */
  readonly originalSize?: number;
}

/** The third byte of all gzip. Two alone would start one BBWT in 65,536. */
const DEFLATE = 8;

/** `head` is a file's first `HEAD_BYTES`, or all of it. */
export function identifyHead(head: Uint8Array): FileIdentity {
  let inner = head;
  for (let layer = 0; layer < MAX_GZIP_LAYERS && isGzip(inner) && inner[2] === DEFLATE; layer++)
    inner = inflatedHead(inner);
  return { format: formatOf(inner), gzipped: inner !== head };
}

/** Bytes that can be read in any order. A range is cut at their end. */
interface Ranges {
  readonly size: number;
  read(start: number, end: number): Uint8Array | Promise<Uint8Array>;
}

export function rangesOfBlob(blob: Blob): Ranges {
  // Chromium gives a picked file that was deleted the size 0, and only reading the file itself tells.
  const partOf = (start: number, end: number): Blob => (blob.size === 0 ? blob : blob.slice(start, end));
  return {
    size: blob.size,
    read: async (start, end) => new Uint8Array(await partOf(start, end).arrayBuffer().catch(fileFailure)),
  };
}

export async function identifyFile(file: Ranges): Promise<FileIdentity> {
  const identity = identifyHead(await file.read(0, HEAD_BYTES));
  if (identity.format !== "compressed" || identity.gzipped) return identity;
  const originalSize = await originalSizeOf(file);
  return originalSize === undefined ? identity : { ...identity, originalSize };
}

/** As much as inflates, up to `HEAD_BYTES`. Whoever reads the file will tell of any damage. */
function inflatedHead(gzip: Uint8Array): Uint8Array {
  const head = new Uint8Array(HEAD_BYTES);
  let held = 0;
  const keep = (chunk: Uint8Array): void => {
    const part = chunk.subarray(0, HEAD_BYTES - held);
    head.set(part, held);
    held += part.length;
    if (held === HEAD_BYTES) throw new BbwtError("too-large", "The head is full.");
  };
  try {
    new Gunzip({ write: keep, end: () => "fasta" }, new Place(undefined), () => {}).write(gzip);
  } catch (error) {
    if (!(error instanceof BbwtError)) throw error;
  }
  return head.subarray(0, held);
}

/** Steps from frame to frame, since an end mark counts only the last of several joined files. No checksum is checked. */
async function originalSizeOf(file: Ranges): Promise<number | undefined> {
  let window = new DataView<ArrayBufferLike>(new ArrayBuffer(0));
  let windowStart = 0;
  let total = 0;
  let totalBefore = 0;
  for (let at = HEADER_BYTES; at + END_MARK_BYTES <= file.size; ) {
    if (Math.min(at + FRAME_HEADER_BYTES, file.size) > windowStart + window.byteLength) {
      const { buffer, byteOffset, length } = await file.read(at, at + HEAD_BYTES);
      window = new DataView(buffer, byteOffset, length);
      windowStart = at;
    }
    const record = at - windowStart;
    if (window.getUint8(record) === 0xff) {
      if (Number(window.getBigUint64(record + 1, true)) !== total - totalBefore) break;
      if (at + END_MARK_BYTES === file.size) return total;
      totalBefore = total;
      at += END_MARK_BYTES + HEADER_BYTES;
    } else {
      const payloadLength = window.getUint32(record + 9, true);
      if (payloadLength === 0) break;
      total += window.getUint32(record + 5, true);
      at += FRAME_HEADER_BYTES + payloadLength;
    }
  }
  return undefined;
}
