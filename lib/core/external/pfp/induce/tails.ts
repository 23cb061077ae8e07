/** From the column of a level's phrases to that of its symbols, one tail after another. */
import { type Bits, bitAt, createBits, setBit } from "../../../arrays/bits.ts";
import { KeySorter } from "../../../arrays/key-sort.ts";
import { startOf } from "../../../arrays/symbols.ts";
import { inChunks } from "../../../runtime/chunks.ts";
import type { Workspace } from "../../../runtime/workspace.ts";
import { WINDOW_BYTES } from "../parse/phrases.kernel.ts";
import { sortByEndings } from "./endings.ts";
import { type Descent, NO_RECORD, type RunWriter, UpperColumn } from "./runs.ts";
import type { SortedLevel } from "./sort-level.ts";
import { sortRange } from "./sorting.ts";

const BATCH_ROWS = 256;

/** Allocates all that it needs before it writes. A tail's *depth* is how many symbols of its phrase's body it has. */
export class TailWriter {
  private readonly sorted: SortedLevel;
  private readonly output: RunWriter;
  private readonly workspace: Workspace;
  /** The column above, with slots for symbols. */
  private readonly column: UpperColumn;
  private readonly slots: Uint32Array;
  /** For each slot: as in `Endings`; where its body ends; and 1 if a record starts in it. */
  private readonly shared: Uint32Array;
  private readonly bodyEnds: Uint32Array;
  private readonly hasStart: Uint8Array;
  /** The positions of the dictionary at which a record starts. */
  private readonly isStart: Bits;
  private readonly sorter: KeySorter;
  private readonly arrays: ArrayBufferView[];

  /** The symbols of `descent.upper` are the ranks of the phrases. */
  constructor(sorted: SortedLevel, descent: Descent, workspace: Workspace) {
    const { level, symbols, ends, phrases } = sorted;
    this.sorted = sorted;
    this.output = descent.output;
    this.workspace = workspace;
    const { entries, shared } = sortByEndings(level, workspace);
    this.shared = shared;
    this.slots = workspace.allocate(Uint32Array, ends.length);
    this.bodyEnds = workspace.allocate(Uint32Array, ends.length);
    const lastSymbols = entries;
    for (let slot = 0; slot < ends.length; slot++) {
      const entry = entries[slot];
      this.slots[entry] = slot;
      this.bodyEnds[slot] = ends[entry] - (level.isRoot.items[entry] ? 0 : WINDOW_BYTES / level.stride);
      lastSymbols[slot] = symbols[this.bodyEnds[slot] - 1];
    }
    const upper = descent.upper.symbols.used;
    for (let run = 0; run < upper.length; run++) upper[run] = this.slots[phrases[upper[run]]];
    const column = new UpperColumn(descent, lastSymbols, level.leads.items, workspace);
    this.column = column;

    this.hasStart = workspace.allocate(Uint8Array, ends.length);
    this.isStart = createBits(symbols.length, workspace);
    for (let run = 0; run < upper.length; run++) {
      if (column.leadOf(run) <= 0) continue;
      this.hasStart[upper[run]] = 1;
      setBit(this.isStart, this.bodyEnds[upper[run]] - column.leadOf(run));
    }
    this.sorter = new KeySorter(this.mostRunsOfTail(), workspace);
    const { listStarts, lists, counts } = column;
    this.arrays = [
      entries,
      shared,
      this.slots,
      this.bodyEnds,
      this.hasStart,
      this.isStart,
      listStarts,
      lists,
      counts,
    ];
  }

  /** Writes all rows, and frees what it has allocated. */
  write(): void {
    const { order, symbols, ends, entryAt, level } = this.sorted;
    const { slots, bodyEnds, shared, column } = this;
    const entries = new Uint32Array(BATCH_ROWS);
    const before = new Uint32Array(BATCH_ROWS);
    const writeBatch = (from: number, count: number): void => {
      // These loads overlap, where the loop below would wait for each.
      for (let i = 0; i < count; i++) entries[i] = entryAt(order[from + i]);
      for (let i = 0; i < count; i++) before[i] = symbols[Math.max(0, order[from + i] - 1)];
      for (let i = 0; i < count; i++) {
        const position = order[from + i];
        const slot = slots[entries[i]];
        const depth = bodyEnds[slot] - position;
        // The first of the slots that share a tail writes it for all.
        if (depth <= shared[slot]) continue;
        if (position === startOf(ends, entries[i])) column.passBucket(slot, level.letters.items[entries[i]]);
        else this.writeTail(slot, depth, before[i]);
      }
    };
    const writeChunk = (from: number, to: number): void => {
      for (let row = from; row < to; row += BATCH_ROWS) writeBatch(row, Math.min(BATCH_ROWS, to - row));
    };
    inChunks(order.length, writeChunk, this.workspace.report, "writing");
    this.sorter.release();
    this.workspace.release(...this.arrays);
  }

  /** The rows of a tail are in the order of the rows above that end in its phrases. That matters only if they differ. */
  private writeTail(from: number, depth: number, symbol: number): void {
    const { column, shared, bodyEnds, hasStart, isStart } = this;
    const { lists, listStarts, counts } = column;
    const { level } = this.sorted;
    const end = bodyEnds[from] * level.stride;
    const letters = level.lettersIn(level.phrases.view, end - depth * level.stride, end);
    let isMixed = false;
    let rows = 0;
    let firstRun = lists.length;
    let lastRun = 0;
    let to = from;
    do {
      isMixed ||=
        (to > from && shared[to] === depth) ||
        (hasStart[to] === 1 && bitAt(isStart, bodyEnds[to] - depth) === 1);
      rows += counts[to];
      firstRun = Math.min(firstRun, lists[listStarts[to]]);
      lastRun = Math.max(lastRun, lists[listStarts[++to] - 1]);
    } while (shared[to] >= depth);
    if (isMixed) this.mergeRuns(from, to, depth, letters);
    else
      this.output.add(
        symbol,
        rows,
        column.firstOf(firstRun) - letters,
        column.lastOf(lastRun) - letters,
        NO_RECORD,
      );
  }

  private mergeRuns(from: number, to: number, depth: number, letters: number): void {
    const { column, output, shared, bodyEnds } = this;
    const { lists, listStarts } = column;
    const { keys, items } = this.sorter;
    let count = 0;
    for (let slot = from, symbol = 0; slot < to; slot++) {
      if (shared[slot] <= depth) symbol = this.sorted.symbols[bodyEnds[slot] - depth - 1];
      for (let at = listStarts[slot]; at < listStarts[slot + 1]; at++) {
        keys[count] = lists[at];
        items[count++] = symbol;
      }
    }
    sortRange(this.sorter, 0, count);
    for (let i = 0; i < count; i++) {
      const run = keys[i];
      const record = column.leadOf(run) === depth ? column.records[run] : NO_RECORD;
      output.add(
        items[i],
        column.lengthOf(run),
        column.firstOf(run) - letters,
        column.lastOf(run) - letters,
        record,
      );
    }
  }

  private mostRunsOfTail(): number {
    const { shared, column } = this;
    let most = 0;
    for (let from = 0, to = 1; to < shared.length; to++) {
      if (shared[to] > 0) continue;
      most = Math.max(most, column.listStarts[to] - column.listStarts[from]);
      from = to;
    }
    return most;
  }
}
