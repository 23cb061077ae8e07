import { lyndonFactorization } from "../../lib/core/lyndon/factorization.ts";
import { bwt, inverseBwt } from "../../lib/core/transforms/bwt.ts";
import { conjugateArray, inverseEbwt } from "../../lib/core/transforms/ebwt.ts";
import { stats } from "../../lib/core/transforms/stats.ts";
import { circularSuffixArray, suffixArray } from "../../lib/core/transforms/suffix-arrays.ts";
import { compressed } from "../compression/compress.ts";
import { decompressed } from "../compression/decompress.ts";
import { dropTaskState, runTask } from "../helpers/tasks.ts";
import type { JobTable } from "../job.ts";
import { intoDraft, intoMemory, intoStream } from "./coding.ts";
import { ebwtInMemory, ebwtToStore, openEbwt } from "./collections.ts";
import { toDraft, toMemory, toStream } from "./destinations.ts";
import { onSequences, onText } from "./in-memory.ts";
import { indexSequences, indexText } from "./indexing.ts";
import { transformByPlan } from "./planned.ts";
import { close, mems, openSequences, openText, query, readFile, save } from "./search.ts";
import { put } from "./to-store.ts";

/** Every job that the worker does. */
export const jobs: JobTable = {
  bbwt: (job, source) => transformByPlan(job, "bbwt", source, toMemory),
  inverseBbwt: (job, source) => transformByPlan(job, "inverseBbwt", source, toMemory),
  lyndonFactorization: (job, source) => onText(job, source, lyndonFactorization),
  circularSuffixArray: (job, source) => onText(job, source, circularSuffixArray),
  suffixArray: (job, source) => onText(job, source, suffixArray),
  bwt: (job, source) => onText(job, source, bwt),
  inverseBwt: (job, source, primaryIndex) =>
    onText(job, source, (bytes, ...rest) => inverseBwt({ bytes, primaryIndex }, ...rest)),
  stats: (job, source) => onText(job, source, stats),

  ebwt: ebwtInMemory,
  openEbwt,
  inverseEbwt: (job, source, rows, lengths) =>
    onText(job, source, (bytes, workspace) => inverseEbwt({ bytes, rows, lengths }, workspace)),
  conjugateArray: (job, sent) =>
    onSequences(job, sent, ({ sequences }, ...rest) => conjugateArray(sequences, ...rest)),

  index: indexText,
  indexSequences,
  openIndex: openText,
  openSequenceIndex: openSequences,
  count: (job, id, queries) => query(job, id, "counting", (index) => index.count(queries)),
  locate: (job, id, queries) => query(job, id, "locating", (index) => index.locate(queries)),
  countBy: (job, id, ...args) => query(job, id, "counting", (index) => index.countBy(...args)),
  amplicons: (job, id, ...args) => query(job, id, "locating", (index) => index.amplicons(...args)),
  mems,
  matchingStatistics: (job, id, ...args) =>
    query(job, id, "matching", (index) => index.matchingStatistics(...args)),
  extract: (job, id, excerpts) => query(job, id, "extracting", (index) => index.extract(excerpts)),
  readIndexFile: async (_, id, from, to) => readFile(id, from, to),
  "index.save": save,
  closeIndex: async (_, id) => close(id),

  compress: intoMemory(compressed),
  decompress: intoMemory(decompressed),

  runTask,
  dropTaskState,

  "store.put": put,
  "store.bbwt": (job, draft, source) => transformByPlan(job, "bbwt", source, toDraft(draft)),
  "store.inverseBbwt": (job, draft, source) => transformByPlan(job, "inverseBbwt", source, toDraft(draft)),
  "store.ebwt": ebwtToStore,
  "store.compress": intoDraft(compressed),
  "store.decompress": intoDraft(decompressed),

  "stream.bbwt": (job, source) => transformByPlan(job, "bbwt", source, toStream(job)),
  "stream.inverseBbwt": (job, source) => transformByPlan(job, "inverseBbwt", source, toStream(job)),
  "stream.compress": intoStream(compressed),
  "stream.decompress": intoStream(decompressed),
};
