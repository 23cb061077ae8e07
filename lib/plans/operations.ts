// Every operation, with its job's signature and its cost. The client's calls, the worker's jobs and
// `estimate` all take their types from here. A job that fills a draft returns the size that it wrote.

import { maxCompressedSize } from "../contract/compression.ts";
import type { Packed } from "../contract/lists.ts";
import type {
  CompressSettings,
  DecompressSettings,
  Draft,
  SentSequences,
  SentSource,
} from "../contract/protocol.ts";
import type { SequenceIndexFacts, TextIndexFacts } from "../contract/queries.ts";
import type { Bwt, Ebwt, LyndonFactorization, Stats } from "../contract/results.ts";
import type { Bytes } from "../contract/types.ts";
import {
  BUFFERS_BYTES,
  EBWT_FILE_BYTES_PER_RECORD,
  LEAST_RECORD_BYTES,
  peakBytesPerSymbol as peak,
  SAVED_INDEX_BYTES_PER_RECORD,
  SAVED_INDEX_BYTES_PER_SYMBOL,
} from "./bounds.ts";
import { bytesBesideBlocks, HELD_SHARE, mostForBlocks } from "./collections.ts";
import { type CostOf, type Entry, entry } from "./entry.ts";
import { indexScratchBytes, leastForIndex, plansForIndex, textSize } from "./indexes.ts";
import { MAX_SIZE_RATIO } from "./limits.ts";
import { plansFor, type Task } from "./plans.ts";
import { poolMemory } from "./pool.ts";

/** The name of a call. */
export type Operation =
  | "bbwt"
  | "inverseBbwt"
  | "lyndonFactorization"
  | "circularSuffixArray"
  | "suffixArray"
  | "bwt"
  | "inverseBwt"
  | "stats"
  | "ebwt"
  | "openEbwt"
  | "inverseEbwt"
  | "conjugateArray"
  | "compress"
  | "decompress"
  | "index"
  | "indexSequences"
  | "openIndex"
  | "openSequenceIndex"
  | "index.save"
  | "store.put"
  | "store.bbwt"
  | "store.inverseBbwt"
  | "store.ebwt"
  | "store.compress"
  | "store.decompress"
  | "stream.bbwt"
  | "stream.inverseBbwt"
  | "stream.compress"
  | "stream.decompress";

type Positions = Uint32Array<ArrayBuffer>;

/** The cost of work in one piece, from its peak and its result's part of that, for each byte. */
function linear(peakPerByte: number, resultPerByte: number): CostOf {
  return (size) => ({
    memory: BUFFERS_BYTES + size * (peakPerByte - resultPerByte),
    result: size * resultPerByte,
  });
}

/** The cost of the best plan. If the limit is too low for any, `memory` is the least that would do. */
function planned(transform: Task["transform"], destination: Task["destination"]): CostOf {
  return (size, { limits }) => {
    const [plan] = plansFor({ transform, destination }, size, limits);
    const [bounded] = plan
      ? [plan]
      : plansFor({ transform, destination }, size, { ...limits, isMemoryGiven: false });
    const storage = (bounded?.scratchBytes ?? 0) + (destination === "store" ? size : 0);
    return {
      memory: plan?.memoryBytes ?? size / MAX_SIZE_RATIO,
      result: destination === "memory" ? size : 0,
      inBlocks: plan?.method.name !== "whole",
      storage: destination === "store" || storage > 0 ? storage : undefined,
    };
  };
}

const perRecord = (bytes: number): number => bytes / LEAST_RECORD_BYTES;

/** The cost of an eBWT from FASTA or FASTQ. How much of that is letters, names or qualities is not known. */
function collection(destination: "memory" | "store"): CostOf {
  return (size, { limits }) => {
    const whole = BUFFERS_BYTES + size * peak.ebwt;
    const inBlocks = mostForBlocks(size, limits);
    const scratch = size > HELD_SHARE * limits.memoryBytes ? size : 0;
    const file = size * (1 + perRecord(EBWT_FILE_BYTES_PER_RECORD));
    if (destination === "store")
      return { memory: Math.min(whole, inBlocks), storage: file + scratch, inBlocks: whole > inBlocks };
    // In one piece the peak includes the result.
    return {
      memory: Math.min(whole, inBlocks),
      result: whole > inBlocks ? file : 0,
      storage: scratch || undefined,
      inBlocks: whole > inBlocks,
    };
  };
}

/** The cost of the best plan for an index. If the limit is too low for any, `memory` is the least that would do. */
function indexing(kind: "text" | "sequences"): CostOf {
  return (size, { limits }) => {
    const mostHeld = HELD_SHARE * limits.memoryBytes;
    const plain = { letters: size, records: size / LEAST_RECORD_BYTES };
    const heldBytes = bytesBesideBlocks({
      plain,
      stored: [],
      heldLetters: Math.min(size, mostHeld),
      heldNames: 0,
    });
    const about = kind === "text" ? textSize(size) : { ...plain, nameBytes: 0, heldBytes };
    const [plan] = plansForIndex(about, limits);
    const inBlocks = !plan || plan.blocks !== undefined;
    const file = indexScratchBytes(size, about.records, 0);
    return {
      memory: plan?.memoryBytes ?? leastForIndex(about, true),
      result: file,
      storage: (inBlocks ? file : 0) + (kind === "sequences" && size > mostHeld ? size : 0) || undefined,
      inBlocks,
    };
  };
}

