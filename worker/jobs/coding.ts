// Compression and decompression, which turn a source of any length into a run of chunks.

import type { Draft, SentSource } from "../../lib/contract/protocol.ts";
import type { Bytes } from "../../lib/contract/types.ts";
import type { Job } from "../job.ts";
import { type OpenSource, withSource } from "../sources/open.ts";
import { gather } from "../sources/read.ts";
import { writeChunks } from "./to-store.ts";

/** A coder that knows the size of its output before the work tells `onSize`. */
type Coder<Settings> = (
  job: Job,
  open: OpenSource,
  settings: Settings,
  onSize?: (size: number) => void,
) => AsyncIterable<Uint8Array>;

/** The job that gives a coder's output in memory. */
export function intoMemory<Settings>(code: Coder<Settings>) {
  return (job: Job, settings: Settings, source: SentSource): Promise<Bytes> =>
    withSource(job, source, (open) => gather(code(job, open, settings)));
}

/** The job that fills a draft with a coder's output, as it comes. */
export function intoDraft<Settings>(code: Coder<Settings>) {
  return (job: Job, draft: Draft, settings: Settings, source: SentSource): Promise<number> =>
    withSource(job, source, (open) => writeChunks(draft, (claim) => code(job, open, settings, claim)));
}

/** The job that gives a coder's output as a stream, as fast as that is read. */
export function intoStream<Settings>(code: Coder<Settings>) {
  return (job: Job, settings: Settings, source: SentSource): Promise<void> =>
    withSource(job, source, async (open) => {
      for await (const chunk of code(job, open, settings)) await job.push(chunk);
    });
}
