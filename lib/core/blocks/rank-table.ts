/**
 * A column of bytes with rank, and a counter for each of its *gaps*: gap r is how many rows of another
 * column belong before row r. There is one more gap than there are rows.
 */
import type { ByteFile } from "../../contract/io.ts";
import { fewBytesOf } from "../arrays/counting.ts";
import { viewOf } from "../arrays/symbols.ts";
import { CHUNK } from "../runtime/chunks.ts";
import { LINE_BYTES } from "../runtime/portable.ts";
import type { Workspace } from "../runtime/workspace.ts";
import type { RankTable } from "./rank-table.kernel.ts";

/** The byte values of a table's column and of all that is ranked in it, ascending. */
export type Alphabet = Uint8Array;

/** The `length` bytes of a file from `at`. */
export interface FileRange {
  file: ByteFile;
  at: number;
  length: number;
}

/** How many bytes of a column are read at once. */
export const READ_SIZE = 4 * CHUNK;

/** The byte values whose entries are not 0. */
export function alphabetOf(counts: ArrayLike<number>): Alphabet {
  return Uint8Array.from({ length: 256 }, (_, byte) => byte).filter((byte) => counts[byte] > 0);
}

/** The fewest lines of which the counts take a third: one line for up to 10 symbols. */
function layoutOf(
  { length }: Alphabet,
  gapBits: number,
): Pick<RankTable, "half" | "recordBytes" | "baseBits"> {
  const recordBytes = LINE_BYTES * Math.max(1, Math.ceil((6 * length) / LINE_BYTES));
  const half = Math.floor((recordBytes - 2 * length) / (2 + 2 * 2 ** gapBits));
  return { half, recordBytes, baseBits: Math.floor(Math.log2(2 ** 16 / (2 * half))) };
}

function bytesPerRow(alphabet: Alphabet, gapBits: number): number {
  const { half, recordBytes, baseBits } = layoutOf(alphabet, gapBits);
  return (recordBytes + (4 * alphabet.length) / 2 ** baseBits) / (2 * half);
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
  const bytesWith = (gapBits: number): number =>
    rowCount * bytesPerRow(alphabet, gapBits) + 4 * overflowsFor(gapTotal, gapBits);
  // Gaps of two bytes take less memory than the overflows of short ones, when those are many.
  const gapBits = bytesWith(1) < bytesWith(0) ? 1 : 0;
  const layout = layoutOf(alphabet, gapBits);
  const recordRows = 2 * layout.half;
  const recordCount = Math.floor(rowCount / recordRows) + 1;
  const memory = workspace.allocate(Uint8Array, recordCount * layout.recordBytes + LINE_BYTES);
  const table: RankTable = {
    memory,
    records: viewOf(memory),
    bases: workspace.allocate(Uint32Array, ((recordCount >>> layout.baseBits) + 1) * slotCount),
    slots: workspace.allocate(Uint8Array, 256),
    slotBytes: workspace.allocate(Uint8Array, slotCount),
    slotCount,
    rowCount,
    ...layout,
    gapBits,
    overflows: workspace.allocate(Uint32Array, overflowsFor(gapTotal, gapBits) + 1),
    overflowCount: 0,
  };
  table.slotBytes.set(alphabet);
  alphabet.forEach((byte, slot) => {
    table.slots[byte] = slot;
  });

  const recordsPerRead = Math.min(recordCount, Math.floor(READ_SIZE / recordRows));
  const readSize = recordsPerRead * recordRows;
  const buffer = workspace.allocate(Uint8Array, readSize + LINE_BYTES);
  const totals = workspace.allocate(Uint32Array, 256);
  for (let from = 0, common = 0; from < recordCount; from += recordsPerRead) {
    const rows = buffer.subarray(0, Math.min(readSize, rowCount - from * recordRows));
    column.file.read(rows, column.at + from * recordRows);
    buffer.fill(0, rows.length);
    if (from === 0) common = fewBytesOf(rows, workspace);
    const to = Math.min(recordCount, from + recordsPerRead);
    workspace.kernels.fillRecords(table, viewOf(buffer), common, from, to, totals);
    workspace.report(from / recordCount, "merging");
  }
  // The last record is padded with zeros.
  totals[0] -= recordCount * recordRows - rowCount;
  for (let slot = 0, below = 0; slot < slotCount; below += totals[alphabet[slot++]]) {
    for (let base = slot; base < table.bases.length; base += slotCount) table.bases[base] += below;
  }
  workspace.release(buffer, totals);
  return table;
}

export function releaseTable(table: RankTable, workspace: Workspace): void {
  workspace.release(table.memory, table.bases, table.slots, table.slotBytes, table.overflows);
}
