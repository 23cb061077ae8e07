// biome-ignore-all lint/suspicious/noControlCharactersInRegex: signatures are bytes

import { END_MARK_BYTES, FRAME_HEADER_BYTES, HEADER_BYTES } from "../contract/compression.ts";
import { BbwtError } from "../contract/errors.ts";
import { join } from "../memory/arrays.ts";
import { inflateInto, isGzip } from "./gunzip.ts";
import { MAX_GZIP_LAYERS } from "./limits.ts";
import { Place } from "./place.ts";
import { formatOfText, HEAD_BYTES, latin1 } from "./signatures.ts";

/** What a file holds, once any gzip is taken off. Later releases may add formats. */
export type FileFormat = "fasta" | "fastq" | "ebwt" | "index" | "sequence-index" | "compressed" | "other";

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

/** Where a saved index has its kind, which is 0 for a text. */
const KIND_OFFSET = 12;

/** Empty records alone, a title above the first header, and a first header that is lost. */
const ODD_STARTS: [RegExp, FileFormat][] = [
  [/^(>[^\0-\x08<>\r\n]+[\r\n]+)+$/, "fasta"],
  [/^(.+[\r\n]+){1,3}>(?![A-Z]{12}).+[\r\n]+([#;].*[\r\n]+)*([A-Z]{30}|[ACGTNacgtn]{30})/, "fasta"],
  [/^(.+[\r\n]+){0,3}[ACGTN]{20,}[\r\n]+\+/, "fastq"],
];

/** The format of a file that is not gzipped. A file of sequences that is damaged further on is still one. */
export function formatOf(head: Uint8Array): FileFormat {
  const start = latin1(head.subarray(0, 16));
  if (start.startsWith("\x89EBWT\r\n\x1a")) return "ebwt";
  if (start.startsWith("\x89BWZ")) return "compressed";
  if (start.startsWith("BBWTINDX")) return head[KIND_OFFSET] ? "sequence-index" : "index";
  // Without its zeros UTF-16 looks as ASCII does, and the reader then decodes it or says why it cannot.
  const text = latin1(head).replaceAll("\0", "");
  return formatOfText(text) ?? ODD_STARTS.find(([start]) => start.test(text))?.[1] ?? "other";
}

/** `head` is a file's first `HEAD_BYTES`, or all of it. */
export function identifyHead(head: Uint8Array): FileIdentity {
  let inner = head;
  for (let layer = 0; layer < MAX_GZIP_LAYERS && isGzip(inner) && inner[2] === DEFLATE; layer++)
    inner = inflatedHead(inner);
  return { format: formatOf(inner), gzipped: inner !== head };
}

/** Bytes that can be read in any order. */
interface Ranges {
  readonly size: number;
  read(start: number, length: number): Uint8Array | Promise<Uint8Array>;
}

const headAt = ({ size, read }: Ranges, start: number) => read(start, Math.min(HEAD_BYTES, size - start));

export async function identifyFile(file: Ranges): Promise<FileIdentity> {
  const identity = identifyHead(await headAt(file, 0));
  if (identity.format !== "compressed" || identity.gzipped) return identity;
  const originalSize = await originalSizeOf(file);
  return originalSize === undefined ? identity : { ...identity, originalSize };
}

/** As much as inflates, up to `HEAD_BYTES`. Whoever reads the file will tell of any damage. */
function inflatedHead(gzip: Uint8Array): Uint8Array {
  const chunks: Uint8Array[] = [];
  try {
    inflateInto(chunks, gzip, new Place(undefined), (size) => {
      if (size >= HEAD_BYTES) throw new BbwtError("too-large", "The head is full.");
    });
  } catch (error) {
    if (!(error instanceof BbwtError)) throw error;
  }
  return join(chunks).subarray(0, HEAD_BYTES);
}

/** Steps from frame to frame, since an end mark counts only the last of several joined files. No checksum is checked. */
async function originalSizeOf(file: Ranges): Promise<number | undefined> {
  let window = new DataView<ArrayBufferLike>(new ArrayBuffer(0));
  let windowStart = 0;
  let total = 0;
  let totalBefore = 0;
  for (let at = HEADER_BYTES; at + END_MARK_BYTES <= file.size; ) {
    if (Math.min(at + FRAME_HEADER_BYTES, file.size) > windowStart + window.byteLength) {
      const { buffer, byteOffset, length } = await headAt(file, at);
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
