import { checkLength } from "../../lib/contract/limits.ts";
import type { SentSequences } from "../../lib/contract/protocol.ts";
import type { Report } from "../../lib/contract/report.ts";
import type { SequenceReader } from "../../lib/formats/sequence-reader.ts";
import { type Extent, type Size, totalOf } from "../../lib/plans/planner.ts";
import type { Job } from "../job.ts";
import type { PackedInput } from "./packed-input.ts";
import { type PartListener, PartReader } from "./parts.ts";
import { Spool } from "./spool.ts";

/** A `Reading` whose letters and names may be in scratch files. */
export interface ReadRecords extends Omit<ReturnType<PartReader["finish"]>, "sequences" | "names"> {
  plain: PackedInput;
  names: PackedInput;
}

/** What a job says of a collection as it grows. */
export interface ReadPolicy {
  /** Whether it can still be worked on. If not, the rest is only counted, so that a refusal can name what it all needs. */
  fits(size: Size, hasScratch: boolean): boolean;
  /** With more bytes than this in memory, they go to scratch files. */
  mostHeld(size: Size): number;
  /** Whether the names are part of a result in memory, so that they stay there. */
  returnsNames: boolean;
}

/** Reads a collection, and keeps what it gathers within a policy. */
export class Intake {
  /** Whether the collection was only counted, so that there is nothing to `finish`. */
  isTooLarge = false;
  readonly #parts: PartReader;
  readonly #policy: ReadPolicy;
  readonly #reader: SequenceReader;
  readonly #letters: Spool;
  readonly #names: Spool;
  readonly #stored: Extent[] = [];
  /** The names of eBWT files that are not in the reader, or not yet. */
  #otherNameBytes = 0;

  /** `listener` hears of all before the policy does. */
  constructor(job: Job, sent: SentSequences, policy: ReadPolicy, listener?: PartListener) {
    this.#policy = policy;
    this.#parts = new PartReader(job, sent, {
      ...listener,
      check: async (reader, isText) => {
        await listener?.check?.(reader, isText);
        await this.#check();
      },
      // The header of an eBWT file tells all that is to be counted.
      admitEbwt: ({ letters, records, nameBytes }) => {
        this.#stored.push({ letters, records });
        this.#otherNameBytes += nameBytes;
        if (!this.#fits()) return false;
        this.#otherNameBytes -= nameBytes;
        return true;
      },
    });
    this.#reader = this.#parts.reader;
    this.#letters = new Spool(this.#reader.records.sequences.bytes, job.scratch);
    this.#names = new Spool(this.#reader.records.names.bytes, job.scratch);
  }

  get size(): Size {
    const { sequences, names } = this.#reader.records;
    return {
      letters: sequences.bytes.length,
      records: sequences.count,
      nameBytes: names.bytes.length + this.#otherNameBytes,
      stored: this.#stored,
      gathered: this.#parts.gathered,
    };
  }

  /** Why a scratch file could not take its bytes, if that was tried. */
  get failure(): Spool["failure"] {
    return this.#letters.failure ?? this.#names.failure;
  }

  async read(report: Report): Promise<this> {
    await this.#parts.read(report).catch(async (error: unknown) => {
      await this.free();
      throw error;
    });
    return this;
  }

  /** Moves all that it can to scratch files. */
  async spill(): Promise<void> {
    const { names } = this.#reader.records;
    await this.#letters.spill();
    // The name of the record that is being read stays, for error messages.
    if (!this.#policy.returnsNames) await this.#names.spill(() => names.openStart);
  }

  finish(): ReadRecords {
    const { sequences, names, ...rest } = this.#parts.finish();
    const plain = { bytes: this.#letters.inputWith(sequences.bytes), ends: sequences.ends };
    return { ...rest, plain, names: { bytes: this.#names.inputWith(names.bytes), ends: names.ends } };
  }

  /** Removes its scratch files. */
  async free(): Promise<void> {
    await Promise.all([this.#letters.free(), this.#names.free()]);
  }

  async #check(): Promise<void> {
    const { sequences, names } = this.#reader.records;
    const held = sequences.bytes.held + (this.#policy.returnsNames ? 0 : names.bytes.held);
    if (!this.isTooLarge && held > this.#policy.mostHeld(this.size)) await this.spill();
    if (this.#fits()) return;
    sequences.forget(sequences.bytes.length);
    names.forget(names.openStart);
  }

  #fits(): boolean {
    const { size } = this;
    checkLength(totalOf([size, ...size.stored]).letters);
    this.isTooLarge ||= !this.#policy.fits(size, !this.failure);
    return !this.isTooLarge;
  }
}
