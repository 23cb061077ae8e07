import { KeySorter } from "../../arrays/key-sort.ts";
import { firstAbove } from "../../arrays/search.ts";
import { startOf } from "../../arrays/symbols.ts";
import { NO_RECORD, type RunJoiner } from "../../external/pfp/induce/runs.ts";
import { CELLS } from "../../rank/move-table.ts";
import type { Workspace } from "../../runtime/workspace.ts";
import type { RunIndex } from "../runs/run-index.ts";
import type { SequenceIndex } from "../sequence-index.ts";

/** What `RunWriter.finish` takes, while it is being filled in. */
export interface Tables {
  ends: Float64Array<ArrayBuffer>;
  periods: Float64Array;
  rows: Float64Array;
  isa: Record<"rows" | "positions", Float64Array<ArrayBuffer>>;
}

/** Passes the old rows on in order, and notes where the sampled ones end up. */
export class OldRows {
  private readonly index: RunIndex;
  private readonly symbols: Uint8Array;
  /** For each symbol, the interval of its next run. */
  private readonly intervals: Uint32Array;
  private readonly cuts: Float64Array;
  private readonly tables: Tables;
  private readonly output: RunJoiner;
  /** The cuts by their ranks, and the old ISA samples by their rows. Those of a power's later copies are left out. */
  private readonly cutOrder: KeySorter;
  private readonly sampleOrder: KeySorter;
  private readonly sampleCount: number;
  /** The next row, cut and sample; the next row's run, with its interval and its rows; and the end of the last own rotation. */
  private row = 0;
  private cut = 0;
  private sample = 0;
  private run = -1;
  private interval = 0;
  private runStart = 0;
  private runEnd = 0;
  private ownEnd = 0;
  private written = 0;

  /** Fills in the ends and the periods of the old records. */
  constructor(
    index: SequenceIndex,
    cuts: Float64Array,
    tables: Tables,
    output: RunJoiner,
    workspace: Workspace,
  ) {
    this.index = index.runIndex as RunIndex;
    this.symbols = this.index.stored.symbols;
    this.intervals = this.index.tables.column.firsts.slice();
    this.cuts = cuts;
    this.tables = tables;
    this.output = output;
    this.cutOrder = new KeySorter(cuts.length / 3, workspace);
    for (let cut = 0; cut < cuts.length; cut += 3) this.cutOrder.items[cut / 3] = cut;
    this.cutOrder.sortBy((cut) => cuts[cut]);

    const { positions, rows } = this.index.tables.isa;
    this.sampleOrder = new KeySorter(rows.length, workspace);
    const lengths = index.lengths();
    let count = 0;
    for (let record = 0, start = 0, first = 0; record < lengths.length; start = tables.ends[record++]) {
      const end = start + lengths[record] + Number(!index.circular);
      let next = first;
      // Each copy of a root has the rows of the first.
      while (positions[next] < end && (next === first || rows[next] !== rows[first]))
        this.sampleOrder.items[count++] = next++;
      tables.ends[record] = end;
      tables.periods[record] = Math.min(positions[next], end) - start;
      while (positions[next] < end) next++;
      first = next;
    }
    this.sampleCount = count;
    this.sampleOrder.sortBy((sample) => rows[sample], count);
  }

  passUpTo(end: number): void {
    const { column, positions } = this.index.tables;
    while (this.row < end) {
      if (this.row === this.runEnd) {
        const { cells } = column.psi;
        this.interval = this.intervals[this.symbols[++this.run]];
        this.intervals[this.symbols[this.run]] += CELLS;
        this.runStart = this.row;
        this.runEnd += cells[this.interval + CELLS] - cells[this.interval];
      }
      const { row, interval } = this;
      const to = Math.min(end, this.runEnd);
      this.passSamples(to);
      const first = row === this.runStart ? positions[interval >>> 1] : this.letterAtCut(row, 2);
      const last = to === this.runEnd ? positions[(interval >>> 1) + 1] : this.letterAtCut(to, 1);
      this.output.add(
        this.symbols[this.run],
        to - row,
        first,
        last,
        row < this.ownEnd ? this.output.rows : NO_RECORD,
      );
      this.row = to;
    }
  }

  /** The next rank at which new rows must be placed one by one: the end of the run at hand, a cut, or the row after a sample. */
  nextEvent(): number {
    const cut = this.cutFrom(this.row);
    const { rows } = this.index.tables.isa;
    const sample = this.sample < this.sampleCount ? rows[this.sampleOrder.items[this.sample]] + 1 : Infinity;
    return Math.min(this.runEnd, cut < 0 ? Infinity : this.cuts[cut], sample);
  }

  /** Adds new rows whose ranks are before `nextEvent`. An old row of the run follows, so they need no samples. */
  lengthenRun(rows: number): void {
    this.output.add(this.symbols[this.run], rows, 0, 0, NO_RECORD);
  }

  addSample(row: number, position: number): void {
    this.tables.isa.rows[this.written] = row;
    this.tables.isa.positions[this.written++] = position;
  }

  finish(): Tables["isa"] {
    this.cutOrder.release();
    this.sampleOrder.release();
    const { rows, positions } = this.tables.isa;
    return { rows: rows.subarray(0, this.written), positions: positions.subarray(0, this.written) };
  }

  /** The position of the letter of the old row before or after a rank. Where there is no cut, the run goes on, and it is not needed. */
  private letterAtCut(rank: number, side: 1 | 2): number {
    const cut = this.cutFrom(rank);
    return cut < 0 ? 0 : this.cuts[cut + side] - 1;
  }

  /** The first cut at a rank or later, or −1. The ranks never go down. */
  private cutFrom(rank: number): number {
    const { items } = this.cutOrder;
    while (this.cut < items.length && this.cuts[items[this.cut]] < rank) this.cut++;
    return this.cut < items.length ? items[this.cut] : -1;
  }

  private passSamples(end: number): void {
    const { positions, rows } = this.index.tables.isa;
    const { items } = this.sampleOrder;
    const { tables } = this;
    for (; this.sample < this.sampleCount && rows[items[this.sample]] < end; this.sample++) {
      const position = positions[items[this.sample]];
      const row = rows[items[this.sample]];
      const record = firstAbove(tables.ends, position);
      const start = startOf(tables.ends, record);
      if (position > start) this.addSample(this.output.rows + row - this.row, position - 1);
      else {
        tables.rows[record] = this.output.rows + row - this.row;
        this.ownEnd = row + (tables.ends[record] - start) / tables.periods[record];
      }
    }
  }
}
