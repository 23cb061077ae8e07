// The tables of an open run-length index. They are made from its sections, and all that can be checked in a time
// that follows the runs is checked on the way. So ψ and φ⁻¹ are permutations, whatever the file holds.

import { allocate, release } from "../../../memory/allocate.ts";
import { CELLS, IMAGE, MoveTable, PAYLOAD } from "../../rank/move-table.ts";
import type { Rows, RowsType } from "../../rank/rows.ts";
import { RunColumn } from "../../rank/run-column.ts";
import { countRuns } from "../../transforms/runs.ts";
import type { RecordTable } from "../common/record-table.ts";
import { NO_TERMINATOR } from "../common/searchable.ts";
import { damaged } from "../file/index-file.ts";
import { VarintReader } from "../file/varints.ts";
import { MAX_RUNS, type RunSections } from "./run-file.ts";

export interface RunTables {
  readonly column: RunColumn;
  /** For interval i of the column, the positions of its first and of its last row are at 2i and 2i + 1. */
  readonly positions: Rows;
  /**
   * φ⁻¹: from the position of a row to that of the next row. Each of its intervals ends at the position of the last
   * row of one of the column's, which is its payload.
   */
  readonly nextPositions: MoveTable;
  /** The length of the longest of those intervals. */
  readonly longestGap: number;
  /** The positions from which decoding can start, each record's start among them, and then the length; and their rows. */
  readonly isa: { readonly positions: Rows; readonly rows: Rows };
}

export function tablesOf(sections: RunSections, records: RecordTable<Rows>, type: RowsType): RunTables {
  const { ends, terminator } = records;
  const count = sections.symbols.length;
  if (count > MAX_RUNS || countRuns(sections.symbols) !== records.runs)
    throw damaged("its runs do not add up");
  const intervals = allocate(Uint32Array, count);
  const positions = allocate(type, 2 * count);
  const column = readRuns(sections, ends.at(-1) ?? 0, type, intervals, positions);
  const { cells, longestGap } = readLasts(sections.lasts, column, type, intervals, positions);
  release(intervals);
  const nextPositions = new MoveTable(cells);
  checkRecords(nextPositions, column, ends, terminator);
  return { column, positions, nextPositions, longestGap, isa: readIsa(sections.isa, ends, type) };
}

/** Fills `intervals` with the interval of each run, and `positions` with the first position of each interval. */
function readRuns(
  { symbols, runs }: RunSections,
  length: number,
  type: RowsType,
  intervals: Uint32Array,
  positions: Rows,
): RunColumn {
  const reader = new VarintReader(runs);
  const firsts = allocate(type, symbols.length);
  let run = 0;
  let left = length;
  const nextLength = (): number => {
    const rows = reader.next();
    const first = reader.next();
    left -= rows;
    if (rows === 0 || left < 0 || first >= length) throw damaged("a run is out of place");
    if (run === symbols.length - 1 && left > 0) throw damaged("its runs do not add up");
    firsts[run++] = first;
    return rows;
  };
  const column = RunColumn.of(symbols, nextLength, type, intervals);
  if (left > 0 || !reader.isAtEnd) throw damaged("its runs do not add up");
  for (let at = 0; at < firsts.length; at++) positions[intervals[at] >>> 1] = firsts[at];
  release(firsts);
  return column;
}

/** The cells of φ⁻¹. Fills in the last positions. */
function readLasts(
  lasts: Uint8Array,
  { length }: RunColumn,
  type: RowsType,
  intervals: Uint32Array,
  positions: Rows,
): { cells: Rows; longestGap: number } {
  const count = intervals.length;
  const reader = new VarintReader(lasts);
  const cells = MoveTable.cellsFor(count, type);
  for (let at = 0; at < CELLS * count; at += CELLS) {
    const end = cells[at] + reader.next();
    const run = reader.next();
    if (end === cells[at] || end > length || run >= count) throw damaged("a sample is out of place");
    cells[at + CELLS] = end;
    cells[at + PAYLOAD] = run;
  }
  if (cells[CELLS * count] !== length || !reader.isAtEnd) throw damaged("its samples do not add up");

  // The images cover each position once just if the ends of all are the starts of all, and the column's end.
  let balance = scramble(length) - scramble(0);
  let longestGap = 0;
  for (let at = 0; at < CELLS * count; at += CELLS) cells[at + PAYLOAD] = intervals[cells[at + PAYLOAD]];
  for (let at = 0; at < CELLS * count; at += CELLS) {
    const pair = cells[at + PAYLOAD] >>> 1;
    const gap = cells[at + CELLS] - cells[at];
    const imageEnd = positions[pair + 2 < positions.length ? pair + 2 : 0] + 1;
    if (imageEnd < gap) throw damaged("a sample is out of place");
    positions[pair + 1] = cells[at + CELLS] - 1;
    cells[at + IMAGE] = imageEnd - gap;
    balance = (balance + scramble(imageEnd - gap) - scramble(imageEnd)) | 0;
    longestGap = Math.max(longestGap, gap);
  }
  if (balance !== 0) throw damaged("its samples do not add up");
  return { cells, longestGap };
}

function scramble(position: number): number {
  const mixed = Math.imul(position, 0x2c1b3c6d);
  return Math.imul(mixed ^ (mixed >>> 15), 0x297a2d39) >> 2;
}

/** Checks that each record ends in an interval of one row, which starts with the terminator if there is one. */
function checkRecords({ cells, starts }: MoveTable, column: RunColumn, ends: Rows, terminator: number): void {
  const psi = column.psi.cells;
  const isLinear = terminator !== NO_TERMINATOR;
  const fits = (end: number, record: number): boolean => {
    if (end === (ends[record - 1] ?? 0)) return !isLinear;
    const at = starts.lastUpTo(end - 1);
    const own = cells[at + PAYLOAD];
    const isAlone = cells[at + CELLS] === end && psi[own + CELLS] - psi[own] === 1;
    return isAlone && (!isLinear || psi[own + PAYLOAD] === terminator);
  };
  let terminators = 0;
  for (let at = 0; at < psi.length - CELLS; at += CELLS) {
    if (psi[at + PAYLOAD] === terminator) terminators += psi[at + CELLS] - psi[at];
  }
  if (isLinear && terminators !== ends.length) throw damaged("its settings do not fit its records");
  if (!ends.every(fits)) throw damaged("a record is out of place");
}

/** Whether a sample has the right row shows only when it is used. */
function readIsa(bytes: Uint8Array, ends: Rows, type: RowsType): RunTables["isa"] {
  const length = ends.at(-1) ?? 0;
  const reader = new VarintReader(bytes);
  const count = reader.count() >>> 1;
  const [positions, rows] = [allocate(type, count + 1), allocate(type, count)];
  for (let at = 0, record = 0, start = 0, position = -1; at <= count; at++) {
    const next = at < count ? position + reader.next() : length;
    const row = at < count ? reader.next() : -1;
    // `start` is that of the first record whose sample is still to come.
    if (next <= position || next > start || row >= length) throw damaged("a sample is out of place");
    while (start === next && record < ends.length) start = ends[record++];
    positions[at] = position = next;
    if (at < count) rows[at] = row;
  }
  if (!reader.isAtEnd) throw damaged("its samples do not add up");
  return { positions, rows };
}
