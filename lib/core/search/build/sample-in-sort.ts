/**
 * The last column and its samples, from one sort: the sorter tells the rows of the positions that it is asked for.
 *
 * A text and a collection are both strings laid end to end, each of them copies of one Lyndon word, its
 * *root*. The sorter sees each copy as a cycle, and gives the earlier of two equal rotations the lower row.
 * In an index the later one has it. So a string's last copy is the sorter's first.
 */
import { allocate, release } from "../../../memory/allocate.ts";
import { type Bits, countBitsBefore, createBits, nextBit, rankOver, setBit } from "../../arrays/bits.ts";
import { type Collection, startOf, viewOf } from "../../arrays/symbols.ts";
import { markFactors } from "../../lyndon/duval.ts";
import { rootCycles } from "../../lyndon/roots.ts";
import { allocateBits } from "../../rank/bit-vector.ts";
import type { Column } from "../../rank/wavelet-tree.ts";
import { inChunks } from "../../runtime/chunks.ts";
import { commonBytes } from "../../runtime/portable.ts";
import type { Resumable } from "../../runtime/resumable.ts";
import type { Workspace } from "../../runtime/workspace.ts";
import { heapBytesFor } from "../../sais/memory.ts";
import { CYCLES_SHARE, type LyndonWords, resumableColumn, type SortOptions } from "../../sais/sorter.ts";
import type { Sampling } from "../common/fm-index.ts";
import { SAMPLE_RATE, SampleList } from "../common/samples.ts";

/** The bytes for each symbol that the requested rows may add to a sort. */
const REQUEST_BYTES = 2;
/** The share of the time after which the column is sorted. */
const SORTED = 0.98;

export interface SampledColumn {
  readonly column: Column;
  readonly sampling: Sampling;
  /** The lowest row of each string's own rotation, or 0 if it is empty. */
  readonly rows: Uint32Array<ArrayBuffer>;
}

/** Strings that are copies of their roots. A text's are its runs of equal factors. */
interface Powers {
  readonly ends: Uint32Array;
  readonly periods: Uint32Array;
  /** For records: where in each its root starts, and where its cycles lie in what is sorted. */
  readonly rotated?: { readonly shifts: Uint32Array; readonly places: Uint32Array };
}

/** The heap to open for the two functions below. Their column lies in it. */
export function samplingHeapBytes(symbols: Column | Uint8Array, workspace: Workspace): number {
  return heapBytesFor(symbols, REQUEST_BYTES, workspace);
}

/** The BBWT of a text. The first row of every factor is a joint. */
export function* sortText(
  text: Uint8Array,
  workspace: Workspace,
  { consume, helpers }: SortOptions,
): Resumable<SampledColumn> {
  const symbols = workspace.copyIn(text, { consume });
  const starts = markFactors(symbols, workspace.stage(0, CYCLES_SHARE));
  const powers = runsOfFactors(symbols, starts);
  const sorted = yield* sort({ symbols, starts }, powers, workspace, {
    consume: consume || symbols !== text,
    helpers,
  });
  release(powers.ends, powers.periods);
  return sorted;
}

/** The eBWT of records. The first rows of a power's copies are joints, so a walk passes through all of them. */
export function* sortRecords(
  records: Collection<Column>,
  workspace: Workspace,
  { consume, helpers }: SortOptions,
): Resumable<SampledColumn> {
  const { periods, shifts, places, ...words } = rootCycles(records, workspace.stage(0, CYCLES_SHARE));
  if (consume) workspace.release(records.bytes);
  const powers = { ends: records.ends, periods, rotated: { shifts, places } };
  const sorted = yield* sort(words, powers, workspace, { consume: true, helpers });
  release(periods, shifts, places);
  return sorted;
}

function runsOfFactors(text: Uint8Array, starts: Bits): Powers {
  const view = viewOf(text);
  const forEachRun = (visit: (run: number, period: number, end: number) => void): number => {
    let run = 0;
    for (let start = 0; start < text.length; run++) {
      const next = nextBit(starts, start + 1);
      const period = next - start;
      // Factors never ascend, so one that starts with the factor before it equals that.
      const common = commonBytes(view, start, next, text.length - next);
      start = next + common - (common % period);
      visit(run, period, start);
    }
    return run;
  };
  const count = forEachRun(() => {});
  const [ends, periods] = [allocate(Uint32Array, count), allocate(Uint32Array, count)];
  forEachRun((run, period, end) => {
    periods[run] = period;
    ends[run] = end;
  });
  return { ends, periods };
}

function* sort(
  words: LyndonWords,
  powers: Powers,
  workspace: Workspace,
  { consume, helpers }: SortOptions,
): Resumable<SampledColumn> {
  const { length } = words.symbols;
  const { ends, periods, rotated } = powers;
  const requested = createBits(length, workspace);
  let sampleCount = 0;
  forEachPlace(powers, workspace.stage(CYCLES_SHARE, CYCLES_SHARE), {
    own: (place) => setBit(requested, place),
    sample(place) {
      setBit(requested, place);
      sampleCount++;
    },
  });

  const sorted = yield* resumableColumn(words, workspace.stage(CYCLES_SHARE, SORTED), {
    consume,
    requested,
    helpers,
  });
  const before = countBitsBefore(requested, workspace);
  const indexOf = rankOver(requested, before);
  const samples = new SampleList(sampleCount);
  const joints = allocateBits(length);
  const rows = allocate(Uint32Array, ends.length);
  forEachPlace(powers, workspace.stage(SORTED, 1, "sampling"), {
    own(place, string) {
      rows[string] = sorted.rows[indexOf(place)];
      const copies = (ends[string] - startOf(ends, string)) / periods[string];
      if (rotated && copies === 1) return;
      for (let copy = 0; copy < copies; copy++) setBit(joints, rows[string] + copy);
    },
    sample: (place, position) => samples.add(sorted.rows[indexOf(place)], position),
  });
  workspace.release(requested, before, sorted.rows);
  return { column: sorted.last as Column, sampling: { samples, joints }, rows };
}

/** Hears of places in what is sorted. */
interface PlaceVisitor {
  /** Where the last copy in a string starts. */
  own(place: number, string: number): void;
  /** One that stands for a sampled position. */
  sample(place: number, position: number): void;
}

/** Samples lie at even distances from the start of the text, or of each record. */
function forEachPlace({ ends, periods, rotated }: Powers, workspace: Workspace, visitor: PlaceVisitor): void {
  const visitStrings = (from: number, to: number): void => {
    for (let string = from; string < to; string++) {
      const start = startOf(ends, string);
      const end = ends[string];
      if (start === end) continue;
      const period = periods[string];
      const shift = rotated?.shifts[string] ?? 0;
      const firstCycle = rotated?.places[string] ?? start;
      visitor.own(firstCycle + (shift === 0 ? 0 : period - shift), string);
      let position = rotated ? start : Math.ceil(start / SAMPLE_RATE) * SAMPLE_RATE;
      for (; position < end; position += SAMPLE_RATE) {
        const offset = position - start < period ? position - start : (position - start) % period;
        const cycle = firstCycle + end - (position - offset) - period;
        visitor.sample(cycle + offset - shift + (offset < shift ? period : 0), position);
      }
    }
  };
  inChunks(ends.length, visitStrings, workspace.report, "factorizing");
}
