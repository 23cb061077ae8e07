/** From the column of a level's phrases to that of its symbols, one tail after another. */
import { type Bits, bitAt, createBits, setBit } from "../../../arrays/bits.ts";
import { startOf } from "../../../arrays/symbols.ts";
import { inChunks } from "../../../runtime/chunks.ts";
import type { Workspace } from "../../../runtime/workspace.ts";
import { WINDOW_BYTES } from "../parse/phrases.kernel.ts";
import { sortByEndings } from "./endings.ts";
import { RunMerger } from "./merge.ts";
import { type Descent, NO_RECORD, type RunJoiner, UpperColumn } from "./runs.ts";
import type { SortedLevel } from "./sort-level.ts";

const BATCH_ROWS = 256;

// The facts of a slot lie together, since tails come in no order of slots.
/** Where its body starts and ends in the dictionary, and how much of it the slots before and after share. */
const START = 0;
const END = 1;
const SHARED = 2;
const SHARED_BY_NEXT = 3;
/** 1 if a record starts within its body. */
const HAS_START = 4;
const FIRST_RUN = 5;
const LAST_RUN = 6;
const WORDS = 8;
/** How many rows above end in it, and the samples of the first and the last. */
const ROWS = 0;
const FIRST = 1;
const LAST = 2;
const NUMBERS = 3;

/** Allocates all that it needs before it writes. A tail's *depth* is how many symbols of its phrase's body it has. */
export class TailWriter {
  private readonly sorted: SortedLevel;
  private readonly output: RunJoiner;
  private readonly workspace: Workspace;
  /** The column above, with slots for symbols. */
  private readonly column: UpperColumn;
  private readonly merger: RunMerger;
  private readonly slots: Uint32Array;
  private readonly lastSymbols: Uint32Array;
  private readonly words: Uint32Array;
  private readonly numbers: Float64Array;
  /** The positions of the dictionary at which a record starts. */
  private readonly isStart: Bits;
  /** For each row of a batch: its slot, and the symbol before it. */
  private readonly batchSlots = new Uint32Array(BATCH_ROWS);
  private readonly batchSymbols = new Uint32Array(BATCH_ROWS);
  private readonly batchPositions = new Uint32Array(BATCH_ROWS);

  /** The symbols of `descent.upper` are the ranks of the phrases. */
  constructor(sorted: SortedLevel, descent: Descent, workspace: Workspace) {
    const { level, symbols, ends, phrases } = sorted;
    this.sorted = sorted;
    this.output = descent.output;
    this.workspace = workspace;
    const { entries, shared } = sortByEndings(level, workspace);
    const slots = workspace.allocate(Uint32Array, ends.length);
    const words = workspace.allocate(Uint32Array, WORDS * ends.length);
    const numbers = workspace.allocate(Float64Array, NUMBERS * ends.length);
    this.slots = slots;
    this.words = words;
    this.numbers = numbers;
    this.lastSymbols = entries;
    for (let slot = 0; slot < ends.length; slot++) {
      const entry = entries[slot];
      const end = ends[entry] - (level.isRoot.items[entry] ? 0 : WINDOW_BYTES / level.stride);
      slots[entry] = slot;
      words[WORDS * slot + START] = startOf(ends, entry);
      words[WORDS * slot + END] = end;
      words[WORDS * slot + SHARED] = shared[slot];
      words[WORDS * slot + SHARED_BY_NEXT] = shared[slot + 1];
      this.lastSymbols[slot] = symbols[end - 1];
    }
    workspace.release(shared);
    const upper = descent.upper.symbols.used;
    for (let run = 0; run < upper.length; run++) upper[run] = slots[phrases[upper[run]]];
    this.column = new UpperColumn(descent, this.lastSymbols, level.leads.items, workspace);
    this.isStart = createBits(symbols.length, workspace);
    this.merger = new RunMerger(this.describeRuns(), this.column, this.output, workspace);
  }

  /** Writes all rows, and frees what it has allocated. */
  write(): void {
    const writeChunk = (from: number, to: number): void => {
      for (let row = from; row < to; row += BATCH_ROWS) this.writeRows(row, Math.min(to, row + BATCH_ROWS));
    };
    inChunks(this.sorted.order.length, writeChunk, this.workspace.report, "writing");
    this.merger.release();
    this.column.release();
    this.workspace.release(this.slots, this.lastSymbols, this.words, this.numbers, this.isStart);
  }

