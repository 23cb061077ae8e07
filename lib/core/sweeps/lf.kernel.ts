/** LF for many rows of one chunk. It goes in stages, so that their cache misses overlap. */
import { countMasked, type Ints, imul, type int, least, type View } from "../runtime/portable.ts";
import {
  blockBitsOf,
  codeAt,
  codeCountOf,
  codeMaskOf,
  codesOf,
  countsOf,
  ENTRIES_AT,
  ENTRY_BYTES,
  foldBitsOf,
  placeOfChunk,
  type Span,
  shiftOf,
} from "./chunks.kernel.ts";

/**
 * For the first `count` of `offsets`: fills in their `symbols`, and the rows to which LF takes them, as a chunk
 * in `targets` and an offset from there in `sums`, which may lie past that chunk's end.
 */
export function mapRows(
  span: Span,
  number: int,
  offsets: Ints,
  count: int,
  symbols: Ints,
  targets: Ints,
  sums: Ints,
): void {
  const bytes = span.bytes;
  const chunk = placeOfChunk(span, number);
  const foldBits = foldBitsOf(bytes, chunk);
  const partBits = span.chunkBits - foldBits;
  const codes = codesOf(bytes, chunk, span.chunkBits);
  // Until the last stage, `symbols` holds codes.
  for (let i = 0; i < count; i++) symbols[i] = codeAt(bytes, codes, offsets[i], partBits, foldBits);

  const blockBits = blockBitsOf(bytes, chunk);
  const codeCount = codeCountOf(bytes, chunk);
  const counts = countsOf(bytes, chunk);
  for (let i = 0; i < count; i++) {
    sums[i] = bytes.getUint16(counts + 2 * (imul(offsets[i] >>> blockBits, codeCount) + symbols[i]), true);
  }
  for (let i = 0; i < count; i++) {
    sums[i] += countFromMiddle(bytes, codes, offsets[i], symbols[i], partBits, foldBits, blockBits);
  }

  const C = span.C;
  for (let i = 0; i < count; i++) {
    const entry = chunk + ENTRIES_AT + ENTRY_BYTES * symbols[i];
    const word = bytes.getInt32(entry + 4, true);
    const symbol = word & 255;
    symbols[i] = symbol;
    targets[i] = C[2 * symbol] + bytes.getInt32(entry, true);
    sums[i] += C[2 * symbol + 1] + (word >>> 8);
  }
}

/** How often `code` occurs from the middle of a block to `offset`: negative in the first half. */
function countFromMiddle(
  bytes: View,
  codes: int,
  offset: int,
  code: int,
  partBits: int,
  foldBits: int,
  blockBits: int,
): int {
  const shift = shiftOf(offset, partBits, foldBits);
  const place = offset & ((1 << partBits) - 1);
  const middle = (2 * (place >>> blockBits) + 1) << (blockBits - 1);
  // `sign` is 0 or -1, so `(x ^ sign) - sign` is x or -x, with no branch to mispredict.
  const sign = (place - middle) >> 31;
  const from = least(place, middle);
  const between = countMasked(
    bytes,
    codes + from,
    codes + place + middle - from,
    codeMaskOf(foldBits) << shift,
    code << shift,
  );
  return (between ^ sign) - sign;
}
