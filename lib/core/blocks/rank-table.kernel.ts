/** The layout of a rank table, and the loops over it. rank-table.ts says what it is for. */
import {
  type Bytes,
  copyBytes,
  countEqual,
  imul,
  type int,
  type View,
  type Words,
} from "../runtime/portable.ts";

/** The counts of a record start anew after 2^this many rows, so that they fit in 16 bits. */
export const BASE_BITS = 16;

/**
 * Rows come in *records*, so that all that a step needs lies on one page of memory. A record holds the
 * symbols of its first half, the count of each symbol up to there, the symbols of its second half, and
 * the gaps of all its rows.
 */
export interface RankTable {
  memory: Bytes;
  /** A view of `memory`. */
  records: View;
  /** For each 2^`BASE_BITS` rows and each slot: C of its symbol, and the count of that before those rows. */
  bases: Words;
  /** For each byte, its place among the counts. */
  slots: Bytes;
  /** The byte of each slot. */
  slotBytes: Bytes;
  slotCount: int;
  rowCount: int;
  /** A record has 2^this many rows. */
  rowBits: int;
  recordBytes: int;
  /** A gap has 2^this many bytes. */
  gapBits: int;
  /** A row for each time that its gap has wrapped round to 0. */
  overflows: Words;
  overflowCount: int;
}

export function recordOf(table: RankTable, row: int): int {
  return imul(row >>> table.rowBits, table.recordBytes);
}

/** Where the counts of the record with `row` start. */
export function countsAt(table: RankTable, row: int): int {
  return recordOf(table, row) + (1 << (table.rowBits - 1));
}

export function symbolAt(table: RankTable, row: int): int {
  const offset = row & ((1 << table.rowBits) - 1);
  return recordOf(table, row) + offset + (-(offset >>> (table.rowBits - 1)) & (2 * table.slotCount));
}

export function gapAt(table: RankTable, row: int): int {
  const rows = 1 << table.rowBits;
  return recordOf(table, row) + rows + 2 * table.slotCount + ((row & (rows - 1)) << table.gapBits);
}

/** The largest value of a gap. */
export function gapMask(table: RankTable): int {
  return (1 << (8 << table.gapBits)) - 1;
}

/** C[symbol] + the number of `symbol` before `row`. */
export function backwardRank(table: RankTable, row: int, symbol: int): int {
  const slot = table.slots[symbol];
  const half = 1 << (table.rowBits - 1);
  const counts = countsAt(table, row);
  const middle =
    table.bases[imul(row >>> BASE_BITS, table.slotCount) + slot] +
    table.records.getUint16(counts + 2 * slot, true);
  // `sign` is −1 before the middle, and 0 from it on.
  const distance = (row & (2 * half - 1)) - half;
  const sign = distance >> 31;
  const from = counts + (distance & sign) + (~sign & (2 * table.slotCount));
  const between = countEqual(table.records, from, (distance ^ sign) - sign, symbol);
  return middle + (between ^ sign) - sign;
}

/** Fills whole records with the `length` rows from `first`, which are in `column`. `totals` counts each byte so far. */
export function fillRecords(table: RankTable, column: View, first: int, length: int, totals: Words): void {
  const records = table.records;
  const bases = table.bases;
  const slotBytes = table.slotBytes;
  const slotCount = table.slotCount;
  const half = 1 << (table.rowBits - 1);
  for (let at = 0; at < length; at += half) {
    const row = first + at;
    const base = imul(row >>> BASE_BITS, slotCount);
    if ((row & ((1 << BASE_BITS) - 1)) === 0) {
      for (let slot = 0; slot < slotCount; slot++) bases[base + slot] = totals[slotBytes[slot]];
    }
    if ((row & half) !== 0) {
      const counts = countsAt(table, row);
      for (let slot = 0; slot < slotCount; slot++) {
        records.setUint16(counts + 2 * slot, totals[slotBytes[slot]] - bases[base + slot], true);
      }
    }
    copyBytes(column, at, records, symbolAt(table, row), half);
    for (let i = at; i < at + half; i += 4) {
      const word = column.getInt32(i, true);
      totals[word & 255]++;
      totals[(word >>> 8) & 255]++;
      totals[(word >>> 16) & 255]++;
      totals[word >>> 24]++;
    }
  }
}

/** The gap of `row`, but for its overflows. */
export function gapOf(table: RankTable, row: int): int {
  return table.records.getUint16(gapAt(table, row), true) & gapMask(table);
}

export function sumGaps(table: RankTable, from: int, to: int): int {
  let sum = 0;
  for (let row = from; row < to; row++) sum += gapOf(table, row);
  return sum;
}
