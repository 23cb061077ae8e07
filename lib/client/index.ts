// What `bbwt` and `bbwt/client` both export. Each adds its own `createClient`.

export { BbwtError, type BbwtErrorCode, type BbwtErrorReason } from "../contract/errors.ts";
export type { List, PackedList } from "../contract/lists.ts";
export type { Bwt, Ebwt, LyndonFactorization, NamedSequences, Stats } from "../contract/results.ts";
export type {
  CompressOptions,
  DecompressOptions,
  JobOptions,
  LimitOptions,
  Progress,
  Sample,
  SavableIndex,
  SequenceOptions,
  Sequences,
  Source,
  StoredFile,
  StoredKind,
} from "../contract/types.ts";
export type { FileFormat, FileIdentity } from "../formats/identify.ts";
export type { Operation } from "../plans/operations.ts";
export type { Client, ClientOptions } from "./api/client.ts";
export type { Estimate, EstimateOptions } from "./api/estimate.ts";
export type { IndexSequencesOptions } from "./api/search.ts";
export type { Store } from "./api/store.ts";
export type { StreamPair, Streams } from "./api/streams.ts";
export type { NamedEbwt } from "./api/transforms.ts";
export * from "./search/bed.ts";
export * from "./search/index-types.ts";
export { reverseComplement } from "./search/reverse-complement.ts";
export * from "./sources/collection-files.ts";
