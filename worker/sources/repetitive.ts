// A repetitive collection is parsed, and its letters are never held. Nobody knows beforehand whether one is. So the
// ordinary reading keeps watch, and gives way as soon as it seems so; and if the parse then fails, it starts again.

import type { Packed } from "../../lib/contract/lists.ts";
import type { SentSequences } from "../../lib/contract/protocol.ts";
import { type Report, silent } from "../../lib/contract/report.ts";
import { CollectionParser } from "../../lib/core/external/pfp/collection.ts";
import { addIndexed } from "../../lib/core/search/adding/recover.ts";
import { RepeatGauge } from "../../lib/core/search/runs/repeat-gauge.ts";
import { holdsRuns } from "../../lib/core/search/runs/run-file.ts";
import type { SequenceIndex } from "../../lib/core/search/sequence-index.ts";
import { inverseEbwt } from "../../lib/core/transforms/ebwt.ts";
import type { SequenceReader } from "../../lib/formats/sequence-reader.ts";
import { release } from "../../lib/memory/allocate.ts";
import { GrowingArray } from "../../lib/memory/growing-array.ts";
import { MAX_HEAP_BYTES } from "../../lib/plans/blocks.ts";
import { peakBytesPerSymbol as peak } from "../../lib/plans/bounds.ts";
import { isWorthParsing, planRuns, ROWS_PER_RUN } from "../../lib/plans/runs.ts";
import type { Job } from "../job.ts";
import { type PartListener, PartReader } from "./parts.ts";

const BATCH_LETTERS = 3 << 19;

/** Thrown to leave the ordinary reading, and to leave the parse. The stack of an `Error` here would have V8 parse the whole script again. */
const REPETITIVE = Symbol("The collection is repetitive.");
const TOO_VARIED = Symbol("The collection is too varied for its parse.");

/**
 * Does a job on a collection in one of two ways. `ordinary` reads it with `watch`, if there is one, among its
 * listeners. `parsed` gives nothing if the collection is not repetitive enough after all.
 */
export async function parseIfRepetitive<Result>(
  job: Job,
  sent: SentSequences,
  ordinary: (job: Job, sent: SentSequences, watch?: PartListener) => Promise<Result>,
  parsed: (job: Job, sent: SentSequences) => Promise<Result | undefined>,
): Promise<Result> {
  try {
    return await ordinary(job, sent, watchForRepeats());
  } catch (error) {
    if (error !== REPETITIVE) throw error;
  }
  const { limits } = job;
  // A WebAssembly memory cannot be freed. Within a limit, the ordinary way must reuse the pages of the parse.
  const workspace = job.workspace.openHeap(
    limits.isMemoryGiven ? Math.min(limits.memoryBytes, MAX_HEAP_BYTES) : 0,
  );
  const shared = { ...job, workspace };
  try {
    return (await parsed(shared, sent)) ?? (await ordinary(shared, sent));
  } finally {
    workspace.closeHeap();
  }
}

function watchForRepeats(): PartListener {
  const gauge = new RepeatGauge();
  let columns = 0;
  return {
    check({ records: { sequences }, stored }) {
      const { bytes } = sequences;
      gauge.advance(bytes.length - bytes.held, bytes.length, (start, end) => bytes.slice(start, end));
      if (isWorthParsing(gauge.repeats, bytes.length, sequences.count)) throw REPETITIVE;
      for (; columns < stored.length; columns++) {
        const { bytes: column, rows } = stored[columns];
        if (isWorthParsing(Infinity, column.length, rows.length) && hasFewRuns(column)) throw REPETITIVE;
      }
    },
    meetIndexFile(bytes) {
      if (holdsRuns(bytes)) throw REPETITIVE;
    },
  };
}

function hasFewRuns(column: Uint8Array): boolean {
  let left = Math.floor(column.length / ROWS_PER_RUN);
  for (let row = 1; row < column.length && left > 0; row++) if (column[row] !== column[row - 1]) left--;
  return left > 0;
}

