// Adding a few records to an index that comes first among the sources, by a merge. Its own records are not read.

import { BbwtError } from "../../lib/contract/errors.ts";
import type { Packed } from "../../lib/contract/lists.ts";
import type { SentSequences } from "../../lib/contract/protocol.ts";
import { portion } from "../../lib/contract/report.ts";
import type { Bytes } from "../../lib/contract/types.ts";
import { addToRuns } from "../../lib/core/search/adding/merge.ts";
import { MAX_RUNS } from "../../lib/core/search/runs/run-file.ts";
import type { SequenceIndex } from "../../lib/core/search/sequence-index.ts";
import { conjugateArray } from "../../lib/core/transforms/ebwt.ts";
import { join } from "../../lib/memory/arrays.ts";
import { hasSortHelper, mergeBytes } from "../../lib/plans/adding.ts";
import { isaSpacingFor, isWorthParsing, ROWS_PER_RUN } from "../../lib/plans/runs.ts";
import type { Job } from "../job.ts";
import { packedOf } from "../sources/packed-input.ts";
import type { PartListener } from "../sources/parts.ts";
import { Intake, type ReadPolicy } from "../sources/sequences.ts";
import { allRecords } from "./collections.ts";
import { BUILT, joined } from "./indexing.ts";

/** The share of the time after which the new records are read. */
const READ = 0.1;

const NO_MERGE = Symbol("The records are not to be merged into an index.");

/** The file of the merged index, and whether that is a tree with so few runs that it should be built again. */
export interface Merged {
  file: Bytes;
  isRepetitive: boolean;
}

/** Gives nothing if no index comes first, which shows at once, or if a merge does not suit. */
export async function addToIndex(job: Job, sent: SentSequences): Promise<Merged | undefined> {
  if (["sequences", "text", undefined].includes(sent.parts[0]?.type)) return undefined;
  let old: SequenceIndex | undefined;
  let needed = 0;
  const policy: ReadPolicy = {
    fits(size) {
      const isEmpty = size.letters + size.records + size.stored.length === 0;
      needed = old ? mergeBytes(extentOf(old), size) : isEmpty ? 0 : Infinity;
      if (needed > job.limits.memoryBytes) throw NO_MERGE;
      job.hold(needed);
      return true;
    },
    mostHeld: () => Infinity,
    returnsNames: true,
  };
  const listener: PartListener = {
    takeIndex(index, part) {
      if (part === 0 && index.circular === (sent.circular ?? index.circular)) old = index;
      if (old) return old === index;
      index.release();
      throw NO_MERGE;
    },
  };

  try {
    const intake = await new Intake(job, sent, policy, listener).read(portion(job.report, 0, READ));
    if (!old) return undefined;
    const records = intake.finish();
    const [all, workspace] = allRecords(records, job.workspace.stage(READ, BUILT));
    const [sequences, labels] = [
      await packedOf(all),
      { ...records.labels, names: await packedOf(records.names) },
    ];
    if (old.runIndex) {
      const rows = old.length + sequences.bytes.length + (old.circular ? 0 : sequences.ends.length);
      const settings = { mostRuns: Math.min(rows / ROWS_PER_RUN, MAX_RUNS), spacing: isaSpacingFor(rows) };
      const spareBytes = job.limits.memoryBytes - needed;
      const [helper] = job.helpers(Number(hasSortHelper(sequences.bytes.length, spareBytes)));
      const sort = helper && ((added: Packed) => helper.run(sortAdded, [added]));
      const chunks = await addToRuns(old, sequences, labels, settings, workspace, sort);
      return chunks && { file: join(chunks), isRepetitive: false };
    }
    const index = await old.add(sequences, labels, workspace);
    if (!index) return undefined;
    const { length, runs, recordCount } = index;
    const isRepetitive = length >= ROWS_PER_RUN * runs && isWorthParsing(Infinity, length, recordCount);
    return { file: joined(job, index), isRepetitive };
  } catch (error) {
    if (error === NO_MERGE || (error instanceof BbwtError && error.code === "out-of-memory"))
      return undefined;
    throw error;
  } finally {
    old?.release();
  }
}

export function sortAdded({ workspace }: Job, records: Packed): Uint32Array {
  return conjugateArray(records, workspace, { consume: true });
}

function extentOf({ length, recordCount, runIndex, runs }: SequenceIndex): Parameters<typeof mergeBytes>[0] {
  return { letters: length, records: recordCount, runs: runIndex && runs };
}
