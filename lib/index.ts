export { type CaisFiles, toCaisFiles } from "./client/cais.ts";
export { type Client, type ClientOptions, createClient } from "./client/client.ts";
export type { Estimate, EstimateOptions } from "./client/estimate.ts";
export type { LocateOptions, Pattern, SequenceHit, SequenceIndex, TextIndex } from "./client/indexes.ts";
export type { IndexSequencesOptions } from "./client/search.ts";
export type { Store } from "./client/store.ts";
export type { NamedEbwt } from "./client/transforms.ts";
export { BbwtError, type BbwtErrorCode, type BbwtErrorReason } from "./contract/errors.ts";
export type { List, PackedList } from "./contract/lists.ts";
export type { Bwt, Ebwt, LyndonFactorization, Stats } from "./contract/results.ts";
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
} from "./contract/types.ts";
export type { Operation } from "./operations/table.ts";
