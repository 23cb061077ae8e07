// A repetitive collection is parsed, and its letters are never held. Nobody knows beforehand whether one is. So the
// ordinary reading keeps watch, and gives way as soon as it seems so; and if the parse then fails, it starts again.

import { BbwtError } from "../../lib/contract/errors.ts";
import { MAX_RUN_LETTERS } from "../../lib/contract/limits.ts";
import type { Packed } from "../../lib/contract/lists.ts";
import type { SentSequences } from "../../lib/contract/protocol.ts";
import { type Report, silent } from "../../lib/contract/report.ts";
import type { CollectionParser } from "../../lib/core/external/pfp/collection.ts";
import { addIndexed } from "../../lib/core/search/adding/recover.ts";
import type { SampleTable } from "../../lib/core/search/common/record-table.ts";
import { RepeatGauge } from "../../lib/core/search/runs/repeat-gauge.ts";
import { holdsRuns } from "../../lib/core/search/runs/run-file.ts";
import { inverseEbwt } from "../../lib/core/transforms/ebwt.ts";
import type { SequenceReader } from "../../lib/formats/sequence-reader.ts";
import { release } from "../../lib/memory/allocate.ts";
import { GrowingArray } from "../../lib/memory/growing-array.ts";
import { MAX_HEAP_BYTES } from "../../lib/plans/blocks.ts";
import { peakBytesPerSymbol as peak } from "../../lib/plans/bounds.ts";
import { isWorthParsing, planRuns, ROWS_PER_RUN } from "../../lib/plans/runs.ts";
import type { Job } from "../job.ts";
import { gatheredBytes } from "./open.ts";
import { openParser } from "./parse-tasks.ts";
import { type PartListener, PartReader } from "./parts.ts";

const BATCH_LETTERS = 3 << 19;

/** Thrown to leave the ordinary reading, and to leave the parse. */
const REPETITIVE = new Error("The collection is repetitive.");
const TOO_VARIED = new Error("The collection is too varied for its parse.");

/** The two ways to do a job on a collection. */
export interface TwoWays<Result> {
  /** Reads it with `watch`, if there is one, among its listeners. */
  ordinary(job: Job, watch?: PartListener): Promise<Result>;
  /** Gives nothing if the collection is not repetitive enough after all. */
  parsed(job: Job): Promise<Result | undefined>;
}

