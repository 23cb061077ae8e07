// Prefix-free parsing on the workers of a job.

import { CollectionParser, type ParseTask } from "../../lib/core/external/pfp/collection.ts";
import { type Batch, type ParsedBatch, parseBatch } from "../../lib/core/external/pfp/parse/batch.ts";
import { MAX_HEAP_BYTES } from "../../lib/plans/blocks.ts";
import { WORKER_BYTES } from "../../lib/plans/bounds.ts";
import type { Helper, Job } from "../job.ts";

/** Reading takes about as long as parsing, so more helpers would only wait. */
const MOST_HELPERS = 2;
/** Fewer letters are parsed in less time than a helper takes to start. */
const HELPED_FROM = 2 ** 25;
/** A worker, its heap, and its batches of a mebibyte or two. */
const HELPER_BYTES = WORKER_BYTES + 16 * 2 ** 20;
/** Helpers take at most this share of the memory. */
const HELPERS_SHARE = 1 / 5;

export function parseApart({ workspace }: Job, batch: Batch): ParsedBatch {
  return parseBatch(batch, workspace);
}

/** A parser that keeps to `freeBytes` together with its helpers. They start when they are first needed. */
export function openParser(job: Job, freeBytes: number, terminated: boolean): CollectionParser {
  const affordable = Math.floor((HELPERS_SHARE * freeBytes) / HELPER_BYTES);
  const length = Math.min(MOST_HELPERS, affordable, job.limits.workers - 1);
  let started: Helper[] | undefined;
  const helpers = Array.from(
    { length },
    (_, at): ParseTask =>
      (batch) => {
        started ??= job.helpers(length);
        return started[at].run(parseApart, [batch]);
      },
  );
  const memoryBytes = Math.floor(Math.min(freeBytes - length * HELPER_BYTES, MAX_HEAP_BYTES));
  return new CollectionParser({ memoryBytes, terminated, helpers, helpedFrom: HELPED_FROM }, job.workspace);
}
