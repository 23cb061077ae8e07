import { deflateRawSync, gzipSync } from "node:zlib";
import { BbwtError } from "../../lib/contract/errors.ts";
import { StringList } from "../../lib/contract/lists.ts";
import { SequenceReader } from "../../lib/formats/sequence-reader.ts";

/** Hands out the pieces through one buffer, and spoils it after each, as a reader must allow. */
export async function* throughOneBuffer(pieces) {
  const buffer = new Uint8Array(1 + pieces.reduce((most, piece) => Math.max(most, piece.length), 0));
  for (const piece of pieces) {
    buffer.set(piece, 1);
    yield buffer.subarray(1, 1 + piece.length);
    buffer.fill(0x07, 1, 1 + piece.length);
  }
}

export function cutEvery(bytes, size) {
  const count = Math.ceil(bytes.length / size);
  return Array.from({ length: count }, (_, index) => bytes.subarray(index * size, (index + 1) * size));
}

export async function readPieces(pieces, options = {}) {
  const reader = new SequenceReader(options);
  await reader.addFile(throughOneBuffer(pieces));
  return reader.finish();
}

export function asStrings({ names, sequences }) {
  return { names: [...new StringList(names)], sequences: [...new StringList(sequences)] };
}

/** The records of a file, or the code and message with which it is refused. */
export async function outcomeOfPieces(pieces, options = {}) {
  try {
    return asStrings(await readPieces(pieces, options));
  } catch (error) {
    if (!(error instanceof BbwtError)) throw error;
    return { code: error.code, message: error.message };
  }
}

export const outcome = (file, options = {}) => outcomeOfPieces([Buffer.from(file)], options);

/** One BGZF block, as section 4.1 of the SAM specification lays it out. An empty one ends a file. */
export function bgzfBlock(data) {
  const header = Buffer.from([31, 139, 8, 4, 0, 0, 0, 0, 0, 255, 6, 0, 66, 67, 2, 0, 0, 0]);
  const block = Buffer.concat([header, deflateRawSync(data), gzipSync(data).subarray(-8)]);
  block.writeUInt16LE(block.length - 1, 16);
  return block;
}

export const bgzf = (data, size) => Buffer.concat([...cutEvery(data, size), Buffer.alloc(0)].map(bgzfBlock));

/** RAZF: one gzip member with its own extra field, and a table with an offset for each 32 KiB after the first. */
export function razf(data, blocks = data.length >> 15) {
  const header = Buffer.from([31, 139, 8, 4, 0, 0, 0, 0, 0, 3, 7, 0, ...Buffer.from("RAZF"), 1, 128, 0]);
  const table = Buffer.alloc(4 + 8 + 4 * blocks + 16, 0x1f);
  table.writeUInt32BE(blocks);
  return Buffer.concat([header, deflateRawSync(data), gzipSync(data).subarray(-8), table]);
}