export async function parseIfRepetitive<Result>(job: Job, ways: TwoWays<Result>): Promise<Result> {
  try {
    return await ways.ordinary(job, watchForRepeats());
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
    return (await ways.parsed(shared)) ?? (await ways.ordinary(shared));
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

/** A collection whose letters are in a parser. */
export interface ParsedRecords {
  parser: CollectionParser;
  /** Where the letters of each record end, modulo 2^32. */
  ends: Uint32Array<ArrayBuffer>;
  names: Packed;
  named: boolean;
  samples: SampleTable;
  keepCase: boolean;
}

export interface ParseOptions {
  /** Whether each record gets the byte 0 after it. It is asked once, when the first letters come. */
  isTerminated(): boolean;
  /** Hears how many letters there are so far, and may throw. */
  checkLetters?(letters: number): void;
  /** Hears of each index among the parts, and may throw. */
  meetIndex?: (...index: Parameters<Required<PartListener>["takeIndex"]>) => void;
}

/** Parses a collection for `use`. Gives nothing if the parse outgrows its share of the memory, or a record holds its terminator. */
export async function withParse<Result>(
  job: Job,
  sent: SentSequences,
  options: ParseOptions,
  report: Report,
  use: (records: ParsedRecords) => Result | Promise<Result>,
): Promise<Result | undefined> {
  const gathered = sent.parts.reduce((sum, part) => sum + gatheredBytes(part), 0);
  const feed = new Feed(job, planRuns(job.limits.memoryBytes - gathered).parseBytes, options);
  const parts = new PartReader(job, sent, feed);
  job.hold(job.limits.memoryBytes);
  try {
    await parts.read(report);
    if (!(await feed.parser.finish())) return undefined;
    const { names, named } = parts.reader.finish();
    return await use({ parser: feed.parser, ends: feed.ends.take(), names, named, ...parts.labels });
  } catch (error) {
    if (error === TOO_VARIED) return undefined;
    throw error;
  } finally {
    feed.close();
  }
}

/** Moves the letters from a reader to a parser, as they come. */
class Feed implements PartListener {
  readonly ends = new GrowingArray<Uint32Array<ArrayBuffer>>(Uint32Array);
  readonly #job: Job;
  readonly #memoryBytes: number;
  readonly #options: ParseOptions;
  #parser: CollectionParser | undefined;
  /** How many of the reader's letters and records the parser has, and where the last of those records ends. */
  #letters = 0;
  #records = 0;
  #end = 0;

  constructor(job: Job, memoryBytes: number, options: ParseOptions) {
    this.#job = job;
    this.#memoryBytes = memoryBytes;
    this.#options = options;
  }

  get parser(): CollectionParser {
    this.#parser ??= openParser(this.#job, this.#memoryBytes, this.#options.isTerminated());
    return this.#parser;
  }

  async check(reader: SequenceReader, isText: boolean): Promise<void> {
    const { sequences } = reader.records;
    const file = reader.takeStored();
    if (file) {
      const text = inverseEbwt(file, this.#job.workspace.with({ report: silent }), { consume: true });
      reader.addSequences(text);
      this.#job.workspace.release(text.bytes);
    }
    if (isText && sequences.bytes.length - this.#letters < BATCH_LETTERS / 2) return;
    const ends = sequences.ends.slice(this.#records, sequences.count);
    for (let next = 0; this.#letters < sequences.bytes.length || next < ends.length; ) {
      const start = this.#letters;
      const bytes = sequences.bytes.slice(start, Math.min(sequences.bytes.length, start + BATCH_LETTERS));
      const first = next;
      for (; next < ends.length; next++) {
        const end = this.#end + ((ends[next] - this.#end) >>> 0);
        if (end > start + bytes.length) break;
        this.#end = end;
        ends[next] = end - start;
      }
      this.#letters += bytes.length;
      await this.#add(bytes, ends.subarray(first, next), isText);
      release(bytes);
    }
    this.#records = sequences.count;
    sequences.forget(this.#letters);
  }

  admitEbwt({ letters }: { letters: number }): boolean {
    if ((1 + peak.inverseEbwt) * letters > this.#memoryBytes / 2 && this.#job.limits.isMemoryGiven)
      throw TOO_VARIED;
    return true;
  }

  async takeIndex(...met: Parameters<Required<PartListener>["takeIndex"]>): Promise<boolean> {
    this.#options.meetIndex?.(...met);
    const [index, , , report] = met;
    if (!index.runIndex || index.circular === this.#options.isTerminated()) return false;
    const { parser } = this;
    let end = parser.letters;
    for (const length of index.lengths()) {
      end += length;
      this.ends.push(end);
    }
    this.#admit(end);
    const fits = await addIndexed(parser, index, report).finally(() => index.release());
    if (!fits) throw TOO_VARIED;
    return true;
  }

  close(): void {
    this.#parser?.close();
  }

  #admit(letters: number): void {
    this.#options.checkLetters?.(letters);
    if (letters <= MAX_RUN_LETTERS) return;
    throw new BbwtError("too-large", "The collection has more than 64 GiB of letters. Split it into parts.");
  }

  async #add(bytes: Uint8Array, ends: Uint32Array, isText: boolean): Promise<void> {
    const { parser } = this;
    this.#admit(parser.letters + bytes.length);
    if (!isText && this.#options.isTerminated() && bytes.includes(0)) throw TOO_VARIED;
    for (const end of ends) this.ends.push(parser.letters + end);
    if (!(await parser.add(bytes, ends))) throw TOO_VARIED;
  }
}