export const operations = {
  bbwt: entry<(source: SentSource) => Bytes>(planned("bbwt", "memory")),
  inverseBbwt: entry<(source: SentSource) => Bytes>(planned("inverseBbwt", "memory")),
  lyndonFactorization: entry<(source: SentSource) => LyndonFactorization>(
    linear(peak.lyndonFactorization, 0),
  ),
  circularSuffixArray: entry<(source: SentSource) => Positions>(linear(peak.circularSuffixArray, 4)),
  suffixArray: entry<(source: SentSource) => Positions>(linear(peak.suffixArray, 4)),
  bwt: entry<(source: SentSource) => Bwt>(linear(peak.bwt, 1)),
  inverseBwt: entry<(source: SentSource, primaryIndex: number) => Bytes>(linear(peak.inverseBwt, 1)),
  stats: entry<(source: SentSource) => Stats>(linear(peak.stats, 0)),

  ebwt: entry<(sequences: SentSequences) => Ebwt & { names: Packed }>(collection("memory")),
  openEbwt: entry<(source: SentSource) => Ebwt & { names: Packed }>(linear(1 + 1 / 8, 1)),
  inverseEbwt: entry<(source: SentSource, rows: Uint32Array, lengths: Uint32Array) => Packed>(
    linear(peak.inverseEbwt, 1),
  ),
  conjugateArray: entry<(sequences: SentSequences) => Positions>(linear(peak.conjugateArray, 4)),

  compress: entry<(settings: CompressSettings, source: SentSource) => Bytes>(
    (size, { blockSize, limits }) => ({
      memory: poolMemory("compress", size, blockSize, limits),
      result: maxCompressedSize(size, blockSize),
    }),
  ),
  decompress: entry<(settings: DecompressSettings, source: SentSource) => Bytes>(
    (size, { blockSize, limits }) => ({
      memory: poolMemory("decompress", size, blockSize, limits),
      result: size,
    }),
  ),

  // These two give the index's file, which the next two open under an `id` of the client's choice.
  index: entry<(source: SentSource) => Bytes>(indexing("text")),
  indexSequences: entry<(sequences: SentSequences, circular: boolean) => Bytes>(indexing("sequences")),
  openIndex: entry<(id: number, source: SentSource) => TextIndexFacts>(linear(1, 1)),
  // The page gets a copy of the names and lengths.
  openSequenceIndex: entry<(id: number, source: SentSource) => SequenceIndexFacts>(linear(2, 2)),
  "index.save": entry<(id: number, draft: Draft) => number>((size) => ({
    memory: BUFFERS_BYTES,
    storage: size * (SAVED_INDEX_BYTES_PER_SYMBOL + perRecord(SAVED_INDEX_BYTES_PER_RECORD)),
  })),

  "store.put": entry<(draft: Draft, source: SentSource) => number>((size) => ({
    memory: BUFFERS_BYTES,
    storage: size,
  })),
  "store.bbwt": entry<(draft: Draft, source: SentSource) => number>(planned("bbwt", "store")),
  "store.inverseBbwt": entry<(draft: Draft, source: SentSource) => number>(planned("inverseBbwt", "store")),
  "store.ebwt": entry<(draft: Draft, sequences: SentSequences) => number>(collection("store")),
  "store.compress": entry<(draft: Draft, settings: CompressSettings, source: SentSource) => number>(
    (size, { blockSize, limits }) => ({
      memory: poolMemory("compress", size, blockSize, limits),
      storage: maxCompressedSize(size, blockSize),
    }),
  ),
  "store.decompress": entry<(draft: Draft, settings: DecompressSettings, source: SentSource) => number>(
    (size, { blockSize, limits }) => ({
      memory: poolMemory("decompress", size, blockSize, limits),
      storage: size,
    }),
  ),

  "stream.bbwt": entry<(source: SentSource) => void>(planned("bbwt", "stream")),
  "stream.inverseBbwt": entry<(source: SentSource) => void>(planned("inverseBbwt", "stream")),
  "stream.compress": entry<(settings: CompressSettings, source: SentSource) => void>(
    (size, { blockSize, limits }) => ({ memory: poolMemory("compress", size, blockSize, limits) }),
  ),
  "stream.decompress": entry<(settings: DecompressSettings, source: SentSource) => void>(
    (size, { blockSize, limits }) => ({ memory: poolMemory("decompress", size, blockSize, limits) }),
  ),
} satisfies Record<Operation, Entry<unknown>>;