  /** Fills in what the slots know of their runs. Returns the most runs that share a tail. */
  private describeRuns(): number {
    const { column, words, numbers } = this;
    const { symbols, lists, listStarts } = column;
    for (let run = 0; run < symbols.length; run++) {
      if (column.leadOf(run) <= 0) continue;
      words[WORDS * symbols[run] + HAS_START] = 1;
      setBit(this.isStart, words[WORDS * symbols[run] + END] - column.leadOf(run));
    }
    let most = 0;
    for (let slot = 0, from = 0; slot < this.slots.length; slot++) {
      words[WORDS * slot + FIRST_RUN] = lists[listStarts[slot]];
      words[WORDS * slot + LAST_RUN] = lists[listStarts[slot + 1] - 1];
      numbers[NUMBERS * slot + ROWS] = column.rowsOf(slot);
      numbers[NUMBERS * slot + FIRST] = column.firstOf(words[WORDS * slot + FIRST_RUN]);
      numbers[NUMBERS * slot + LAST] = column.lastOf(words[WORDS * slot + LAST_RUN]);
      if (words[WORDS * slot + SHARED] === 0) from = slot;
      most = Math.max(most, listStarts[slot + 1] - listStarts[from]);
    }
    return most;
  }

  /** Takes some rows of the dictionary. The loads of the first loops overlap, where the last would wait for each. */
  private writeRows(from: number, to: number): void {
    const { order, symbols, entryAt } = this.sorted;
    const { slots, words, batchSlots, batchSymbols, batchPositions } = this;
    for (let row = from; row < to; row++) batchSlots[row - from] = slots[entryAt(order[row])];
    let count = 0;
    for (let row = from; row < to; row++) {
      const slot = batchSlots[row - from];
      batchSlots[count] = slot;
      batchPositions[count] = order[row];
      // The first of the slots that share a tail writes it for all.
      count += (order[row] + words[WORDS * slot + SHARED] - words[WORDS * slot + END]) >>> 31;
    }
    for (let i = 0; i < count; i++) batchSymbols[i] = symbols[Math.max(0, batchPositions[i] - 1)];
    for (let i = 0; i < count; i++) {
      const slot = batchSlots[i];
      const position = batchPositions[i];
      const end = words[WORDS * slot + END];
      const letters = this.lettersIn(position, end);
      if (position === words[WORDS * slot + START]) this.column.passBucket(slot, letters);
      else this.writeTail(slot, end - position, letters, batchSymbols[i]);
    }
  }

  /** The rows of a tail are in the order of the rows above that end in its phrases. That matters only if they end differently. */
  private writeTail(from: number, depth: number, letters: number, symbol: number): void {
    const { words, numbers } = this;
    let rows = numbers[NUMBERS * from + ROWS];
    let isMixed = this.startsRecord(from, depth);
    let first = from;
    let last = from;
    let slot = from;
    while (words[WORDS * slot + SHARED_BY_NEXT] >= depth) {
      slot++;
      isMixed ||= words[WORDS * slot + SHARED] === depth || this.startsRecord(slot, depth);
      rows += numbers[NUMBERS * slot + ROWS];
      if (words[WORDS * slot + FIRST_RUN] < words[WORDS * first + FIRST_RUN]) first = slot;
      if (words[WORDS * slot + LAST_RUN] > words[WORDS * last + LAST_RUN]) last = slot;
    }
    if (isMixed) this.mergeRuns(from, slot + 1, depth, letters);
    else
      this.output.add(
        symbol,
        rows,
        numbers[NUMBERS * first + FIRST] - letters,
        numbers[NUMBERS * last + LAST] - letters,
        NO_RECORD,
      );
  }

  /** The slots with one symbol before the tail are neighbours. Those with the most runs are common, unless a record starts there. */
  private mergeRuns(from: number, to: number, depth: number, letters: number): void {
    const { words, merger } = this;
    const { listStarts } = this.column;
    let [commonFrom, commonTo] = [from, from];
    for (let first = from, end = from + 1; end <= to; end++) {
      if (words[WORDS * (end - 1) + SHARED_BY_NEXT] > depth) continue;
      if (listStarts[end] - listStarts[first] > listStarts[commonTo] - listStarts[commonFrom]) {
        commonFrom = first;
        commonTo = end;
      }
      first = end;
    }
    for (let slot = from; slot < to; slot++) {
      const isRare = slot < commonFrom || slot >= commonTo || this.startsRecord(slot, depth);
      if (isRare) merger.addRare(slot, this.symbolBefore(slot, depth));
    }
    merger.sortRare();
    for (let slot = commonFrom; slot < commonTo; slot++)
      if (!this.startsRecord(slot, depth)) merger.addCommon(slot);
    merger.write(this.symbolBefore(commonFrom, depth), depth, letters);
  }

  private lettersIn(from: number, to: number): number {
    const { symbols, symbolLetters } = this.sorted;
    if (!symbolLetters) return to - from;
    let letters = 0;
    for (let at = from; at < to; at++) letters += symbolLetters[symbols[at]];
    return letters;
  }

  private startsRecord(slot: number, depth: number): boolean {
    const { words } = this;
    return (
      words[WORDS * slot + HAS_START] === 1 && bitAt(this.isStart, words[WORDS * slot + END] - depth) === 1
    );
  }

  private symbolBefore(slot: number, depth: number): number {
    return this.sorted.symbols[this.words[WORDS * slot + END] - depth - 1];
  }
}
