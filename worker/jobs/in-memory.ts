import type { SentSequences, SentSource } from "../../lib/contract/protocol.ts";
import { portion } from "../../lib/contract/report.ts";
import type { Bytes } from "../../lib/contract/types.ts";
import type { Ownership, Workspace } from "../../lib/core/runtime/workspace.ts";
import type { NamedSequences } from "../../lib/formats/sequence-reader.ts";
import type { Job } from "../job.ts";
import { readText } from "../sources/read.ts";
import { isEbwt, joinNames, joinSequences, readParts } from "../sources/sequences.ts";

/** The share of a job's progress that reading takes. Parsing, and gzip above all, take longer. */
export const TEXT_READ_SHARE = 0.05;
export const SEQUENCE_READ_SHARE = 0.2;
/** The share that reading and inverting take, where eBWT files give the records. */
const INVERTED_SHARE = 0.4;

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
  run: (
    collection: NamedSequences & { upperCased: boolean },
    workspace: Workspace,
    ownership: Ownership,
  ) => T,
): Promise<T> {
  const parts = await readParts(job, sent, portion(job.report, 0, SEQUENCE_READ_SHARE));
  const start = parts.some(isEbwt) ? INVERTED_SHARE : SEQUENCE_READ_SHARE;
  const sequences = joinSequences(parts, job.workspace.stage(SEQUENCE_READ_SHARE, start));
  const { names, named } = joinNames(parts);
  const collection = { sequences, names, named, upperCased: named && !sent.keepCase };
  return run(collection, job.workspace.stage(start, 1), { consume: true });
}
