import type { SentSequences, SentSource } from "../../lib/contract/protocol.ts";
import { portion } from "../../lib/contract/report.ts";
import type { Bytes } from "../../lib/contract/types.ts";
import type { Ownership, Workspace } from "../../lib/core/runtime/workspace.ts";
import type { Job } from "../job.ts";
import { readText } from "../sources/read.ts";
import { type Collection, readSequences } from "../sources/sequences.ts";

/** The share of a job's progress that reading takes. Parsing, and gzip above all, take longer. */
export const TEXT_READ_SHARE = 0.05;
const SEQUENCE_READ_SHARE = 0.2;

/** Reads a source whole and hands it to the engine, which may overwrite it. */
export async function onText<T>(
  job: Job,
  source: SentSource,
  run: (text: Bytes, workspace: Workspace, ownership: Ownership) => T,
): Promise<T> {
  const text = await readText(job, source, portion(job.report, 0, TEXT_READ_SHARE));
  return run(text, job.workspace.stage(TEXT_READ_SHARE, 1), { consume: true });
}

/** Reads a collection whole and hands it to the engine, which may overwrite its letters. */
export async function onSequences<T>(
  job: Job,
  sent: SentSequences,
  run: (collection: Collection, workspace: Workspace, ownership: Ownership) => T,
): Promise<T> {
  const collection = await readSequences(job, sent, portion(job.report, 0, SEQUENCE_READ_SHARE));
  return run(collection, job.workspace.stage(SEQUENCE_READ_SHARE, 1), { consume: true });
}
