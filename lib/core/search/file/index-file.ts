// The envelope of a saved index: a header, a run of arrays, and a checksum. See docs/internals/index-format.md.

import { BbwtError } from "../../../contract/errors.ts";
import { type Report, silent } from "../../../contract/report.ts";
import { copyOf } from "../../../memory/arrays.ts";
import { checksum } from "../../../memory/checksum.ts";
import type { Section, SectionReader } from "../../rank/sections.ts";

const KINDS = ["text", "sequence"] as const;
export type IndexKind = (typeof KINDS)[number];

const MAGIC = [0x42, 0x42, 0x57, 0x54, 0x49, 0x4e, 0x44, 0x58]; // BBWTINDX
export const SIGNATURE_BYTES = MAGIC.length;
const LATEST_VERSION = 2;
/** The version that is written. The format of a text index has not changed, so earlier releases still read it. */
const VERSIONS = { text: 1, sequence: LATEST_VERSION };
export const VERSION_OFFSET = 8;
export const HEADER_BYTES = 16;
const CHECKSUM_BYTES = 4;
/** Browsers' file writes fail on very large views. */
const CHUNK_BYTES = 1 << 23;

/** The error for a file that is not as it was written. */
export function damaged(cause: string): BbwtError {
  return new BbwtError("invalid-input", `The saved index is damaged: ${cause}. Build the index again.`);
}

const padding = (byteLength: number): number => (4 - (byteLength % 4)) % 4;

const wordBytes = (...words: number[]): Uint8Array<ArrayBuffer> =>
  new Uint8Array(Uint32Array.from(words).buffer);

export function* chunksOf({ buffer, byteOffset, byteLength }: Section): Generator<Uint8Array<ArrayBuffer>> {
  for (let at = 0; at < byteLength; at += CHUNK_BYTES) {
    yield new Uint8Array(buffer, byteOffset + at, Math.min(CHUNK_BYTES, byteLength - at));
  }
}

function checksumOfAll(chunks: Uint8Array[], report: Report): number {
  let crc = 0;
  for (const [index, chunk] of chunks.entries()) {
    crc = checksum(chunk, crc);
    report("checking", index + 1, chunks.length);
  }
  return crc;
}

/** A whole file in chunks of at most 8 MiB, which are views of `sections` and not copies. */
export function writeIndexFile(
  kind: IndexKind,
  sections: Section[],
  report: Report = silent,
): Uint8Array<ArrayBuffer>[] {
  const chunks = [Uint8Array.from(MAGIC), wordBytes(VERSIONS[kind], KINDS.indexOf(kind))];
  for (const section of sections) {
    chunks.push(wordBytes(section.length), ...chunksOf(section));
    if (padding(section.byteLength) > 0) chunks.push(new Uint8Array(padding(section.byteLength)));
  }
  chunks.push(wordBytes(checksumOfAll(chunks, report)));
  return chunks;
}

/** Refuses a foreign file, given its start. */
export function checkSignature(start: ArrayLike<number>): void {
  if (MAGIC.some((byte, at) => start[at] !== byte)) {
    throw new BbwtError(
      "invalid-input",
      "This file is not a saved index. Open one that save() or toBlob() made.",
      { reason: "foreign" },
    );
  }
}

/** Checks a file, then hands out its sections in order, as views. */
export class IndexFileReader implements SectionReader {
  readonly version: number;
  private readonly body: Uint8Array<ArrayBuffer>;
  private readonly view: DataView;
  private offset = HEADER_BYTES;

  constructor(bytes: Uint8Array<ArrayBuffer>, kind: IndexKind, report: Report = silent) {
    checkSignature(bytes);
    if (bytes.length < HEADER_BYTES + CHECKSUM_BYTES) throw damaged("it is cut short");
    // Views of words must start at a multiple of 4.
    const file = bytes.byteOffset % 4 === 0 ? bytes : copyOf(bytes);
    this.body = file.subarray(0, file.length - CHECKSUM_BYTES);
    this.view = new DataView(file.buffer, file.byteOffset, file.length);
    // The checksum comes first, so that a damaged version is not taken for a newer one.
    if (checksumOfAll([...chunksOf(this.body)], report) !== this.view.getUint32(this.body.length, true)) {
      throw damaged("its checksum does not match");
    }
    this.version = this.view.getUint32(VERSION_OFFSET, true);
    checkVersion(this.version);
    checkKind(KINDS[this.view.getUint32(12, true)], kind);
  }

  bytes(expected?: number): Uint8Array<ArrayBuffer> {
    return new Uint8Array(this.body.buffer, ...this.advance(1, expected));
  }

  words(expected?: number): Uint32Array<ArrayBuffer> {
    return new Uint32Array(this.body.buffer, ...this.advance(4, expected));
  }

  bits(expected: number): Int32Array<ArrayBuffer> {
    return new Int32Array(this.body.buffer, ...this.advance(4, expected));
  }

  check(isSound: boolean, cause: string): void {
    if (!isSound) throw damaged(cause);
  }

  /** Checks that every section has been read. */
  finish(): void {
    if (this.offset !== this.body.length) throw damaged("data follows its last section");
  }

  private advance(width: number, expected: number | undefined): [byteOffset: number, length: number] {
    const length = this.view.getUint32(this.offset, true);
    const start = this.offset + 4;
    this.offset = start + length * width + padding(length * width);
    if (this.offset > this.body.length) throw damaged("it is cut short");
    if (expected !== undefined && length !== expected) throw damaged("a section has the wrong length");
    return [this.body.byteOffset + start, length];
  }
}

function checkVersion(version: number): void {
  if (version >= 1 && version <= LATEST_VERSION) return;
  throw new BbwtError(
    "unsupported",
    `The index has format version ${version}, and this release reads versions up to ${LATEST_VERSION}. It is damaged, or from a newer release. Update bbwt or build the index again.`,
    { reason: "unknown-version" },
  );
}

function checkKind(found: IndexKind | undefined, wanted: IndexKind): void {
  if (found === wanted) return;
  if (found === undefined) throw damaged("its kind is unknown");
  const call = found === "text" ? "openIndex" : "openSequenceIndex";
  throw new BbwtError(
    "invalid-input",
    `This file is a ${found} index, not a ${wanted} index. Open it with ${call}.`,
  );
}