/** A collection whose letters are in a parser. `ends` tells where those of each record end, modulo 2^32. */
export type ParsedRecords = ReturnType<PartReader["finish"]> & {
  parser: CollectionParser;
  ends: Packed["ends"];
};

/**
 * Parses a collection for `use`, with the byte 0 after each record that is linear. Gives nothing if the parse outgrows
 * its share of the memory, or a record holds that byte. `checkLetters` hears how many there are so far, and may throw.
 */
export async function withParse<Result>(
  job: Job,
  sent: SentSequences,
  checkLetters: (letters: number) => void,
  report: Report,
  use: (records: ParsedRecords) => Result | Promise<Result>,
): Promise<Result | undefined> {
  const parts = new PartReader(job, sent, { check, admitEbwt, takeIndex });
  const { parseBytes } = planRuns(job.limits.memoryBytes - parts.gathered);
  const allEnds = new GrowingArray<Packed["ends"]>(Uint32Array);
  let opened: CollectionParser | undefined;
  const memoryBytes = Math.floor(Math.min(parseBytes, MAX_HEAP_BYTES));
  const open = (): CollectionParser =>
    (opened ??= new CollectionParser({ memoryBytes, terminated: !parts.circular }, job.workspace));
  /** How many of the reader's letters and records the parser has, and where the last of those records ends. */
  const fed = { letters: 0, records: 0, end: 0 };

  /** Moves the letters from the reader to the parser, as they come. */
  function check(reader: SequenceReader, isText: boolean): void {
    const { sequences } = reader.records;
    const file = reader.takeStored();
    if (file) {
      const text = inverseEbwt(file, job.workspace.with({ report: silent }), { consume: true });
      reader.addSequences(text);
      job.workspace.release(text.bytes);
    }
    if (isText && sequences.bytes.length - fed.letters < BATCH_LETTERS / 2) return;
    const ends = sequences.ends.slice(fed.records, sequences.count);
    for (let next = 0; fed.letters < sequences.bytes.length || next < ends.length; ) {
      const start = fed.letters;
      fed.letters = Math.min(sequences.bytes.length, start + BATCH_LETTERS);
      checkLetters(open().letters + fed.letters - start);
      const first = next;
      for (; next < ends.length; next++) {
        const end = fed.end + ((ends[next] - fed.end) >>> 0);
        if (end > fed.letters) break;
        fed.end = end;
        ends[next] = end - start;
        allEnds.push(open().letters + ends[next]);
      }
      const bytes = sequences.bytes.slice(start, fed.letters);
      if (!isText && !parts.circular && bytes.includes(0)) throw TOO_VARIED;
      if (!open().add(bytes, ends.subarray(first, next))) throw TOO_VARIED;
      release(bytes);
    }
    fed.records = sequences.count;
    sequences.forget(fed.letters);
  }

  function admitEbwt({ letters }: { letters: number }): boolean {
    if ((1 + peak.inverseEbwt) * letters > parseBytes / 2 && job.limits.isMemoryGiven) throw TOO_VARIED;
    return true;
  }

  function takeIndex(index: SequenceIndex, _: number, report: Report): boolean {
    if (!index.runIndex || index.circular !== parts.circular) return false;
    let end = open().letters;
    for (const length of index.lengths()) {
      end += length;
      allEnds.push(end);
    }
    checkLetters(end);
    const fits = addIndexed(open(), index, report);
    index.release();
    if (fits) return true;
    throw TOO_VARIED;
  }

  job.hold(job.limits.memoryBytes);
  try {
    await parts.read(report);
    return await use({ ...parts.finish(), parser: open(), ends: allEnds.take() });
  } catch (error) {
    if (error === TOO_VARIED) return undefined;
    throw error;
  } finally {
    opened?.close();
  }
}
