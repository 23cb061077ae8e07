import { checkObject, wrongType } from "../../contract/arguments.ts";
import { BbwtError } from "../../contract/errors.ts";
import type { JobArguments, JobResult, WritingJobName } from "../../contract/jobs.ts";
import { BytesList, type PackedList, StringList } from "../../contract/lists.ts";
import type { Bwt, Ebwt, LyndonFactorization, NamedSequences, Stats } from "../../contract/results.ts";
import type {
  Bytes,
  CompressOptions,
  DecompressOptions,
  JobOptions,
  SequenceOptions,
  Sequences,
  Source,
} from "../../contract/types.ts";
import { argumentsOf, type Session, type WritingOptions } from "../session.ts";
import { sendSequences } from "../sources/sequences.ts";
import { copyOfNumbers } from "../sources/sources.ts";

/** The eBWT of a collection, with the names of its records. */
export interface NamedEbwt extends Ebwt {
  /** Each record's name, or `""` for a literal sequence. Empty if no file was read. */
  names: PackedList<string>;
}

/** The client's calls that take a text or a collection, and give their result in memory. */
export interface Transforms {
  /** The bijective Burrows-Wheeler transform: as many bytes as the source, with no header. */
  bbwt(source: Source, options?: JobOptions): Promise<Bytes>;
  /** The one text whose BBWT is `source`. Any bytes are the BBWT of some text. */
  inverseBbwt(source: Source, options?: JobOptions): Promise<Bytes>;
  /** The Lyndon factors of the source, with one entry for each distinct factor. */
  lyndonFactorization(source: Source, options?: JobOptions): Promise<LyndonFactorization>;
  /** Where each rotation of each Lyndon factor starts, in the order of their infinite repetitions. */
  circularSuffixArray(source: Source, options?: JobOptions): Promise<Uint32Array<ArrayBuffer>>;
  /** Where each suffix starts, in lexicographic order. */
  suffixArray(source: Source, options?: JobOptions): Promise<Uint32Array<ArrayBuffer>>;
  /** The ordinary BWT of the source + `$`, with the `$` taken out, and the row where it stood. */
  bwt(source: Source, options?: JobOptions): Promise<Bwt>;
  /** The text that `bwt` was given. An impossible `primaryIndex` is `invalid-input`. */
  inverseBwt(transform: { bytes: Source; primaryIndex: number }, options?: JobOptions): Promise<Bytes>;
  /** The source's length, alphabet size and factor counts, and the runs in its BBWT and BWT. */
  stats(source: Source, options?: JobOptions): Promise<Stats>;
  /** The extended BWT of a collection, with what it takes to get every sequence back. */
  ebwt(sequences: Sequences, options?: SequenceOptions): Promise<NamedEbwt>;
  /** What `ebwt` gives, from an eBWT file. A string is a name in the store. A damaged or foreign file is `invalid-input`. */
  openEbwt(file: Source, options?: JobOptions): Promise<NamedEbwt>;
  /** The sequences that `ebwt` was given, in their order and rotation. */
  inverseEbwt(
    transform: { bytes: Source; rows: Uint32Array; lengths: Uint32Array },
    options?: JobOptions,
  ): Promise<PackedList<Bytes>>;
  /** For each row of the eBWT, where its rotation starts in the sequences laid end to end. */
  conjugateArray(sequences: Sequences, options?: SequenceOptions): Promise<Uint32Array<ArrayBuffer>>;
  /** The records of a collection, and their names. */
  readSequences(sequences: Sequences, options?: SequenceOptions): Promise<NamedSequences>;
  /** Compresses the source, block by block. Later releases may give other bytes, and will still read these. */
  compress(source: Source, options?: CompressOptions): Promise<Bytes>;
  /** Restores what `compress` was given. Foreign or damaged data is `invalid-input`. */
  decompress(source: Source, options?: DecompressOptions): Promise<Bytes>;
}

export function createTransforms(session: Session): Transforms {
  const ofText =
    <Name extends keyof Transforms>(name: Name) =>
    (source: Source, options?: JobOptions) =>
      session.job(name, options, (send) => [send.text(source)] as JobArguments<Name>);
  const bytesOf = (name: WritingJobName) => async (source: Source, options?: WritingOptions) =>
    (await session.job(name, options, (send) => argumentsOf(name, "memory", send, source, options))).bytes;

  return {
    bbwt: bytesOf("bbwt"),
    inverseBbwt: bytesOf("inverseBbwt"),
    compress: bytesOf("compress"),
    decompress: bytesOf("decompress"),
    lyndonFactorization: ofText("lyndonFactorization"),
    circularSuffixArray: ofText("circularSuffixArray"),
    suffixArray: ofText("suffixArray"),
    bwt: ofText("bwt"),
    stats: ofText("stats"),

    inverseBwt: (transform, options) =>
      session.job("inverseBwt", options, (send) => {
        checkObject(transform, "transform ({ bytes, primaryIndex })");
        checkPrimaryIndex(transform.primaryIndex);
        return [send.text(transform.bytes, "bytes"), transform.primaryIndex];
      }),

    ebwt: (sequences, options) =>
      session
        .job("ebwt", options, (send) => [sendSequences(send, sequences, options)])
        .then((result) => withNameList(result as Required<typeof result>)),

    openEbwt: (file, options) =>
      session.job("openEbwt", options, (send) => [send.fileOrName(file)]).then(withNameList),

    inverseEbwt: (transform, options) =>
      session
        .job("inverseEbwt", options, (send) => {
          checkObject(transform, "transform ({ bytes, rows, lengths })");
          const rows = copyOfNumbers(transform.rows, "rows");
          const lengths = copyOfNumbers(transform.lengths, "lengths");
          return [send.text(transform.bytes, "bytes"), rows, lengths];
        })
        .then((packed) => new BytesList(packed)),

    conjugateArray: (sequences, options) =>
      session.job("conjugateArray", options, (send) => [sendSequences(send, sequences, options)]),

    readSequences: (sequences, options) =>
      session
        .job("readSequences", options, (send) => [sendSequences(send, sequences, options)])
        .then((read) => ({ sequences: new BytesList(read.sequences), names: new StringList(read.names) })),
  };
}

function withNameList({ bytes, rows, lengths, names }: JobResult<"openEbwt">): NamedEbwt {
  return { bytes, rows, lengths, names: new StringList(names) };
}

/** Whether it fits the bytes is for the worker to say, which knows their length. */
function checkPrimaryIndex(primaryIndex: unknown): void {
  if (typeof primaryIndex !== "number") throw wrongType("primaryIndex", "a number", primaryIndex);
  if (!Number.isInteger(primaryIndex) || primaryIndex < 0) {
    throw new BbwtError(
      "invalid-input",
      `primaryIndex is ${primaryIndex}, which is no row. Pass the one that bwt() returned.`,
    );
  }
}
