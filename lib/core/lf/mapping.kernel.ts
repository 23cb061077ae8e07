/**
 * The LF mapping of a last column: LF(row) is the row of the rotation that starts one symbol earlier.
 *
 * For bytes it takes three bytes a row, and one load gives both the symbol and the next row. An *entry*
 * holds the row's symbol in 8 bits, that symbol's rank within the row's *superblock* in 15, and a mark.
 * Superblocks are independent, so the mapping is built as the column arrives, and the column is not kept.
 */
import { bitAt, setBit } from "../arrays/bits.kernel.ts";
import {
  type Bytes,
  type Ints,
  imul,
  type int,
  least,
  scratch,
  topBitsOfTriples,
  type View,
  type Words,
} from "../runtime/portable.ts";

export interface Mapping {
  rowCount: int;
  /** 1 if the mapping is spelled out in `next`, and 0 if it is in `entries` and `bases`. */
  isExplicit: int;
  entries: View;
  /**
   * For each byte value and superblock: C plus the rank before the superblock, or while it is built the count
   * within. Bytes come first, so that the part for the common ones is dense and stays in the cache.
   */
  bases: Words;
  superblocks: int;
  next: Words;
  /** A bit for each marked row. An explicit mapping keeps its marks here; the other copies them here when asked. */
  marks: Ints;
}

export const ENTRY_BYTES = 3;
export const SUPERBLOCK_BITS = 15;
export const MARK = 1 << 23;
const RANK_MASK = (1 << SUPERBLOCK_BITS) - 1;
const superblockCounts = /* @__PURE__ */ scratch(256);

/** The entry of a row. Its top byte belongs to the next row. */
export function entryOf(entries: View, row: int): int {
  return entries.getInt32(row * ENTRY_BYTES, true);
}

export function lfOfEntry(bases: Words, superblocks: int, row: int, entry: int): int {
  return bases[imul(entry & 255, superblocks) + (row >>> SUPERBLOCK_BITS)] + ((entry >>> 8) & RANK_MASK);
}

export function markEntry(entries: View, row: int, entry: int): void {
  entries.setUint8(row * ENTRY_BYTES + 2, (entry | MARK) >>> 16);
}

export function lf(mapping: Mapping, row: int): int {
  return mapping.isExplicit === 1
    ? mapping.next[row]
    : lfOfEntry(mapping.bases, mapping.superblocks, row, entryOf(mapping.entries, row));
}

/** Marks a row, unless it is marked already. Says whether it did. */
export function markRow(mapping: Mapping, row: int): boolean {
  if (mapping.isExplicit === 1) {
    if (bitAt(mapping.marks, row) === 1) return false;
    setBit(mapping.marks, row);
    return true;
  }
  const entry = entryOf(mapping.entries, row);
  markEntry(mapping.entries, row, entry);
  return (entry & MARK) === 0;
}

/** Enters the first `count` of `bytes` as the rows from `row` on. Rows must come in order. */
export function enterRows(mapping: Mapping, bytes: Bytes, count: int, row: int): void {
  const entries = mapping.entries;
  const bases = mapping.bases;
  const superblocks = mapping.superblocks;
  const counts = superblockCounts;
  for (let i = 0, at = row * ENTRY_BYTES; i < count; ) {
    const superblock = (row + i) >>> SUPERBLOCK_BITS;
    for (let symbol = 0; symbol < 256; symbol++) counts[symbol] = bases[symbol * superblocks + superblock];
    for (const end = least(count, i + RANK_MASK + 1 - ((row + i) & RANK_MASK)); i < end; i++) {
      const symbol = bytes[i];
      const rank = counts[symbol];
      counts[symbol] = rank + 1;
      entries.setInt32(at, symbol | (rank << 8), true);
      at += ENTRY_BYTES;
    }
    for (let symbol = 0; symbol < 256; symbol++) bases[symbol * superblocks + superblock] = counts[symbol];
  }
}

/** Adds the marks of the entries to the words `from..to` of `marks`. */
export function collectMarks(mapping: Mapping, from: int, to: int): void {
  const entries = mapping.entries;
  const marks = mapping.marks;
  for (let w = from; w < to; w++) {
    const at = w * 32 * ENTRY_BYTES;
    marks[w] |= topBitsOfTriples(entries, at) | (topBitsOfTriples(entries, at + 16 * ENTRY_BYTES) << 16);
  }
}
