// Adds a few records to a run-length index: their rotations are sorted by themselves, ranked among the old rows, and
// interleaved with the old runs. The time follows the new letters and the old runs.

import type { Packed } from "../../../contract/lists.ts";
import { allocate, release } from "../../../memory/allocate.ts";
import { bitAt, createBits, setBit } from "../../arrays/bits.ts";
import { KeySorter } from "../../arrays/key-sort.ts";
import { firstAbove } from "../../arrays/search.ts";
import { startOf } from "../../arrays/symbols.ts";
import { NO_RECORD, RunJoiner } from "../../external/pfp/induce/runs.ts";
import { sortItems } from "../../external/pfp/induce/sorting.ts";
import { findRoots } from "../../lyndon/roots.ts";
import { CELLS } from "../../rank/move-table.ts";
import type { Rows } from "../../rank/rows.ts";
import { inChunks } from "../../runtime/chunks.ts";
import type { Workspace } from "../../runtime/workspace.ts";
import { conjugateArray } from "../../transforms/ebwt.ts";
import { terminate } from "../build/records.ts";
import { type RunSections, RunWriter } from "../runs/run-file.ts";
import type { RunIndex } from "../runs/run-index.ts";
import type { SequenceIndex } from "../sequence-index.ts";
import { firstIntervals, rankRecords } from "./ranks.ts";

// The shares of the time after which the new rotations are sorted, ranked and interleaved.
const SORTED = 0.3;
const RANKED = 0.7;
const MERGED = 0.9;
const BATCH_ROWS = 1024;

/** What `RunWriter.finish` takes, while it is being filled in. */
interface Tables {
  ends: Float64Array;
  periods: Float64Array;
  rows: Float64Array;
  isa: { rows: Float64Array; positions: Float64Array };
}

/**
 * The column of an index that is held as runs, with `sequences` after its records. Linear ones must not hold the byte 0.
 * It gives nothing if they are too unlike the old ones, or too periodic. ISA samples are `spacing` apart.
 */
export function mergeIntoRuns(
  index: SequenceIndex,
  sequences: Packed,
  spacing: number,
  workspace: Workspace,
): RunSections | undefined {
  const old = index.runIndex as RunIndex;
  const added = index.circular ? sequences : (terminate(sequences, workspace.stage(0, 0), 0) as Packed);
  const { bytes, ends } = added;
  const { periods } = findRoots(added, workspace.stage(0, 0));
  const order = conjugateArray(added, workspace.stage(0, SORTED));
  const isOwn = createBits(bytes.length);
  const isSampled = createBits(bytes.length);
  let samples = old.tables.isa.rows.length;
  for (let record = 0; record < ends.length; record++) {
    const start = startOf(ends, record);
    for (let at = start; at < ends[record]; at += periods[record]) setBit(isOwn, at);
    for (let at = start + spacing; at < start + periods[record]; at += spacing, samples++)
      setBit(isSampled, at);
  }

  const [symbols] = old.sections() as Uint8Array[];
  const firsts = firstIntervals(symbols);
  const ranked = rankRecords(old, firsts, added, isOwn, workspace.stage(SORTED, RANKED));
  const oldCount = index.recordCount;
  const floats = (length: number): Float64Array => allocate(Float64Array, length);
  const count = oldCount + ends.length;
  const tables = {
    ends: floats(count),
    periods: floats(count),
    rows: floats(count),
    isa: { rows: floats(samples), positions: floats(samples) },
  };
  const writer = new RunWriter();
  if (ranked) {
    const output = new RunJoiner((symbol, length, first, last) => writer.add(symbol, length, first, last));
    const oldRows = new OldRows(index, symbols, firsts, ranked.cuts.used, tables, output, workspace);
    for (let record = 0; record < ends.length; record++) {
      tables.ends[oldCount + record] = old.length + ends[record];
      tables.periods[oldCount + record] = periods[record];
    }
    const addRow = (position: number, letter: number): void => {
      let at = old.length + position - 1;
      let symbol = letter;
      const hasOwnRun = bitAt(isOwn, position) === 1;
      if (hasOwnRun) {
        const record = firstAbove(ends, position);
        if (position === startOf(ends, record)) tables.rows[oldCount + record] = output.rows;
        at += periods[record];
        symbol = bytes[at - old.length];
      } else if (bitAt(isSampled, position)) oldRows.addSample(output.rows, at);
      output.add(symbol, 1, at, at, hasOwnRun ? output.rows : NO_RECORD);
    };
    interleave(order, bytes, ranked.ranks, oldRows, addRow, workspace.stage(RANKED, MERGED));
    oldRows.passUpTo(old.length);
    output.flush();
    tables.isa = oldRows.finish();
    ranked.cuts.release();
    workspace.release(ranked.ranks);
  }
  workspace.release(order);
  release(isOwn, isSampled, ...(index.circular ? [] : [bytes]));
  return ranked && writer.finish(tables);
}

