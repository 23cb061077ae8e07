import type { Packed } from "../../lib/contract/lists.ts";
import type { SentSequences, SentSource } from "../../lib/contract/protocol.ts";
import { portion } from "../../lib/contract/report.ts";
import type { Bytes } from "../../lib/contract/types.ts";
import type { Ownership, Workspace } from "../../lib/core/runtime/workspace.ts";
import { LEAST_RECORD_BYTES } from "../../lib/plans/bounds.ts";
import { type CollectionSize, totalOf } from "../../lib/plans/collections.ts";
import type { Job } from "../job.ts";
import { packedOf, withStored } from "../sources/packed-input.ts";
import { readText } from "../sources/read.ts";
import { readRecords } from "../sources/sequences.ts";

/** The share of a job's progress that reading takes. Parsing, and gzip above all, take longer. */
export const TEXT_READ_SHARE = 0.05;
export const SEQUENCE_READ_SHARE = 0.2;
/** The share of what follows reading that inverting takes, where eBWT files give records. */
export const INVERTING_SHARE = 0.25;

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
    collection: { sequences: Packed; names: Packed; upperCased: boolean },
    workspace: Workspace,
    ownership: Ownership,
  ) => T,
): Promise<T> {
  const admit = ({ plain, stored, heldNames }: CollectionSize): void => {
    const { letters, records } = totalOf([plain, ...stored]);
    job.admit(Math.max(letters + heldNames, LEAST_RECORD_BYTES * records));
  };
  const policy = { admit, mostHeld: Number.POSITIVE_INFINITY, returnsNames: false };
  const { plain, stored, names, named } = await readRecords(
    job,
    sent,
    policy,
    portion(job.report, 0, SEQUENCE_READ_SHARE),
  );
  const workspace = job.workspace.stage(SEQUENCE_READ_SHARE, 1);
  const inverted = stored.length > 0 ? INVERTING_SHARE : 0;
  const sequences = await packedOf(withStored(plain, stored, workspace.stage(0, inverted)));
  const collection = { sequences, names: await packedOf(names), upperCased: named && !sent.keepCase };
  return run(collection, workspace.stage(inverted, 1), { consume: true });
}
