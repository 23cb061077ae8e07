import { tally, translate } from "../../../arrays/counting.ts";
import { firstAbove } from "../../../arrays/search.ts";
import { startOf } from "../../../arrays/symbols.ts";
import { type RootCycles, rootCycles } from "../../../lyndon/roots.ts";
import type { Workspace } from "../../../runtime/workspace.ts";
import { sortNames } from "../../../sais/recurse/name-level.ts";
import type { Parse } from "../parse/parse.ts";
import { NO_RECORD, RunJoiner, RunList } from "./runs.ts";
import { sampleAtTop } from "./samples.ts";
import type { SortedLevel } from "./sort-level.ts";

// A position's *label* is the rank of the name before it, with these flags.
const IS_OWN = 1 << 30;
const IS_SAMPLED = 1 << 29;
const HAS_COPIES = 1 << 28;
const RANK = HAS_COPIES - 1;

const BATCH_ROWS = 1024;

export interface TopColumn {
  runs: RunList;
  /** The ISA samples, by ascending rows. */
  sampledRows: Float64Array;
  samples: Float64Array;
}

/** Sorts the top, where a name has a row for each lap of its record. ISA samples are about `spacing` letters apart. */
export function sortTop(parse: Parse, sorted: SortedLevel, spacing: number, workspace: Workspace): TopColumn {
  const ends = parse.top.ends.used;
  const ranks = parse.top.names.used;
  translate(ranks, sorted.nameRanks, workspace.stage(0, 0));
  const alphabet = closeGaps(ranks, sorted.names.length, workspace);
  // Cycles of names keep their places.
  const cycles = rootCycles({ bytes: ranks, ends }, workspace.stage(0, 0));
  const labels = cycles.symbols as Uint32Array;
  const order = ranks.fill(0);
  workspace.withHeap(0, (scope) =>
    sortNames({ symbols: labels, starts: cycles.starts }, alphabet.length, order, scope),
  );
  const sampleAt = workspace.allocate(Float64Array, order.length);
  const lettersOf = (rank: number): number => sorted.nameLetters[alphabet[rank]];
  let sampleCount = 0;
  for (let record = 0; record < ends.length; record++)
    sampleCount += label(parse, cycles, record, lettersOf, sampleAt, spacing);

  const sampledRows = workspace.allocate(Float64Array, sampleCount);
  const samples = workspace.allocate(Float64Array, sampleCount);
  const runs = new RunList(workspace);
  // The writer is given rows, so that only the ends of runs are looked up.
  const writer = new RunJoiner((rank, length, first, last, record) =>
    runs.push(alphabet[rank], length, sampleAt[order[first]], sampleAt[order[last]], record),
  );
  const batch = new Int32Array(BATCH_ROWS);
  for (let from = 0, sampled = 0; from < order.length; from += BATCH_ROWS) {
    const to = Math.min(order.length, from + BATCH_ROWS);
    for (let row = from; row < to; row++) batch[row - from] = labels[order[row]];
    for (let row = from; row < to; row++) {
      const flags = batch[row - from];
      if (flags & IS_SAMPLED) {
        sampledRows[sampled] = writer.rows;
        samples[sampled++] = sampleAt[order[row]];
      }
      const record = flags & (IS_OWN | HAS_COPIES) ? firstAbove(ends, order[row]) : NO_RECORD;
      const copies = flags & HAS_COPIES ? parse.copies.items[record] : 1;
      writer.add(flags & RANK, copies, row, row, flags & IS_OWN ? record : NO_RECORD);
    }
  }
  writer.flush();
  parse.top.names.release();
  workspace.release(alphabet, labels, cycles.starts, sampleAt);
  return { runs, sampledRows, samples };
}

/** The sorter needs every symbol to occur, and a loop may occur only in powers. Returns the old rank of each new one. */
function closeGaps(ranks: Uint32Array, count: number, workspace: Workspace): Uint32Array {
  const newRanks = workspace.allocate(Uint32Array, count);
  tally(ranks, newRanks, workspace);
  const oldRanks = workspace.allocate(
    Uint32Array,
    newRanks.reduce((used, times) => used + Number(times > 0), 0),
  );
  for (let rank = 0, used = 0; rank < count; rank++) {
    if (newRanks[rank] === 0) continue;
    oldRanks[used] = rank;
    newRanks[rank] = used++;
  }
  translate(ranks, newRanks, workspace.stage(0, 0));
  workspace.release(newRanks);
  return oldRanks;
}

/** Replaces a record's ranks with labels, and fills in their samples. Returns how many are ISA samples. */
function label(
  parse: Parse,
  { symbols, shifts, periods }: RootCycles,
  record: number,
  lettersOf: (rank: number) => number,
  sampleAt: Float64Array,
  spacing: number,
): number {
  const { top } = parse;
  const start = startOf(top.ends.items, record);
  const end = top.ends.items[record];
  const period = periods[record];
  const copyFlag = parse.copies.items[record] > 1 ? HAS_COPIES : 0;
  let sample = sampleAtTop(parse, record);
  let due = Number.isFinite(spacing) ? sample : spacing;
  let sampleCount = 0;
  // The record's first name, in its least rotation.
  let at = shifts[record] === 0 ? start : end - shifts[record];
  let before = symbols[(at === start ? end : at) - 1];
  for (let from = start, own = start; from < end; from++, at = at + 1 === end ? start : at + 1) {
    let flags = copyFlag;
    if (from === own) {
      flags |= IS_OWN;
      own += period;
    }
    // Of a power's equal rotations, that in the first period is the lowest.
    if (sample >= due && at - start < period) {
      flags |= IS_SAMPLED;
      due = sample + spacing;
      sampleCount++;
    }
    const rank = symbols[at];
    symbols[at] = before | flags;
    before = rank;
    sampleAt[at] = sample;
    sample += lettersOf(rank);
  }
  return sampleCount;
}
