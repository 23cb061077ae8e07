import { lyndonFactorization } from "../../lib/core/lyndon/factorization.ts";
import { inverseBwt } from "../../lib/core/transforms/bwt.ts";
import { inverseEbwt } from "../../lib/core/transforms/ebwt.ts";
import { stats } from "../../lib/core/transforms/stats.ts";
import { circularSuffixArray, suffixArray } from "../../lib/core/transforms/suffix-arrays.ts";
import { planners } from "../../lib/plans/operations.ts";
import type { JobTable } from "../job.ts";
import { compress, decompress, put } from "../streams/coding.ts";
import { makeConjugateArray, openEbwt, readSequences } from "./collections.ts";
import { makeEbwt } from "./ebwt.ts";
import { indexText } from "./indexing.ts";
import { indexJobs } from "./search.ts";
import { indexSequences } from "./sequence-indexing.ts";
import { invert, makeBwt, onText, transform } from "./texts.ts";

/** Every job that the worker does. */
export const jobs: JobTable = {
  bbwt: transform,
  inverseBbwt: invert,
  compress,
  decompress,
  put,
  ebwt: makeEbwt,

  lyndonFactorization: (job, source) =>
    onText(job, source, planners.lyndonFactorization, lyndonFactorization),
  circularSuffixArray: (job, source) =>
    onText(job, source, planners.circularSuffixArray, circularSuffixArray),
  suffixArray: (job, source) => onText(job, source, planners.suffixArray, suffixArray),
  bwt: makeBwt,
  inverseBwt: (job, source, primaryIndex) =>
    onText(job, source, planners.inverseBwt, (bytes, ...rest) =>
      inverseBwt({ bytes, primaryIndex }, ...rest),
    ),
  stats: (job, source) => onText(job, source, planners.stats, stats),
  openEbwt,
  inverseEbwt: (job, source, rows, lengths) =>
    onText(job, source, planners.inverseEbwt, (bytes, workspace) =>
      inverseEbwt({ bytes, rows, lengths }, workspace),
    ),
  conjugateArray: makeConjugateArray,
  readSequences,
  index: indexText,
  indexSequences,
  ...indexJobs,
};
