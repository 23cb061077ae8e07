/** Packs a chunk as chunks.kernel.ts describes. */
import { tallyBytes } from "../../arrays/counting.kernel.ts";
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
} from "../../runtime/portable.ts";
import {
  BLOCK_BITS_AT,
  CODE_COUNT_AT,
  CODES_AT,
  entryOf,
  FOLD_BITS_AT,
  NEXT_LEVEL_AT,
  RARE,
  shiftOf,
} from "./chunks.kernel.ts";

/** Half of such a block is counted with no loop. Folded levels have no longer ones. */
const LEAST_BLOCK_BITS: int = 7;
/** Others have so many rows for each code, and then their counts take an eighth of a byte a row. */
const BLOCK_ROWS_PER_CODE: int = 16;

/** For each symbol, how often it occurs in the chunk, and its code in the level at hand. */
const symbolCounts = /* @__PURE__ */ scratch(256);
const symbolCodes = /* @__PURE__ */ scratch(256);
/** The symbols that occur, the `RARE` commonest first. */
const chunkSymbols = /* @__PURE__ */ scratch(256);
/** For each code, its count so far. */
const codeCounts = /* @__PURE__ */ scratch(256);

/** A column on its way into chunks. */
export interface Packing {
  chunkBits: int;
  /** For each symbol, its count so far as a row: a chunk and an offset. */
  totals: Ints;
  /** Room for `tallyBytes`. */
  tables: Words;
}

/**
 * Packs a whole chunk of `symbols`, and overwrites those. Only the first `rows` count: the others are copies
 * of the first. The chunk starts at a line of `bytes`. Returns where it ends.
 */
export function packChunk(packing: Packing, symbols: View, rows: int, bytes: View, level: int): int {
  const chunkBits = packing.chunkBits;
  const chunkRows = 1 << chunkBits;
  const count = listSymbols(packing.tables, symbols, chunkRows);
  let rareRows = 0;
  for (let i = RARE; i < count; i++) rareRows += symbolCounts[chunkSymbols[i]];
  symbolCounts[symbols.getUint8(0)] -= chunkRows - rows;

  const foldBits = count <= 4 ? 2 : count <= 16 ? 1 : 0;
  const firstBytes = levelBytes(chunkBits, chunkRows, RARE + 1, 1);
  if (
    foldBits !== 0 ||
    firstBytes + levelBytes(chunkBits, rareRows, count - RARE, 0) >=
      levelBytes(chunkBits, chunkRows, count, 0)
  ) {
    giveCodes(packing, bytes, level, 0, count);
    return packLevel(symbols, chunkBits, chunkRows, count, foldBits, bytes, level);
  }

  for (let i = RARE; i < count; i++) symbolCodes[chunkSymbols[i]] = RARE;
  giveCodes(packing, bytes, level, 0, RARE);
  const next = packLevel(symbols, chunkBits, chunkRows, RARE + 1, 1, bytes, level);
  bytes.setInt32(level + NEXT_LEVEL_AT, next - level, true);
  for (let offset = 0, kept = 0; offset < chunkRows; offset++) {
    const symbol = symbols.getUint8(offset);
    symbols.setUint8(kept, symbol);
    kept += (symbolCodes[symbol] + 1) >>> 4;
  }
  // What follows the rare symbols pads their last block, so it needs codes of this level too.
  for (let i = 0; i < RARE; i++) symbolCodes[chunkSymbols[i]] = 0;
  giveCodes(packing, bytes, next, RARE, count);
  return packLevel(symbols, chunkBits, rareRows, count - RARE, 0, bytes, next);
}

/** Fills `symbolCounts` and `chunkSymbols`. Returns how many symbols occur. */
function listSymbols(tables: Words, symbols: View, rows: int): int {
  tallyBytes(symbols, tables, 0, rows >>> 2);
  let count = 0;
  for (let symbol = 0; symbol < 256; symbol++) {
    let sum = 0;
    for (let at = symbol; at < 1024; at += 256) {
      sum += tables[at];
      tables[at] = 0;
    }
    symbolCounts[symbol] = sum;
    if (sum !== 0) chunkSymbols[count++] = symbol;
  }
  for (let i = 0; i < RARE; i++) {
    for (let k = i + 1; k < count; k++) {
      const symbol = chunkSymbols[k];
      if (symbolCounts[symbol] <= symbolCounts[chunkSymbols[i]]) continue;
      chunkSymbols[k] = chunkSymbols[i];
      chunkSymbols[i] = symbol;
    }
  }
  return count;
}

