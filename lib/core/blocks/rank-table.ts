/**
 * A column of bytes with rank, and a counter for each of its *gaps*: gap r is how many rows of another
 * column belong before row r. There is one more gap than there are rows.
 */
import type { ByteFile } from "../../contract/io.ts";
import { viewOf } from "../arrays/symbols.ts";
import { CHUNK } from "../runtime/chunks.ts";
import { OVERRUN } from "../runtime/portable.ts";
import type { Workspace } from "../runtime/workspace.ts";
import { BASE_BITS, gapMask, type RankTable } from "./rank-table.kernel.ts";

/** The byte values of a table's column and of all that is ranked in it, ascending. */
export type Alphabet = Uint8Array;

/** The `length` bytes of a file from `at`. */
export interface FileRange {
  file: ByteFile;
  at: number;
  length: number;
}

/** How many bytes of a column are read at once. It is a whole number of records. */
export const READ_SIZE = 4 * CHUNK;

/** The byte values whose entries are not 0. */
export function alphabetOf(counts: ArrayLike<number>): Alphabet {
  return Uint8Array.from({ length: 256 }, (_, byte) => byte).filter((byte) => counts[byte] > 0);
}

/** A larger alphabet gets longer records, so that its counts take at most a byte a row. */
function rowBitsFor({ length }: Alphabet): number {
  return length <= 32 ? 7 : length <= 128 ? 8 : 9;
}

function bytesPerRow(alphabet: Alphabet, gapBits: number): number {
  return 1 + 2 ** gapBits + alphabet.length * (2 / 2 ** rowBitsFor(alphabet) + 4 / 2 ** BASE_BITS);
}

/** The most overflows of gaps that add up to `gapTotal`. */
function overflowsFor(gapTotal: number, gapBits: number): number {
  return Math.floor(gapTotal / 2 ** (8 << gapBits));
}

/** The most rows that a table may have within `bytes`, with the buffers that build and merge it. */
export function rowsWithin(bytes: number, alphabet: Alphabet, gapTotal: number): number {
  const rowsWith = (gapBits: number): number =>
    (bytes - 4 * overflowsFor(gapTotal, gapBits) - 3 * READ_SIZE) / bytesPerRow(alphabet, gapBits);
  return Math.floor(Math.max(rowsWith(0), rowsWith(1)));
}

/**
 * The table of `column`, for gaps that will add up to `gapTotal`. It takes 2 to 3 bytes a row, and under
 * 2^31 in all. Its arrays last until `releaseTable`.
 */
export function buildTable(
  column: FileRange,
  alphabet: Alphabet,
  gapTotal: number,
  workspace: Workspace,
): RankTable {
  const rowCount = column.length;
  const slotCount = alphabet.length;
  const rowBits = rowBitsFor(alphabet);
  // Gaps of two bytes take less memory than the overflows of short ones, when those are many.
  const gapBits = 4 * (overflowsFor(gapTotal, 0) - overflowsFor(gapTotal, 1)) > rowCount ? 1 : 0;
  const recordBytes = 2 * slotCount + ((1 + 2 ** gapBits) << rowBits);
  const paddedRows = ((rowCount >>> rowBits) + 1) << rowBits;
  const memory = workspace.allocate(Uint8Array, (paddedRows >>> rowBits) * recordBytes + OVERRUN);
  const table: RankTable = {
    memory,
    records: viewOf(memory),
    bases: workspace.allocate(Uint32Array, ((rowCount >>> BASE_BITS) + 1) * slotCount),
    slots: workspace.allocate(Uint8Array, 256),
    slotBytes: workspace.allocate(Uint8Array, slotCount),
    slotCount,
    rowCount,
    rowBits,
    recordBytes,
    gapBits,
    overflows: workspace.allocate(Uint32Array, overflowsFor(gapTotal, gapBits) + 1),
    overflowCount: 0,
  };
  table.slotBytes.set(alphabet);
  alphabet.forEach((byte, slot) => {
    table.slots[byte] = slot;
  });

  const buffer = workspace.allocate(Uint8Array, Math.min(READ_SIZE, paddedRows));
  const totals = workspace.allocate(Uint32Array, 256);
  for (let first = 0; first < paddedRows; first += READ_SIZE) {
    const length = Math.min(READ_SIZE, rowCount - first);
    column.file.read(buffer.subarray(0, length), column.at + first);
    buffer.fill(0, length);
    workspace.kernels.fillRecords(
      table,
      viewOf(buffer),
      first,
      Math.min(READ_SIZE, paddedRows - first),
      totals,
    );
    workspace.report(first / paddedRows, "merging");
  }
  totals[0] -= paddedRows - rowCount;
  for (let slot = 0, below = 0; slot < slotCount; below += totals[alphabet[slot++]]) {
    for (let base = slot; base < table.bases.length; base += slotCount) table.bases[base] += below;
  }
  workspace.release(buffer, totals);
  return table;
}

export function releaseTable(table: RankTable, workspace: Workspace): void {
  workspace.release(table.memory, table.bases, table.slots, table.slotBytes, table.overflows);
}

/** Where a row of the table will be once the columns are merged. */
export function mergedRow(table: RankTable, row: number, { kernels }: Workspace): number {
  let merged = row;
  // A kernel's sum must stay under 2^31.
  for (let from = 0; from <= row; from += CHUNK / 2) {
    merged += kernels.sumGaps(table, from, Math.min(row + 1, from + CHUNK / 2));
  }
  for (let i = 0; i < table.overflowCount; i++) if (table.overflows[i] <= row) merged += gapMask(table) + 1;
  return merged;
}
