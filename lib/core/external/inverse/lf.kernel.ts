/** LF for many rows of one chunk. It goes in stages, so that their cache misses overlap. */
import { countMasked, type Ints, imul, type int, least, scratch, type View } from "../../runtime/portable.ts";
import {
  BLOCK_BITS_AT,
  CODE_COUNT_AT,
  codeAt,
  codeMaskOf,
  codesOf,
  entryOf,
  foldBitsOf,
  type LoadedChunks,
  nextLevelOf,
  placeOfChunk,
  RARE,
  shiftOf,
} from "./chunks.kernel.ts";

/** The most rows at once. */
export const LF_BATCH: int = 128;

/** The arguments of `mapRows` once more for the rows in a second level, and the place of each among all. */
const rareOffsets = /* @__PURE__ */ scratch(LF_BATCH);
const rareSymbols = /* @__PURE__ */ scratch(LF_BATCH);
const rareTargets = /* @__PURE__ */ scratch(LF_BATCH);
const rareSums = /* @__PURE__ */ scratch(LF_BATCH);
const rarePlaces = /* @__PURE__ */ scratch(LF_BATCH);

/**
 * For the first `count` of `offsets`: fills in their `symbols`, and the rows to which LF takes them, as a chunk
 * in `targets` and an offset from there in `sums`, which may lie past that chunk's end.
 */
export function mapRows(
  loaded: LoadedChunks,
  chunk: int,
  offsets: Ints,
  count: int,
  symbols: Ints,
  targets: Ints,
  sums: Ints,
): void {
  const bytes = loaded.bytes;
  const level = placeOfChunk(loaded, chunk);
  const next = nextLevelOf(bytes, level);
  rankInLevel(bytes, level, loaded.chunkBits, offsets, count, symbols, sums);
  let rare = 0;
  if (next !== level) {
    for (let i = 0; i < count; i++) {
      rarePlaces[rare] = i;
      rareOffsets[rare] = sums[i];
      rare += (RARE - 1 - symbols[i]) >>> 31;
    }
  }
  addEntries(bytes, level, loaded.C, count, symbols, targets, sums);
  if (rare === 0) return;

  rankInLevel(bytes, next, loaded.chunkBits, rareOffsets, rare, rareSymbols, rareSums);
  addEntries(bytes, next, loaded.C, rare, rareSymbols, rareTargets, rareSums);
  for (let k = 0; k < rare; k++) {
    const i = rarePlaces[k];
    symbols[i] = rareSymbols[k];
    targets[i] = rareTargets[k];
    sums[i] = rareSums[k];
  }
}

/** Fills in the code at each offset, and how often that occurs before it. */
function rankInLevel(
  bytes: View,
  level: int,
  chunkBits: int,
  offsets: Ints,
  count: int,
  found: Ints,
  ranks: Ints,
): void {
  const foldBits = foldBitsOf(bytes, level);
  const partBits = chunkBits - foldBits;
  const codes = codesOf(bytes, level);
  for (let i = 0; i < count; i++) found[i] = codeAt(bytes, codes, offsets[i], partBits, foldBits);

  const blockBits = bytes.getUint16(level + BLOCK_BITS_AT, true);
  const codeCount = bytes.getUint16(level + CODE_COUNT_AT, true);
  const counts = entryOf(level, codeCount);
  for (let i = 0; i < count; i++) {
    ranks[i] = bytes.getUint16(counts + 2 * (imul(offsets[i] >>> blockBits, codeCount) + found[i]), true);
  }

  const mask = codeMaskOf(foldBits);
  const half = 1 << (blockBits - 1);
  for (let i = 0; i < count; i++) {
    const shift = shiftOf(offsets[i], partBits, foldBits);
    const place = offsets[i] & ((1 << partBits) - 1);
    const middle = (place & -half) | half;
    // `sign` is 0 or -1, so `(x ^ sign) - sign` is x or -x, with no branch to mispredict.
    const sign = (place - middle) >> 31;
    const from = least(place, middle);
    const between = countMasked(
      bytes,
      codes + from,
      codes + place + middle - from,
      mask << shift,
      found[i] << shift,
    );
    ranks[i] += (between ^ sign) - sign;
  }
}

/** Turns each code into its symbol, and each rank into a row. `RARE` has an entry that means nothing. */
function addEntries(
  bytes: View,
  level: int,
  C: Ints,
  count: int,
  symbols: Ints,
  targets: Ints,
  sums: Ints,
): void {
  for (let i = 0; i < count; i++) {
    const entry = entryOf(level, symbols[i]);
    const word = bytes.getInt32(entry + 4, true);
    const symbol = word & 255;
    symbols[i] = symbol;
    targets[i] = C[2 * symbol] + bytes.getInt32(entry, true);
    sums[i] += C[2 * symbol + 1] + (word >>> 8);
  }
}
