// Prefix-free parsing on the workers of a job.

import { CollectionParser, type ParseTask } from "../../lib/core/external/pfp/collection.ts";
import { type Batch, type ParsedBatch, parseBatch } from "../../lib/core/external/pfp/parse/batch.ts";
import { MAX_HEAP_BYTES } from "../../lib/plans/blocks.ts";
import { WORKER_BYTES } from "../../lib/plans/bounds.ts";
import type { Job } from "../job.ts";

/** Reading takes about as long as parsing, so more helpers would only wait. */
const MOST_HELPERS = 2;
/** A worker, its heap, and its batches of a mebibyte or two. */
const HELPER_BYTES = WORKER_BYTES + 16 * 2 ** 20;
/** Helpers take at most this share of the memory. */
const HELPERS_SHARE = 1 / 5;

export function parseApart({ workspace }: Job, batch: Batch): ParsedBatch {
  return parseBatch(batch, workspace);
}

/** A parser that keeps to `freeBytes` together with its helpers, which start now. */
export function openParser(job: Job, freeBytes: number, terminated: boolean): CollectionParser {
  const affordable = Math.floor((HELPERS_SHARE * freeBytes) / HELPER_BYTES);
  const helpers = job.helpers(Math.min(MOST_HELPERS, affordable)).map(
    (helper): ParseTask =>
      (batch) =>
        helper.run(parseApart, [batch]),
  );
  const memoryBytes = Math.floor(Math.min(freeBytes - helpers.length * HELPER_BYTES, MAX_HEAP_BYTES));
  return new CollectionParser({ memoryBytes, terminated, helpers }, job.workspace);
}