/** Gives the chunk's symbols `from..to` a level's codes and entries, and adds them to the totals. */
function giveCodes(packing: Packing, bytes: View, level: int, from: int, to: int): void {
  const totals = packing.totals;
  for (let i = from; i < to; i++) {
    const symbol = chunkSymbols[i];
    const entry = entryOf(level, i - from);
    const offset = totals[2 * symbol + 1];
    symbolCodes[symbol] = i - from;
    bytes.setInt32(entry, totals[2 * symbol], true);
    bytes.setInt32(entry + 4, (offset << 8) | symbol, true);
    totals[2 * symbol] += (offset + symbolCounts[symbol]) >>> packing.chunkBits;
    totals[2 * symbol + 1] = (offset + symbolCounts[symbol]) & ((1 << packing.chunkBits) - 1);
  }
}

function blockBitsFor(chunkBits: int, codeCount: int, foldBits: int): int {
  const rows = foldBits === 0 ? BLOCK_ROWS_PER_CODE * codeCount : 1;
  return least(chunkBits - foldBits, 32 - leadingZeros((rows - 1) | ((1 << LEAST_BLOCK_BITS) - 1)));
}

function roundUp(value: int, unit: int): int {
  return (value + unit - 1) & -unit;
}

/** Where a level's codes start. Its rows are whole blocks. */
function headBytes(rows: int, codeCount: int, blockBits: int): int {
  return roundUp(entryOf(0, codeCount) + 2 * imul(codeCount, rows >>> blockBits), LINE_BYTES);
}

function levelBytes(chunkBits: int, rows: int, codeCount: int, foldBits: int): int {
  const blockBits = blockBitsFor(chunkBits, codeCount, foldBits);
  const padded = roundUp(rows, 1 << blockBits);
  return headBytes(padded, codeCount, blockBits) + roundUp(padded >>> foldBits, LINE_BYTES);
}

/** Writes all of a level but its entries. Returns where it ends. */
function packLevel(
  symbols: View,
  chunkBits: int,
  rows: int,
  codeCount: int,
  foldBits: int,
  bytes: View,
  level: int,
): int {
  const partBits = chunkBits - foldBits;
  const blockBits = blockBitsFor(chunkBits, codeCount, foldBits);
  const padded = roundUp(rows, 1 << blockBits);
  const codes = level + headBytes(padded, codeCount, blockBits);
  bytes.setUint16(level + CODE_COUNT_AT, codeCount, true);
  bytes.setUint16(level + FOLD_BITS_AT, foldBits, true);
  bytes.setUint16(level + BLOCK_BITS_AT, blockBits, true);
  bytes.setInt32(level + CODES_AT, codes - level, true);
  bytes.setInt32(level + NEXT_LEVEL_AT, 0, true);

  for (let code = 0; code < codeCount; code++) codeCounts[code] = 0;
  const half = 1 << (blockBits - 1);
  for (let from = 0, countAt = entryOf(level, codeCount); from < padded; from += half) {
    if ((from & half) !== 0) {
      for (let code = 0; code < codeCount; code++, countAt += 2)
        bytes.setUint16(countAt, codeCounts[code], true);
    }
    const to = codes + (from & ((1 << partBits) - 1));
    packCodes(symbols, from, half, bytes, to, shiftOf(from, partBits, foldBits));
  }
  return level + levelBytes(chunkBits, rows, codeCount, foldBits);
}

/** Counts the codes of `count` symbols, and puts them `shift` bits up in their bytes, above those of earlier parts. */
function packCodes(symbols: View, from: int, count: int, bytes: View, to: int, shift: int): void {
  const earlierParts = imul((1 << shift) - 1, 0x01010101);
  for (let i = 0; i < count; i += 4) {
    const word = symbols.getInt32(from + i, true);
    const a = symbolCodes[word & 255];
    const b = symbolCodes[(word >>> 8) & 255];
    const c = symbolCodes[(word >>> 16) & 255];
    const d = symbolCodes[word >>> 24];
    codeCounts[a]++;
    codeCounts[b]++;
    codeCounts[c]++;
    codeCounts[d]++;
    const four = a | (b << 8) | (c << 16) | (d << 24);
    bytes.setInt32(to + i, (bytes.getInt32(to + i, true) & earlierParts) | (four << shift), true);
  }
}
