/** The layout of a rank table, and the loops that fill and read it. rank-table.ts says what it is for. */
import { tallyAnyBytes } from "../arrays/counting.kernel.ts";
import {
  type Bytes,
  copyBytes,
  countEqual,
  imul,
  type int,
  OVERRUN,
  type View,
  type Words,
} from "../runtime/portable.ts";

/**
 * Rows come in *records* of whole cache lines, because each line that a step touches costs about as much
 * as all its arithmetic. A record holds the symbols of its first half, the count of each symbol up to
 * there in 16 bits, the symbols of its second half, and the gaps of all its rows.
 */
export interface RankTable {
  memory: Bytes;
  /** A view of `memory`. */
  records: View;
  /** For each 2^`baseBits` records and each slot: C of its symbol + the count of that before those records. */
  bases: Words;
  baseBits: int;
  /** For each byte, its place among the counts, and for each such slot its byte. */
  slots: Bytes;
  slotBytes: Bytes;
  slotCount: int;
  rowCount: int;
  /** The rows in half a record. */
  half: int;
  recordBytes: int;
  /** A gap has 2^this many bytes. */
  gapBits: int;
  /** A row for each time that its gap has wrapped round to 0. */
  overflows: Words;
  overflowCount: int;
}

function recordOf(table: RankTable, row: int): int {
  return (row / (2 * table.half)) | 0;
}

/** Where the counts of a record start. */
function countsAt(table: RankTable, record: int): int {
  return imul(record, table.recordBytes) + table.half;
}

/** How far `row` is past the middle of its record: negative in the first half. */
function offsetIn(table: RankTable, record: int, row: int): int {
  return row - imul(2 * record + 1, table.half);
}

/** Where the symbol is, and where the gap, of the row at `offset` from a record's `counts`. */
function symbolAt(table: RankTable, counts: int, offset: int): int {
  return counts + offset + (~(offset >> 31) & (2 * table.slotCount));
}

export function gapAt(table: RankTable, counts: int, offset: int): int {
  return counts + 2 * table.slotCount + table.half + ((table.half + offset) << table.gapBits);
}

/** The largest value of a gap. */
export function gapMask(table: RankTable): int {
  return (1 << (8 << table.gapBits)) - 1;
}

export function placeOfSymbol(table: RankTable, row: int): int {
  const record = recordOf(table, row);
  return symbolAt(table, countsAt(table, record), offsetIn(table, record, row));
}

export function placeOfGap(table: RankTable, row: int): int {
  const record = recordOf(table, row);
  return gapAt(table, countsAt(table, record), offsetIn(table, record, row));
}

/** The gap of `row`, but for its overflows. */
export function gapOf(table: RankTable, row: int): int {
  return table.records.getUint16(placeOfGap(table, row), true) & gapMask(table);
}

/** Adds one to the gap of `row`, which is at `at`. */
export function addToGap(table: RankTable, at: int, row: int): void {
  const memory = table.memory;
  const low = memory[at] + 1;
  memory[at] = low;
  if (low < 256) return;
  if (table.gapBits !== 0) memory[at + 1]++;
  if (memory[at + table.gapBits] === 0) table.overflows[table.overflowCount++] = row;
}

/** C[symbol] + the number of `symbol` before `row`: the count at the middle of its record, and the rows in between. */
export function backwardRank(table: RankTable, row: int, symbol: int): int {
  const record = recordOf(table, row);
  const counts = countsAt(table, record);
  const offset = offsetIn(table, record, row);
  const slot = table.slots[symbol];
  const base = table.bases[imul(record >>> table.baseBits, table.slotCount) + slot];
  // −1 before the middle, and 0 from it on.
  const sign = offset >> 31;
  const from = symbolAt(table, counts, offset & sign);
  const between = countEqual(table.records, from, from + (offset ^ sign) - sign, symbol);
  return base + table.records.getUint16(counts + 2 * slot, true) + (between ^ sign) - sign;
}

/** Fills the records `from..to` with the rows in `column`. `totals` counts each byte so far. `common` is from `fewBytesOf`. */
export function fillRecords(
  table: RankTable,
  column: View,
  common: int,
  from: int,
  to: int,
  totals: Words,
): void {
  const records = table.records;
  const bases = table.bases;
  const slotBytes = table.slotBytes;
  const slotCount = table.slotCount;
  const half = table.half;
  for (let record = from, at = 0; record < to; record++, at += 2 * half) {
    const base = imul(record >>> table.baseBits, slotCount);
    if ((record & ((1 << table.baseBits) - 1)) === 0) {
      for (let slot = 0; slot < slotCount; slot++) bases[base + slot] = totals[slotBytes[slot]];
    }
    const counts = countsAt(table, record);
    copyBytes(column, at, records, counts - half, half);
    tallyAnyBytes(column, common, totals, at, at + half);
    for (let slot = 0; slot < slotCount; slot++) {
      records.setUint16(counts + 2 * slot, totals[slotBytes[slot]] - bases[base + slot], true);
    }
    const second = counts + 2 * slotCount;
    copyBytes(column, at + half, records, second, half);
    tallyAnyBytes(column, common, totals, at + half, at + 2 * half);
    // The copy has overrun into the gaps.
    for (let i = 0; i < OVERRUN; i += 4) records.setInt32(second + half + i, 0, true);
  }
}
