import type { Draft, SentSource } from "../../lib/contract/protocol.ts";
import { portion } from "../../lib/contract/report.ts";
import { type Claim, writeDraft } from "../../lib/store/draft.ts";
import type { Job } from "../job.ts";
import { readChunks } from "../sources/read.ts";

/** The share of a job's progress after which only writing is left. */
export const WRITE_FROM = 0.97;

/** Copies a source into a draft, in constant memory. */
export function put(job: Job, draft: Draft, source: SentSource): Promise<number> {
  return readChunks(job, source, portion(job.report, 0, 1, "writing"), (chunks, { size }) =>
    writeChunks(draft, (claim) => {
      if (size) claim(size);
      return chunks;
    }),
  );
}

/** Fills a draft with chunks as they come, and returns its size. */
export function writeChunks(
  draft: Draft,
  chunksOf: (claim: Claim) => AsyncIterable<Uint8Array>,
): Promise<number> {
  return writeDraft(draft, async (append, claim) => {
    for await (const chunk of chunksOf(claim)) append(chunk);
  });
}
