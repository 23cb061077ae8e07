/**
 * A chunk of a column, packed with all that its LF mapping needs. A row is a chunk's number and an offset in it.
 *
 * Sweeps read every chunk many times, and a rank scans half a block of it. So a chunk numbers only its own
 * symbols, which are few in most of a BBWT. It takes whole cache lines:
 *
 *     header    16 bits each: how many codes there are, `foldBits` and `blockBits`
 *     entries   for each code, its count in the chunks before, as a row: the chunk, and 256 × offset + symbol
 *     counts    for each block of 2^`blockBits` rows and each code, in 16 bits: its count before the block's middle
 *     codes     from the next line on. The rows are cut into 2^`foldBits` parts, which share the same bytes.
 */
import { tallyBytes } from "../arrays/counting.kernel.ts";
import {
  type Ints,
  imul,
  type int,
  LINE_BYTES,
  leadingZeros,
  least,
  scratch,
  type View,
  type Words,
} from "../runtime/portable.ts";

export const ENTRIES_AT: int = 8;
export const ENTRY_BYTES: int = 8;

/** A block has at least this many rows for each code, so counts take an eighth of a byte a row at most. */
const BLOCK_ROWS_PER_CODE: int = 16;
/** Half of such a block is counted with no loop. */
const LEAST_BLOCK_BITS: int = 7;

/** For each symbol its code, and for each code its count so far. */
const codeOfSymbol = scratch(256);
const codeCounts = scratch(256);

export function codeCountOf(bytes: View, chunk: int): int {
  return bytes.getUint16(chunk, true);
}

export function foldBitsOf(bytes: View, chunk: int): int {
  return bytes.getUint16(chunk + 2, true);
}

export function blockBitsOf(bytes: View, chunk: int): int {
  return bytes.getUint16(chunk + 4, true);
}

export function countsOf(bytes: View, chunk: int): int {
  return chunk + ENTRIES_AT + ENTRY_BYTES * codeCountOf(bytes, chunk);
}

export function codesOf(bytes: View, chunk: int, chunkBits: int): int {
  return toLine(
    countsOf(bytes, chunk) + ((2 * codeCountOf(bytes, chunk)) << (chunkBits - blockBitsOf(bytes, chunk))),
  );
}

function toLine(at: int): int {
  return (at + LINE_BYTES - 1) & -LINE_BYTES;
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

/** A column on its way into chunks. */
export interface Packing {
  chunkBits: int;
  /** For each symbol, its count so far as a row: a chunk and an offset. */
  totals: Ints;
  /** Room for `tallyBytes`. */
  tables: Words;
}

/**
 * Packs the first `rows` of `symbols`, which are padded to a whole chunk with copies of the first.
 * The chunk starts at a line of `bytes`. Returns where it ends.
 */
export function packChunk(packing: Packing, symbols: View, rows: int, bytes: View, chunk: int): int {
  const chunkBits = packing.chunkBits;
  const codeCount = listSymbols(packing, symbols, rows, bytes, chunk + ENTRIES_AT);
  const foldBits = codeCount <= 4 ? 2 : codeCount <= 16 ? 1 : 0;
  const partBits = chunkBits - foldBits;
  const wantedBits = 32 - leadingZeros((BLOCK_ROWS_PER_CODE * codeCount - 1) | ((1 << LEAST_BLOCK_BITS) - 1));
  const half = 1 << (least(partBits, wantedBits) - 1);
  bytes.setUint16(chunk, codeCount, true);
  bytes.setUint16(chunk + 2, foldBits, true);
  bytes.setUint16(chunk + 4, least(partBits, wantedBits), true);

  const codes = codesOf(bytes, chunk, chunkBits);
  const codeOf = codeOfSymbol;
  const counts = codeCounts;
  let countAt = countsOf(bytes, chunk);
  for (let from = 0; from < 1 << chunkBits; from += half) {
    if ((from & half) !== 0) {
      for (let code = 0; code < codeCount; code++, countAt += 2) bytes.setUint16(countAt, counts[code], true);
    }
    const shift = shiftOf(from, partBits, foldBits);
    const earlierParts = imul((1 << shift) - 1, 0x01010101);
    const to = codes + (from & ((1 << partBits) - 1));
    for (let i = 0; i < half; i += 4) {
      const word = symbols.getInt32(from + i, true);
      const a = codeOf[word & 255];
      const b = codeOf[(word >>> 8) & 255];
      const c = codeOf[(word >>> 16) & 255];
      const d = codeOf[word >>> 24];
      counts[a]++;
      counts[b]++;
      counts[c]++;
      counts[d]++;
      const four = a | (b << 8) | (c << 16) | (d << 24);
      bytes.setInt32(to + i, (bytes.getInt32(to + i, true) & earlierParts) | (four << shift), true);
    }
  }
  return toLine(codes + (1 << partBits));
}

/** Gives each symbol a code and an entry, and adds the chunk to the totals. Returns how many there are. */
function listSymbols(packing: Packing, symbols: View, rows: int, bytes: View, entries: int): int {
  const tables = packing.tables;
  const totals = packing.totals;
  const chunkRows = 1 << packing.chunkBits;
  tallyBytes(symbols, tables, 0, chunkRows >>> 2);
  let codeCount = 0;
  for (let symbol = 0; symbol < 256; symbol++) {
    let count = symbol === symbols.getUint8(0) ? rows - chunkRows : 0;
    for (let at = symbol; at < 1024; at += 256) {
      count += tables[at];
      tables[at] = 0;
    }
    if (count === 0) continue;
    const entry = entries + ENTRY_BYTES * codeCount;
    const offset = totals[2 * symbol + 1];
    bytes.setInt32(entry, totals[2 * symbol], true);
    bytes.setInt32(entry + 4, (offset << 8) | symbol, true);
    totals[2 * symbol] += (offset + count) >>> packing.chunkBits;
    totals[2 * symbol + 1] = (offset + count) & (chunkRows - 1);
    codeCounts[codeCount] = 0;
    codeOfSymbol[symbol] = codeCount++;
  }
  return codeCount;
}

/** The chunks `first..end`, which are in memory. */
export interface Span {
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

/** Where a chunk of the span starts in its bytes. */
export function placeOfChunk(span: Span, number: int): int {
  return LINE_BYTES * (span.starts[number] - span.starts[span.first]);
}

export function symbolInSpan(span: Span, number: int, offset: int): int {
  const bytes = span.bytes;
  const chunk = placeOfChunk(span, number);
  const foldBits = foldBitsOf(bytes, chunk);
  const code = codeAt(
    bytes,
    codesOf(bytes, chunk, span.chunkBits),
    offset,
    span.chunkBits - foldBits,
    foldBits,
  );
  return bytes.getUint8(chunk + ENTRIES_AT + ENTRY_BYTES * code + 4);
}
