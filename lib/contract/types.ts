/** Bytes in an ordinary buffer, which `Blob`, `fetch` and `crypto.subtle` accept. */
export type Bytes = Uint8Array<ArrayBuffer>;

/** What a stored file holds. Later releases may add kinds. */
export type StoredKind = "file" | "bbwt" | "ebwt" | "compressed" | "index" | "sequence-index";

/** A file in the store, as plain data. As a source it means whatever is now stored under its name. */
export interface StoredFile {
  /** The name that it was written under. */
  readonly name: string;
  /** Its length in bytes. */
  readonly size: number;
  /** What it holds. */
  readonly kind: StoredKind;
  /** When it was written, in milliseconds since 1970. */
  readonly lastModified: number;
}

/** Anything that holds bytes. A string means its UTF-8 bytes, never a file name. */
export type Source =
  | Blob
  | ArrayBufferLike
  | ArrayBufferView
  | string
  | ReadableStream<Uint8Array>
  | Response
  | AsyncIterable<Uint8Array>
  | FileSystemFileHandle
  | StoredFile;

/**
 * One source that holds FASTA, FASTQ, an eBWT file or a sequence index, plain or gzipped; or an open sequence index;
 * or an iterable, in which each string or `Uint8Array` is one sequence, taken exactly as it is, and each other item is
 * such a file, an open index or a sample.
 */
export type Sequences = Source | SavableIndex | Iterable<Source | SavableIndex | Sample>;

/** All that a call needs of an open `SequenceIndex`, to read its records. */
export interface SavableIndex {
  /** Its file. */
  toBlob(): Promise<Blob>;
}

/** Records that belong together, such as the contigs of one strain. Only an index keeps its samples. */
export interface Sample {
  /** Its name. Items of one name are one sample. */
  sample: string;
  /** Its records. */
  source: Sequences;
}

/** How far a call has come. */
export interface Progress {
  /** From 0 to 1. It never goes down, and is 1 only at the end. */
  readonly fraction: number;
  /** A short name for the current step. Later releases may add phases. */
  readonly phase: string;
}

/** What a call may use. A client's options bound all of its calls together, and a call's own lie within those. Neither changes a result. */
export interface LimitOptions {
  /**
   * The most bytes to allocate in all workers, from 64 MiB, beside a result in memory and the copy of a buffer
   * or string. A call that cannot keep to it is `out-of-memory`. The default follows the device, and refuses nothing.
   */
  memoryLimit?: number | undefined;
  /** The most workers to work at once. The default follows the cores and the memory. */
  workers?: number | undefined;
}

/** What every call that does long work accepts. */
export interface JobOptions extends LimitOptions {
  /** Stops the work, and rejects the call with `signal.reason`. */
  signal?: AbortSignal | undefined;
  /** Called at most about 20 times a second. If it throws, the call stops and rejects with that error. */
  onProgress?: ((progress: Progress) => void) | undefined;
  /** How many bytes a source that is a stream will give. It serves progress alone, so it may be wrong. */
  sizeHint?: number | undefined;
}

/** The options of calls that read FASTA or FASTQ. */
export interface SequenceOptions extends JobOptions {
  /** Keeps the case of letters read from a file, which otherwise become upper case. */
  keepCase?: boolean | undefined;
  /** What of its header a record's name is: the first `"word"`, which is the default, or the whole `"header"`. */
  names?: "word" | "header" | undefined;
  /** Takes each string or `Uint8Array` in an iterable as one sequence, even if it is a whole FASTA, FASTQ, eBWT or gzip file. */
  raw?: boolean | undefined;
}

/** The options of `compress`. */
export interface CompressOptions extends JobOptions {
  /** Bytes per block, from 1 KiB to 512 MiB; if not given, 16 MiB, or less to fit a `memoryLimit`. Larger blocks compress better and need more memory. */
  blockSize?: number | undefined;
}

/** The options of `decompress`. */
export interface DecompressOptions extends JobOptions {
  /** The most bytes to produce, or `Infinity`. More is `too-large`. If not given: 2 GiB into memory; elsewhere 64 GiB, or 10,000 times the input if that is more. */
  maxOutputSize?: number | undefined;
}
