import type { BbwtError } from "../../lib/contract/errors.ts";
import { checkLength } from "../../lib/contract/limits.ts";
import type { SentSequences } from "../../lib/contract/protocol.ts";
import { portion, type Report } from "../../lib/contract/report.ts";
import { isGzip } from "../../lib/formats/gunzip.ts";
import { SequenceReader, type StoredRecords } from "../../lib/formats/sequence-reader.ts";
import { release } from "../../lib/memory/allocate.ts";
import { type CollectionSize, type Extent, totalOf } from "../../lib/plans/collections.ts";
import type { Job } from "../job.ts";
import { isStorageRefusal } from "./input.ts";
import type { PackedInput } from "./packed-input.ts";
import { readChunks } from "./read.ts";
import { Spool } from "./spool.ts";

/** Memory is checked after each piece of a file. Gzip can make one a thousand times as long. */
const PIECE_BYTES = 1 << 20;
const GZIP_PIECE_BYTES = 1 << 15;

/** A `Reading` whose letters and names may be in scratch files. */
export interface ReadRecords {
  plain: PackedInput;
  stored: StoredRecords[];
  names: PackedInput;
  named: boolean;
  size: CollectionSize;
}

/** What a job says of a collection as it grows. */
export interface ReadPolicy {
  /** Throws to refuse it. `failure` is why a scratch file could not take its bytes, if that was tried. */
  admit(size: CollectionSize, failure?: BbwtError): void;
  /** With more bytes than this in memory, they go to scratch files. */
  mostHeld: number;
  /** Whether the names are part of a result in memory, so that they stay there and cost nothing. */
  returnsNames: boolean;
}

/** Reads files and literal sequences, in order. */
export async function readRecords(
  job: Job,
  { parts, ...options }: SentSequences,
  policy: ReadPolicy,
  report: Report,
): Promise<ReadRecords> {
  const intake = new Intake(job, options, policy);
  // Literal parts may share a buffer, which can go once the last of them is read.
  const lastUse = new Map<ArrayBuffer, number>();
  parts.forEach((part, index) => {
    if (part.type === "sequences") lastUse.set(part.bytes.buffer, index);
  });

  for (const [index, part] of parts.entries()) {
    const reportPart = portion(report, index / parts.length, (index + 1) / parts.length);
    if (part.type === "sequences") {
      reportPart(0, "reading");
      intake.reader.addSequences(part);
      if (lastUse.get(part.bytes.buffer) === index) release(part.bytes);
    } else {
      await readChunks(job, part, reportPart, (chunks, about) =>
        intake.reader.addFile(intake.paced(chunks), about),
      );
    }
    await intake.check();
  }
  return intake.finish();
}

/** Keeps what a reader gathers within a policy. */
class Intake {
  readonly reader: SequenceReader;
  readonly #policy: ReadPolicy;
  readonly #letters: Spool;
  readonly #names: Spool;
  readonly #stored: Extent[] = [];
  #hasSpilled = false;
  #failure: BbwtError | undefined;

  constructor({ scratch }: Job, options: Omit<SentSequences, "parts">, policy: ReadPolicy) {
    this.#policy = policy;
    this.reader = new SequenceReader({
      ...options,
      admitEbwt: ({ letters, records, nameBytes }) => {
        this.#stored.push({ letters, records });
        this.#admit(nameBytes);
      },
    });
    this.#letters = new Spool(this.reader.records.sequences.bytes, scratch);
    this.#names = new Spool(this.reader.records.names.bytes, scratch);
  }

  /** The same bytes, with a check after each piece. */
  async *paced(chunks: AsyncIterable<Uint8Array>): AsyncGenerator<Uint8Array> {
    let step: number | undefined;
    for await (const chunk of chunks) {
      step ??= chunk.length < 2 || isGzip(chunk) ? GZIP_PIECE_BYTES : PIECE_BYTES;
      for (let at = 0; at < chunk.length; at += step) {
        yield chunk.subarray(at, at + step);
        await this.check();
      }
    }
  }

  async check(): Promise<void> {
    const { heldLetters, heldNames } = this.#size();
    if (heldLetters + heldNames > this.#policy.mostHeld) await this.#spill();
    this.#admit();
  }

  async finish(): Promise<ReadRecords> {
    if (this.#hasSpilled) await this.#spill();
    const size = this.#admit();
    const { sequences, stored, names, named } = this.reader.finish();
    const plain = { bytes: this.#letters.inputWith(sequences.bytes), ends: sequences.ends };
    return {
      plain,
      stored,
      names: { bytes: this.#names.inputWith(names.bytes), ends: names.ends },
      named,
      size,
    };
  }

  async #spill(): Promise<void> {
    if (this.#failure) return;
    const { sequences, names } = this.reader.records;
    this.#hasSpilled = true;
    try {
      await this.#letters.drain(sequences.bytes.length);
      // The name of the record that is being read stays, for error messages.
      if (!this.#policy.returnsNames) await this.#names.drain(names.openStart);
    } catch (error) {
      if (!isStorageRefusal(error)) throw error;
      this.#failure = error;
    }
  }

  #admit(comingNames = 0): CollectionSize {
    const size = this.#size(comingNames);
    checkLength(totalOf([size.plain, ...size.stored]).letters);
    this.#policy.admit(size, this.#failure);
    return size;
  }

  #size(comingNames = 0): CollectionSize {
    const { sequences, names } = this.reader.records;
    return {
      plain: { letters: sequences.bytes.length, records: sequences.count },
      heldLetters: sequences.bytes.held,
      stored: this.#stored,
      heldNames: this.#policy.returnsNames ? 0 : names.bytes.held + comingNames,
    };
  }
}
