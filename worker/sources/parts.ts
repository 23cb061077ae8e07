// Reads the parts of a collection in order: files, indexes and literal sequences.

import { BbwtError } from "../../lib/contract/errors.ts";
import type { SentSequences } from "../../lib/contract/protocol.ts";
import { portion, type Report } from "../../lib/contract/report.ts";
import type { Labels } from "../../lib/core/search/common/record-table.ts";
import type { SequenceIndex } from "../../lib/core/search/sequence-index.ts";
import type { EbwtCounts } from "../../lib/formats/ebwt-file.ts";
import { isGzip } from "../../lib/formats/gunzip.ts";
import { type IndexFile, type Reading, SequenceReader } from "../../lib/formats/sequence-reader.ts";
import { chunksIn } from "../../lib/memory/arrays.ts";
import type { Job } from "../job.ts";
import { lettersOf, openIndexFile } from "./index-source.ts";
import { gatheredBytes, readChunks } from "./open.ts";
import { SampleList } from "./samples.ts";

/** Memory is checked after each chunk of a file. Gzip can make one a thousand times as long. */
const CHUNK_BYTES = 1 << 20;
const GZIP_CHUNK_BYTES = 1 << 15;

/** No index has a larger file. */
const MAX_INDEX_BYTES = 16 * 2 ** 30;

const PASSED_OVER = Symbol("The file is passed over.");

/** Hears of a collection while it is read. Each may throw, to stop that. */
export interface PartListener {
  /** After each chunk and each part. `isText` says that all letters since the last call came from FASTA or FASTQ. */
  check?(reader: SequenceReader, isText: boolean): void | Promise<void>;
  /** Before an eBWT file is read. If it returns false, that is passed over. */
  admitEbwt?(counts: EbwtCounts): boolean;
  /** Before an index is opened. */
  meetIndexFile?(bytes: Uint8Array): void;
  /** Returns true if it takes the index, whose names and samples are noted. Otherwise its letters are read. */
  takeIndex?(index: SequenceIndex, part: number, report: Report): boolean | Promise<boolean>;
}

export class PartReader {
  readonly reader: SequenceReader;
  /** The memory that its streams take of the limit. */
  readonly gathered: number;
  /** Whether the records are. It is settled before their first letters come. */
  circular: boolean;
  readonly #job: Job;
  readonly #sent: SentSequences;
  readonly #listener: PartListener;
  readonly #samples: SampleList;
  #isInIndexFile = false;

  constructor(job: Job, sent: SentSequences, listener: PartListener) {
    this.#job = job;
    this.#sent = sent;
    this.#listener = listener;
    this.gathered = sent.parts.reduce((sum, part) => sum + gatheredBytes(part), 0);
    this.circular = sent.circular ?? false;
    this.#samples = new SampleList(sent.samples);
    this.reader = new SequenceReader({
      ...sent,
      admitEbwt: (counts) => {
        if (listener.admitEbwt?.(counts) === false) throw PASSED_OVER;
      },
      admitIndex: (bytes) => this.#admitIndex(bytes),
    });
  }

  /** All that was read, with what an index is told of the records beside their letters and names. */
  finish(): Reading & { circular: boolean; labels: Omit<Labels, "names"> } {
    const { keepCase = false } = this.reader.options;
    const reading = this.reader.finish();
    const labels = { keepCase, upperCased: reading.named && !keepCase, samples: this.#samples.finish() };
    return { ...reading, circular: this.circular, labels };
  }

  async read(report: Report): Promise<void> {
    const { reader } = this;
    const { parts } = this.#sent;
    this.#samples.reach(0, 0);
    for (const [index, part] of parts.entries()) {
      const reportPart = portion(report, index / parts.length, (index + 1) / parts.length);
      if (part.type === "sequences") {
        reportPart("reading", 0, 1);
        reader.addSequences(part);
      } else {
        // Reading an index's file is quick, beside reading its records.
        const reportFile: Report = (phase, done, total) =>
          reportPart(phase, this.#isInIndexFile ? 0 : done, total);
        const file = await readChunks(this.#job, part, reportFile, (chunks, about) =>
          reader.addFile(this.#checked(chunks), about),
        ).catch((error: unknown) => {
          if (error !== PASSED_OVER) throw error;
        });
        if (file) await this.#addIndex(file, index, reportPart);
      }
      await this.#listener.check?.(reader, false);
      this.#samples.reach(index + 1, reader.count);
    }
  }

  async *#checked(chunks: AsyncIterable<Uint8Array>): AsyncGenerator<Uint8Array> {
    let step: number | undefined;
    for await (const chunk of chunks) {
      step ??= chunk.length < 2 || isGzip(chunk) ? GZIP_CHUNK_BYTES : CHUNK_BYTES;
      for (const part of chunksIn(chunk, step)) {
        yield part;
        await this.#listener.check?.(this.reader, true);
      }
    }
  }

  /** An index is gone before a result in memory is made, and takes no more than that. So only the store counts it. */
  #admitIndex(bytes: number): void {
    const { limits, sink } = this.#job;
    this.#isInIndexFile = true;
    if (bytes > MAX_INDEX_BYTES) throw new BbwtError("invalid-input", "The file is too long to be an index.");
    if (sink.destination === "memory" || !limits.isMemoryGiven || bytes <= limits.memoryBytes / 2) return;
    const message = "An index that is read as a source must fit in half of the memoryLimit. Raise it.";
    throw new BbwtError("out-of-memory", message);
  }

  async #addIndex(file: IndexFile, part: number, report: Report): Promise<void> {
    const { reader } = this;
    const listener = this.#listener;
    this.#isInIndexFile = false;
    listener.meetIndexFile?.(file.bytes);
    const index = openIndexFile(file);
    if (part === 0) {
      reader.options = { ...reader.options, keepCase: this.#sent.keepCase ?? index.casing.keepCase };
      this.circular = this.#sent.circular ?? index.circular;
    }
    if (this.#sent.circular === undefined && index.circular !== this.circular) {
      const [own, others] = index.circular ? ["circular", "linear"] : ["linear", "circular"];
      throw file.place.fileError(
        `its records are ${own}, and those before them are ${others}. Say which all are, with the option circular.`,
      );
    }
    this.#samples.keep(index.samples, reader.count);
    if (index.names.ends.length > 0) reader.addNames(index.names);
    // Whoever takes the index may release it.
    const { recordCount } = index;
    if (await listener.takeIndex?.(index, part, report)) {
      reader.passOver(recordCount);
      return;
    }
    for (const chunk of lettersOf(index, report)) {
      reader.addSequences(chunk);
      await listener.check?.(reader, false);
    }
    index.release();
  }
}
