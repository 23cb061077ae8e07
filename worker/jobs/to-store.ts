import type { Draft, SentSource } from "../../lib/contract/protocol.ts";
import { portion } from "../../lib/contract/report.ts";
import type { Bytes } from "../../lib/contract/types.ts";
import type { Ownership, Workspace } from "../../lib/core/runtime/workspace.ts";
import { reserveDraft, writeDraft } from "../../lib/store/draft.ts";
import type { Job } from "../job.ts";
import { readChunks, readText } from "../sources/read.ts";
import { TEXT_READ_SHARE } from "./in-memory.ts";

/** The share of a job's progress after which only writing is left. */
export const WRITE_FROM = 0.97;

/** Copies a source into a draft, in constant memory. */
export function put(job: Job, draft: Draft, source: SentSource): Promise<number> {
  return readChunks(job, source, portion(job.report, 0, 1, "writing"), (chunks) =>
    writeChunks(draft, chunks),
  );
}

/** Fills a draft with chunks as they come, and returns its size. */
export function writeChunks(draft: Draft, chunks: AsyncIterable<Uint8Array>): Promise<number> {
  return writeDraft(draft, async (append) => {
    for await (const chunk of chunks) append(chunk);
  });
}

/** Fills a draft with a transform that is as long as its input. */
export async function transformToStore(
  job: Job,
  draft: Draft,
  source: SentSource,
  transform: (text: Bytes, workspace: Workspace, ownership: Ownership) => Uint8Array,
  heapBytesOf: (text: Bytes) => number,
): Promise<number> {
  const text = await readText(job, source, portion(job.report, 0, TEXT_READ_SHARE));
  await reserveDraft(draft, text.length);
  // With the heap held open, the result is written from where it was made.
  const workspace = job.workspace.openHeap(heapBytesOf(text));
  try {
    const result = transform(text, workspace.stage(TEXT_READ_SHARE, WRITE_FROM), { consume: true });
    return await writeDraft(draft, (append) => append(result, portion(job.report, WRITE_FROM, 1)));
  } finally {
    workspace.closeHeap();
  }
}
