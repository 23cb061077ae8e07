/**
 * A chunk of a column, packed with all that its LF mapping needs. A row is a chunk's number and an offset in it.
 *
 * Sweeps read every chunk many times, and a rank scans half a block of it. So a chunk gives *codes* only to its
 * own symbols, which are few in most of a BBWT. Where that is shorter, only the 15 commonest have codes in its
 * first *level*, and the rows of the others follow as a second one. A level takes whole cache lines:
 *
 *     header    four words: see below
 *     entries   for each code, its count in the chunks before, as a row: the chunk, and 256 × offset + symbol
 *     counts    for each block and each code, in 16 bits: its count before the block's middle
 *     codes     from the next line on. The rows are cut into 2^`foldBits` *parts*, which share the same bytes.
 */
import { type Bytes, type Ints, type int, LINE_BYTES, type View } from "../../runtime/portable.ts";

/** The header: how many codes there are, `foldBits`, `blockBits` in 16 bits each; where the codes and the next level start. */
export const CODE_COUNT_AT: int = 0;
export const FOLD_BITS_AT: int = 2;
export const BLOCK_BITS_AT: int = 4;
export const CODES_AT: int = 8;
export const NEXT_LEVEL_AT: int = 12;
export const ENTRIES_AT: int = 16;
export const ENTRY_BYTES: int = 8;

/** The code of the rows that are in the next level. */
export const RARE: int = 15;

export function foldBitsOf(bytes: View, level: int): int {
  return bytes.getUint16(level + FOLD_BITS_AT, true);
}

export function codesOf(bytes: View, level: int): int {
  return level + bytes.getInt32(level + CODES_AT, true);
}

/** `level` itself, if it is the last. */
export function nextLevelOf(bytes: View, level: int): int {
  return level + bytes.getInt32(level + NEXT_LEVEL_AT, true);
}

export function entryOf(level: int, code: int): int {
  return level + ENTRIES_AT + ENTRY_BYTES * code;
}

/** Which of its byte's bits a row's code starts at. Each part has 2^`partBits` rows. */
export function shiftOf(offset: int, partBits: int, foldBits: int): int {
  return (offset >>> partBits) << (3 - foldBits);
}

export function codeMaskOf(foldBits: int): int {
  return (1 << (8 >>> foldBits)) - 1;
}

export function codeAt(bytes: View, codes: int, offset: int, partBits: int, foldBits: int): int {
  const byte = bytes.getUint8(codes + (offset & ((1 << partBits) - 1)));
  return (byte >>> shiftOf(offset, partBits, foldBits)) & codeMaskOf(foldBits);
}

/** The chunks `first..end`, which are in memory. */
export interface LoadedChunks {
  first: int;
  end: int;
  /** They start at 0, and a line more may be read. */
  bytes: View;
  /** For each chunk of the column, and for its end, how many lines lie before it. */
  starts: Ints;
  chunkBits: int;
  /** For each symbol, the first row that starts with it: a chunk and an offset. */
  C: Ints;
}

/** Where a loaded chunk starts. */
export function placeOfChunk(loaded: LoadedChunks, chunk: int): int {
  return LINE_BYTES * (loaded.starts[chunk] - loaded.starts[loaded.first]);
}

/** Fills `symbols` with those of a chunk. */
export function unpackChunk(loaded: LoadedChunks, chunk: int, symbols: Bytes): void {
  const bytes = loaded.bytes;
  const level = placeOfChunk(loaded, chunk);
  const next = nextLevelOf(bytes, level);
  const foldBits = foldBitsOf(bytes, level);
  const codes = codesOf(bytes, level);
  let rare = codesOf(bytes, next);
  for (let offset = 0; offset < 1 << loaded.chunkBits; offset++) {
    const code = codeAt(bytes, codes, offset, loaded.chunkBits - foldBits, foldBits);
    const entry =
      code === RARE && next !== level ? entryOf(next, bytes.getUint8(rare++)) : entryOf(level, code);
    symbols[offset] = bytes.getUint8(entry + 4);
  }
}
