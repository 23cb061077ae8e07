/** The LF mapping of one chunk of a column, by rank. A row is a chunk's number and an offset in that chunk. */
import { type Bytes, countEqualFrom, type int, least, type View, type Words } from "../runtime/portable.ts";

export interface Chunk {
  number: int;
  chunkBits: int;
  /** Its rows' symbols, and `LINE_BYTES` more. The last chunk is padded with the alphabet's first symbol. */
  symbols: View;
  /** Each symbol's place in the alphabet. */
  codes: Bytes;
  alphabetSize: int;
  /** For each code, the chunk and the offset to which LF takes its first occurrence here. */
  bases: Words;
  /** For each block of 2^`blockBits` rows and each code, in 16 bits: its occurrences before the block's middle. */
  counts: View;
  blockBits: int;
}

/** How often `symbol` occurs in the chunk before `offset`. */
export function rankInChunk(chunk: Chunk, offset: int, symbol: int, code: int): int {
  const block = offset >>> chunk.blockBits;
  const middle = (2 * block + 1) << (chunk.blockBits - 1);
  // `sign` is 0 or -1, so `(x ^ sign) - sign` is x or -x, with no branch to mispredict.
  const sign = (offset - middle) >> 31;
  const from = least(offset, middle);
  const between = countEqualFrom(chunk.symbols, from, offset + middle - from, symbol);
  return chunk.counts.getUint16(2 * (block * chunk.alphabetSize + code), true) + (between ^ sign) - sign;
}

/** Fills the chunk's `counts`, and adds its symbols to `totals`, which has a zero for each byte value. */
export function countChunk(chunk: Chunk, alphabet: Bytes, totals: Words): void {
  const symbols = chunk.symbols;
  const half = 1 << (chunk.blockBits - 1);
  let at = 0;
  for (let from = 0; from < 1 << chunk.chunkBits; from += half) {
    if ((from & half) !== 0) {
      for (let code = 0; code < chunk.alphabetSize; code++, at += 2) {
        chunk.counts.setUint16(at, totals[alphabet[code]], true);
      }
    }
    for (let offset = from; offset < from + half; offset++) totals[symbols.getUint8(offset)]++;
  }
}
