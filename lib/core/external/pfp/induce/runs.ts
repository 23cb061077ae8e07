/** Last columns as runs, and how the level below reads one. ../column.ts has the terms. */
import { sizesToStarts, tally } from "../../../arrays/counting.ts";
import { Growing } from "../../../arrays/growing.ts";
import type { Workspace } from "../../../runtime/workspace.ts";

export const NO_RECORD = -1;

/** Takes a run: the samples of its first and its last row, and the record whose own rotation it is, or `NO_RECORD`. */
export type RunSink = (symbol: number, length: number, first: number, last: number, record: number) => void;

/** Joins neighbouring runs that have the same symbol and the same record. */
export class RunJoiner {
  /** How many rows have been added. */
  rows = 0;
  private symbol = -1;
  private record = NO_RECORD;
  private start = 0;
  private first = 0;
  private last = 0;

  constructor(private readonly sink: RunSink) {}

  add(symbol: number, length: number, first: number, last: number, record: number): void {
    if (symbol !== this.symbol || record !== this.record) {
      this.flush();
      this.symbol = symbol;
      this.record = record;
      this.first = first;
    }
    this.last = last;
    this.rows += length;
  }

  /** To be called after the last run. */
  flush(): void {
    if (this.rows > this.start)
      this.sink(this.symbol, this.rows - this.start, this.first, this.last, this.record);
    this.start = this.rows;
  }
}

/** A column in memory. */
export class RunList {
  readonly symbols: Growing<Uint32Array>;
  readonly records: Growing<Int32Array>;
  /** For each run: its length, and its two samples. */
  readonly numbers: Growing<Float64Array>;

  constructor(workspace: Workspace) {
    this.symbols = new Growing(Uint32Array, workspace);
    this.records = new Growing(Int32Array, workspace);
    this.numbers = new Growing(Float64Array, workspace);
  }

  readonly push: RunSink = (symbol, length, first, last, record) => {
    this.symbols.push(symbol);
    this.records.push(record);
    this.numbers.push(length);
    this.numbers.push(first);
    this.numbers.push(last);
  };

  release(): void {
    for (const array of [this.symbols, this.records, this.numbers]) array.release();
  }
}

/** What a step down from one column to the next is handed. */
export interface Descent {
  /** The column above, which the step uses up. */
  upper: RunList;
  /** The rows of the ISA samples, ascending. The step replaces them with their rows below. */
  sampledRows: Float64Array;
  output: RunJoiner;
}

/** A column with the runs of each symbol listed, whose rows are passed down in order. */
export class UpperColumn {
  readonly symbols: Uint32Array;
  readonly records: Int32Array;
  /** From `listStarts[symbol]` on, `lists` has the runs of that symbol, in order. */
  readonly listStarts: Uint32Array;
  readonly lists: Uint32Array;
  /** For each place in `lists` and one more, the rows of the runs before it. */
  readonly rowsBefore: Float64Array;
  private readonly workspace: Workspace;
  private readonly numbers: Float64Array;
  private readonly descent: Descent;
  private readonly lastSymbols: Uint32Array;
  private readonly leads: Float64Array;
  /** The next row to pass down, its run, how many rows of that run are before it, and the next ISA sample. */
  private row = 0;
  private run = 0;
  private passed = 0;
  private sampled = 0;

  /**
   * Each symbol stands for a string of the level below, which ends in `lastSymbols[symbol]`. A record's own rotation
   * down there starts `leads[record]` symbols before its own rotation up here.
   */
  constructor(descent: Descent, lastSymbols: Uint32Array, leads: Float64Array, workspace: Workspace) {
    this.descent = descent;
    this.lastSymbols = lastSymbols;
    this.leads = leads;
    const symbols = descent.upper.symbols.used;
    this.symbols = symbols;
    this.records = descent.upper.records.items;
    this.numbers = descent.upper.numbers.items;
    this.workspace = workspace;
    this.rowsBefore = workspace.allocate(Float64Array, symbols.length + 1);
    this.lists = workspace.allocate(Uint32Array, symbols.length);
    // Each start is kept one place up, and moves there from the start before it as the list fills.
    this.listStarts = workspace.allocate(Uint32Array, lastSymbols.length + 1);
    const next = this.listStarts.subarray(1);
    tally(symbols, next, workspace);
    sizesToStarts(next, workspace);
    for (let run = 0; run < symbols.length; run++) this.lists[next[symbols[run]]++] = run;
    const { lists, rowsBefore } = this;
    for (let at = 0; at < lists.length; at++) rowsBefore[at + 1] = rowsBefore[at] + this.lengthOf(lists[at]);
  }

  /** How many rows end in a symbol. */
  rowsOf(symbol: number): number {
    return this.rowsBefore[this.listStarts[symbol + 1]] - this.rowsBefore[this.listStarts[symbol]];
  }

  lengthOf(run: number): number {
    return this.numbers[3 * run];
  }

  firstOf(run: number): number {
    return this.numbers[3 * run + 1];
  }

  lastOf(run: number): number {
    return this.numbers[3 * run + 2];
  }

  /** How many symbols before the rows of a run its record starts, or -1 if it is no record's own rotation. */
  leadOf(run: number): number {
    const record = this.records[run];
    return record === NO_RECORD ? -1 : this.leads[record];
  }

  /** Passes down the rows that start with a symbol, which stands for `letters`. LF leads there from its runs. */
  passBucket(symbol: number, letters: number): void {
    const { lists, listStarts } = this;
    const count = this.rowsOf(symbol);
    if (count === 0) return;
    const first = this.firstOf(lists[listStarts[symbol]]) - letters;
    const last = this.lastOf(lists[listStarts[symbol + 1] - 1]) - letters;
    this.passRows(count, first, last, NO_RECORD);
  }

  /** Passes down the next `count` rows, given the samples of their ends, and the record whose own rotation they turn out to be. */
  passRows(count: number, first: number, last: number, record: number): void {
    const { sampledRows, output } = this.descent;
    while (this.sampled < sampledRows.length && sampledRows[this.sampled] < this.row + count)
      sampledRows[this.sampled++] += output.rows - this.row;
    this.row += count;
    for (let left = count; left > 0; ) {
      const { run, passed } = this;
      const rest = this.lengthOf(run) - passed;
      const step = Math.min(left, rest);
      output.add(
        this.lastSymbols[this.symbols[run]],
        step,
        passed === 0 ? this.firstOf(run) : first,
        step === rest ? this.lastOf(run) : last,
        this.leadOf(run) === 0 ? this.records[run] : record,
      );
      left -= step;
      this.passed = step === rest ? 0 : passed + step;
      if (step === rest) this.run++;
    }
  }

  release(): void {
    this.workspace.release(this.listStarts, this.lists, this.rowsBefore);
  }
}
