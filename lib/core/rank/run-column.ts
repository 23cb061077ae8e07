// The last column as runs.
//
// LF maps the rows of a run to consecutive rows, an *interval* of the first column. The column is kept as the
// inverse of that, ψ: a move table of those intervals, in each of which all rows start with one symbol. The
// images of one symbol's intervals are its runs, in order. So the same table also gives rank.

import { allocate } from "../../memory/allocate.ts";
import { CELLS, Directory, IMAGE, MoveTable, PAYLOAD } from "./move-table.ts";
import type { Rows, RowsType } from "./rows.ts";

export class RunColumn {
  readonly length: number;
  /** An interval's payload is the symbol that its rows start with. */
  readonly psi: MoveTable;
  /** For each symbol and one more, the first interval whose rows start with it. */
  readonly firsts: Uint32Array;
  /** For each symbol, the images of its intervals. */
  private readonly images: Directory[];

  private constructor(cells: Rows, firsts: Uint32Array) {
    this.length = cells[cells.length - CELLS];
    this.psi = new MoveTable(cells);
    this.firsts = firsts;
    this.images = Array.from(
      firsts.subarray(1),
      (end, symbol) => new Directory(cells, firsts[symbol] + IMAGE, end + IMAGE, this.length),
    );
  }

  /**
   * The column whose runs have these symbols, and the lengths that `nextLength` gives in turn. Neighbours may have
   * one symbol. `intervals` receives the interval of each run.
   */
  static of(
    symbols: Uint8Array,
    nextLength: () => number,
    type: RowsType,
    intervals: Uint32Array,
  ): RunColumn {
    const firsts = allocate(Uint32Array, 257);
    for (let run = 0; run < symbols.length; run++) firsts[symbols[run] + 1] += CELLS;
    for (let symbol = 0; symbol < 256; symbol++) firsts[symbol + 1] += firsts[symbol];
    const next = firsts.slice();
    const cells = MoveTable.cellsFor(symbols.length, type);
    for (let run = 0, row = 0; run < symbols.length; run++) {
      const at = next[symbols[run]];
      const length = nextLength();
      next[symbols[run]] += CELLS;
      intervals[run] = at;
      cells[at + IMAGE] = row;
      cells[at + PAYLOAD] = symbols[run];
      cells[at + CELLS] = length;
      row += length;
    }
    for (let at = CELLS; at < cells.length; at += CELLS) cells[at] += cells[at - CELLS];
    return new RunColumn(cells, firsts);
  }

  /** The interval of the last run of `symbol` that starts at `row` or before, or else the one before the symbol's first. */
  runUpTo(symbol: number, row: number): number {
    return this.images[symbol].lastUpTo(row) - IMAGE;
  }

  /** As `Searchable.backwardStep`. */
  backwardStep(ranges: Rows, symbols: Uint16Array, count: number): void {
    const { cells } = this.psi;
    for (let lane = 0; lane < count; lane++) {
      const symbol = symbols[lane];
      const lowest = this.firsts[symbol];
      const from = ranges[2 * lane];
      const to = ranges[2 * lane + 1];
      const last = this.runUpTo(symbol, to);
      if (last < lowest) {
        ranges[2 * lane] = ranges[2 * lane + 1] = 0;
        continue;
      }
      ranges[2 * lane + 1] = rankIn(cells, last, to);
      const first = cells[last + IMAGE] <= from ? last : this.runUpTo(symbol, from);
      ranges[2 * lane] = first < lowest ? cells[lowest] : rankIn(cells, first, from);
    }
  }
}

/** C[c] + rank(c, `row`), where `at` is the interval of the last run of c that starts at `row` or before. */
function rankIn(cells: Rows, at: number, row: number): number {
  return Math.min(cells[at] + (row - cells[at + IMAGE]), cells[at + CELLS]);
}
