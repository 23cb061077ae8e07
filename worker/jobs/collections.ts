// The jobs on a collection.

import type { SentSequences, SentSource } from "../../lib/contract/protocol.ts";
import { portion } from "../../lib/contract/report.ts";
import type { Workspace } from "../../lib/core/runtime/workspace.ts";
import { conjugateArray } from "../../lib/core/transforms/ebwt.ts";
import type { EbwtFile } from "../../lib/formats/ebwt-file.ts";
import { readEbwtFile } from "../../lib/formats/sequence-file.ts";
import { roomForLetters } from "../../lib/plans/collections.ts";
import { planners } from "../../lib/plans/operations.ts";
import { type Planner, plansOf, refusalOf, textOf } from "../../lib/plans/planner.ts";
import type { Job } from "../job.ts";
import { readChunks } from "../sources/open.ts";
import { type PackedInput, packedOf, withStored } from "../sources/packed-input.ts";
import type { PartListener } from "../sources/parts.ts";
import { Intake, type ReadPolicy, type ReadRecords } from "../sources/sequences.ts";
import { type Attempt, demandOf, firstPlan, runPlans } from "./plans.ts";

/** The share of a job's progress that reading takes. Parsing, and gzip above all, take longer than for a text. */
export const SEQUENCES_READ = 0.2;
/** The share of what follows reading that inverting takes, where eBWT files give records. */
export const INVERTING_SHARE = 0.25;

/** Reads a collection, and tries the planner's plans on it. A plan uses it up, so it is read again for the next. */
export async function planCollection<Method, Result>(
  job: Job,
  sent: SentSequences,
  planner: Planner<Method>,
  attempt: (records: ReadRecords, attempt: Attempt<Method>) => Promise<Result>,
  listener?: PartListener,
): Promise<Result> {
  const policy: ReadPolicy = {
    fits: (size, hasScratch) => plansOf(planner(demandOf(job, size)), job.limits, hasScratch).length > 0,
    mostHeld: (size) => roomForLetters(demandOf(job, size)),
    returnsNames: job.sink.destination === "memory",
  };
  const read = (): Promise<Intake> =>
    new Intake(job, sent, policy, listener).read(portion(job.report, 0, SEQUENCES_READ));
  let unused: Intake | undefined = await read();
  const { size, failure, isTooLarge } = unused;
  if (isTooLarge && failure) {
    throw failure.code === "unsupported"
      ? refusalOf(planner, demandOf(job, size), { hasScratch: false })
      : failure;
  }
  return runPlans(job, planner, size, async (next) => {
    const intake = unused ?? (await read());
    if (next.plan.isExternal && next.plan.scratchBytes > 0) {
      unused = intake;
      await intake.spill();
      if (intake.failure) throw intake.failure;
    }
    unused = undefined;
    return attempt(intake.finish(), next).finally(() => intake.free());
  });
}

/** All records, those of eBWT files too, and the workspace of the work that follows. */
export function allRecords({ plain, stored }: ReadRecords, workspace: Workspace): [PackedInput, Workspace] {
  const inverted = stored.length > 0 ? INVERTING_SHARE : 0;
  return [withStored(plain, stored, workspace.stage(0, inverted)), workspace.stage(inverted, 1)];
}

export function makeConjugateArray(job: Job, sent: SentSequences): Promise<Uint32Array<ArrayBuffer>> {
  return planCollection(job, sent, planners.conjugateArray, async (records) => {
    const [all, workspace] = allRecords(records, job.workspace.stage(SEQUENCES_READ, 1));
    return conjugateArray(await packedOf(all), workspace, { consume: true });
  });
}

/** All records in memory, at the progress `until`. */
export function readSequences(job: Job, sent: SentSequences, planner = planners.readSequences, until = 1) {
  return planCollection(job, sent, planner, async ({ plain, stored, names }) => {
    const all = withStored(plain, stored, job.workspace.stage(SEQUENCES_READ, until));
    return { sequences: await packedOf(all), names: await packedOf(names) };
  });
}

export function openEbwt(job: Job, source: SentSource): Promise<EbwtFile> {
  return readChunks(job, source, job.report, (chunks, about) =>
    readEbwtFile(chunks, about, ({ letters }) =>
      job.hold(firstPlan(job, planners.openEbwt, textOf(letters)).memoryBytes),
    ),
  );
}
