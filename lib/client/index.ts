// What `bbwt` and `bbwt/client` both export. Each adds its own `createClient`.

export { BbwtError, type BbwtErrorCode, type BbwtErrorReason } from "../contract/errors.ts";
export type { List, PackedList } from "../contract/lists.ts";
export type { Bwt, Ebwt, LyndonFactorization, Stats } from "../contract/results.ts";
export type {
  CompressOptions,
  DecompressOptions,
  JobOptions,
  LimitOptions,
  Progress,
  SequenceOptions,
  Sequences,
  Source,
  StoredFile,
  StoredKind,
} from "../contract/types.ts";
export type { Operation } from "../operations/table.ts";
export { toBed } from "./bed.ts";
export type { Client, ClientOptions } from "./client.ts";
export { type CaisFiles, type FastaOptions, toCaisFiles, toEbwtFile, toFasta } from "./collection-files.ts";
export type { Estimate, EstimateOptions } from "./estimate.ts";
export type {
  LocateOptions,
  Pattern,
  SequenceHit,
  SequenceIndex,
  SequencePatternHit,
  SequenceQuery,
  TextIndex,
  TextPatternHit,
  TextQuery,
} from "./index-types.ts";
export type { IndexSequencesOptions } from "./search.ts";
export type { Store } from "./store.ts";
export type { StreamPair, Streams } from "./streams.ts";
export type { NamedEbwt } from "./transforms.ts";