function interleave(
  order: Uint32Array,
  bytes: Uint8Array,
  ranks: Rows,
  oldRows: OldRows,
  addRow: (position: number, letter: number) => void,
  { report }: Workspace,
): void {
  const batchRanks = new Float64Array(BATCH_ROWS);
  const letters = new Uint8Array(BATCH_ROWS);
  const addBatch = (rows: Uint32Array): void => {
    // These loads overlap, where the loop below would wait for each.
    for (let i = 0; i < rows.length; i++) {
      batchRanks[i] = ranks[rows[i]] - 1;
      letters[i] = bytes[Math.max(0, rows[i] - 1)];
    }
    for (let i = 0; i < rows.length; i++) {
      oldRows.passUpTo(batchRanks[i]);
      addRow(rows[i], letters[i]);
    }
  };
  const addChunk = (from: number, to: number): void => {
    for (let row = from; row < to; row += BATCH_ROWS)
      addBatch(order.subarray(row, Math.min(to, row + BATCH_ROWS)));
  };
  inChunks(order.length, addChunk, report, "merging");
}

/** Passes the old rows on in order, and notes where the sampled ones end up. */
class OldRows {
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
    symbols: Uint8Array,
    firsts: Uint32Array,
    cuts: Float64Array,
    tables: Tables,
    output: RunJoiner,
    workspace: Workspace,
  ) {
    this.index = index.runIndex as RunIndex;
    this.symbols = symbols;
    this.intervals = firsts.slice();
    this.cuts = cuts;
    this.tables = tables;
    this.output = output;
    this.cutOrder = new KeySorter(cuts.length / 3, workspace);
    this.cutOrder.items.forEach((_, cut, items) => {
      items[cut] = 3 * cut;
    });
    sortItems(this.cutOrder, cuts.length / 3, (cut) => cuts[cut]);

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
    sortItems(this.sampleOrder, count, (sample) => rows[sample]);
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
    const { cuts } = this;
    const { items } = this.cutOrder;
    while (this.cut < items.length && cuts[items[this.cut]] < rank) this.cut++;
    return this.cut < items.length ? cuts[items[this.cut] + side] - 1 : 0;
  }

  private passSamples(end: number): void {
    const { positions, rows } = this.index.tables.isa;
    const { items } = this.sampleOrder;
    const { tables } = this;
    for (; this.sample < this.sampleCount && rows[items[this.sample]] < end; this.sample++) {
      const position = positions[items[this.sample]];
      const row = rows[items[this.sample]];
      const record = firstAbove(tables.ends, position);
      const start = record === 0 ? 0 : tables.ends[record - 1];
      if (position > start) this.addSample(this.output.rows + row - this.row, position - 1);
      else {
        tables.rows[record] = this.output.rows + row - this.row;
        this.ownEnd = row + (tables.ends[record] - start) / tables.periods[record];
      }
    }
  }
}
