// An index whose size follows the runs of its column: the r-index of Gagie, Navarro and Prezza ("Fully functional
// suffix trees and optimal text searching in BWT-runs bounded space", JACM 2020), on an eBWT.
//
// It knows the positions of the first and last row of each interval of the column (run-column.ts). Three facts
// make that enough:
// 1. Equal rotations are in the order of their cycles, which ψ keeps. So two rows that are neighbours within an
//    interval are neighbours after ψ too, and φ⁻¹ is a shift between two last positions.
// 2. The last position of each cycle is an interval by itself, so no such shift passes the end of a cycle.
// 3. From the first row that starts with a pattern, fewer steps of ψ than the pattern has letters lead to the first
//    row of an interval. That is the toehold lemma read forwards, so a search need not carry a toehold along.

import { release } from "../../../memory/allocate.ts";
import { firstAbove } from "../../arrays/search.ts";
import { CELLS, IMAGE } from "../../rank/move-table.ts";
import type { Rows, RowsType } from "../../rank/rows.ts";
import type { Section } from "../../rank/sections.ts";
import type { RecordTable } from "../common/record-table.ts";
import type { Passage, Searchable } from "../common/searchable.ts";
import type { Steps } from "../common/steps.ts";
import { damaged } from "../file/index-file.ts";
import { listRunSections, type RunSections } from "./run-file.ts";
import { type RunTables, tablesOf } from "./run-tables.ts";
import { UNKNOWN, Walks } from "./walks.ts";

export class RunIndex implements Searchable {
  readonly length: number;
  readonly Rows: RowsType;
  readonly tables: RunTables;
  readonly stored: RunSections;
  /** The row at which the last ranges ended, and the position of the row before. A long range comes in parts. */
  private resume = { row: -1, before: 0 };

  constructor(sections: RunSections, records: RecordTable<Rows>, type: RowsType) {
    this.stored = sections;
    this.Rows = type;
    this.tables = tablesOf(sections, records, type);
    this.length = this.tables.column.length;
  }

  backwardStep(ranges: Rows, symbols: Uint16Array, count: number): void {
    this.tables.column.backwardStep(ranges, symbols, count);
  }

  /** Writes the positions of the rows of the ranges end to end. Each interval that a range meets is one walk of φ⁻¹. */
  *locateRanges(ranges: Rows, found: Rows): Steps<void> {
    const { column, positions, nextPositions } = this.tables;
    const { cells, starts } = column.psi;
    const walks = new Walks(nextPositions, this.Rows, found);
    let target = 0;
    for (let range = 0; range < ranges.length; range += 2) {
      const to = ranges[range + 1];
      for (let row = ranges[range], at = starts.lastUpTo(row); row < to; at += CELLS) {
        const position = row === cells[at] ? positions[at >>> 1] : yield* this.positionOf(row, at, walks);
        const rows = Math.min(to, cells[at + CELLS]) - row;
        const arrival =
          row + rows < cells[at + CELLS] ? UNKNOWN : (positions[(at >>> 1) + 2] ?? positions[0]);
        if (rows === 1) found[target] = position;
        else walks.add(position, target, target, target + rows, arrival);
        row += rows;
        target += rows;
        if (walks.isDue()) yield* walks.makeRoom();
      }
    }
    yield* walks.finish();
    const [from, row] = ranges.subarray(-2);
    if (from < row) this.resume = { row, before: found[target - 1] };
  }

  /** Writes the symbols of the passages into `bytes`, by a walk of ψ from each ISA sample. */
  *decode(passages: Passage[], bytes: Uint8Array): Steps<void> {
    const { positions, rows } = this.tables.isa;
    const walks = new Walks(this.tables.column.psi, this.Rows, bytes);
    for (const { start, end, target, boundary } of passages) {
      for (let at = firstAbove(positions, start) - 1; start < end && positions[at] < end; at++) {
        const next = positions[at + 1];
        const from = target + positions[at] - start;
        const arrival = next <= end && next < boundary.position ? rows[at + 1] : UNKNOWN;
        walks.add(rows[at], from, Math.max(from, target), target + Math.min(end, next) - start, arrival);
        if (walks.isDue()) yield* walks.makeRoom();
      }
    }
    yield* walks.finish();
  }

  sections(): Section[] {
    return listRunSections(this.stored);
  }

  /** Frees the tables, which are no part of the sections. */
  release(): void {
    const { column, positions, nextPositions, isa } = this.tables;
    release(column.psi.cells, nextPositions.cells, positions, isa.positions, isa.rows);
  }

  /** Follows ψ from `first`, which lies in `interval`, to a row whose position is known. */
  private *positionOf(first: number, interval: number, walks: Walks): Steps<number> {
    const { column, positions, nextPositions, longestGap } = this.tables;
    const { cells } = column.psi;
    if (first === this.resume.row) return nextPositions.imageOf(this.resume.before);
    for (let steps = 0, row = first, at = interval; steps < longestGap; steps++) {
      const isLast = row === cells[at + CELLS] - 1;
      if (isLast || row === cells[at]) {
        const position = positions[(at >>> 1) + Number(isLast)] - steps;
        if (position >= 0) return position;
        break;
      }
      row += cells[at + IMAGE] - cells[at];
      at = column.psi.intervalAfter(at, row);
      if (walks.isDue()) yield* walks.makeRoom();
    }
    throw damaged("a sample is missing");
  }
}
