// The jobs on a collection.

import type { ByteFile } from "../../lib/contract/io.ts";
import type { JobResult } from "../../lib/contract/jobs.ts";
import type { Packed } from "../../lib/contract/lists.ts";
import type { SentSequences, SentSource } from "../../lib/contract/protocol.ts";
import { portion } from "../../lib/contract/report.ts";
import type { Ebwt } from "../../lib/contract/results.ts";
import { appendToEbwt } from "../../lib/core/external/ebwt/append.ts";
import { ebwtInBlocks } from "../../lib/core/external/ebwt/ebwt.ts";
import { together } from "../../lib/core/runtime/resumable.ts";
import type { Ownership, Workspace } from "../../lib/core/runtime/workspace.ts";
import { resumableEbwt } from "../../lib/core/transforms/ebwt.ts";
import { type EbwtFile, EbwtFileWriter, ebwtFileSize, HEADER_BYTES } from "../../lib/formats/ebwt-file.ts";
import { readEbwtFile } from "../../lib/formats/sequence-file.ts";
import { partOf } from "../../lib/memory/files.ts";
import { type CollectionMethod, ebwtWays, roomForLetters } from "../../lib/plans/collections.ts";
import { planners } from "../../lib/plans/operations.ts";
import { type Planner, plansOf, refusalOf, textOf, totalOf } from "../../lib/plans/planner.ts";
import type { Job } from "../job.ts";
import { copyChunks } from "../sources/input.ts";
import { readChunks } from "../sources/open.ts";
import { type PackedInput, packedOf, withStored } from "../sources/packed-input.ts";
import type { PartListener } from "../sources/parts.ts";
import { Intake, type ReadPolicy, type ReadRecords } from "../sources/sequences.ts";
import { type Attempt, demandOf, firstPlan, runPlans } from "./plans.ts";
import { sortHelpers } from "./sort-together.ts";
import { WRITE_FROM } from "./texts.ts";

/** The share of a job's progress that reading takes. Parsing, and gzip above all, take longer than for a text. */
export const SEQUENCES_READ = 0.2;
/** The share of what follows reading that inverting takes, where eBWT files give records. */
const INVERTING_SHARE = 0.25;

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

/** A job that reads its collection whole and hands it to the engine, which may overwrite the letters. */
export function onSequences<Result>(
  job: Job,
  sent: SentSequences,
  planner: Planner<unknown>,
  run: (sequences: Packed, workspace: Workspace, ownership: Ownership) => Result,
): Promise<Result> {
  return planCollection(job, sent, planner, async (records) => {
    const [all, workspace] = allRecords(records, job.workspace.stage(SEQUENCES_READ, 1));
    return run(await packedOf(all), workspace, { consume: true });
  });
}

export function readSequences(job: Job, sent: SentSequences): Promise<JobResult<"readSequences">> {
  return planCollection(job, sent, planners.readSequences, async (records) => {
    const [all] = allRecords(records, job.workspace.stage(SEQUENCES_READ, 1));
    return { sequences: await packedOf(all), names: await packedOf(records.names) };
  });
}

export function openEbwt(job: Job, source: SentSource): Promise<EbwtFile> {
  return readChunks(job, source, job.report, (chunks, about) =>
    readEbwtFile(chunks, about, ({ letters }) =>
      job.hold(firstPlan(job, planners.openEbwt, textOf(letters)).memoryBytes),
    ),
  );
}

export function makeEbwt(job: Job, sent: SentSequences): Promise<JobResult<"ebwt">> {
  const { sink } = job;
  const workspace = job.workspace.stage(SEQUENCES_READ, WRITE_FROM);
  return planCollection(job, sent, ebwtWays, async (records, { plan: { method } }) => {
    const { plain, stored, names, named } = records;
    const { letters, records: count } = totalOf([
      { letters: plain.bytes.size, records: plain.ends.length },
      ...stored.map(({ bytes, rows }) => ({ letters: bytes.length, records: rows.length })),
    ]);
    if (sink.destination === "memory") {
      await sink.start(letters);
      const { bytes, rows, lengths } = await build(job, records, method, () => sink.open(letters), workspace);
      if (bytes) await sink.append(bytes);
      return { ...sink.finish(), rows, lengths, names: await packedOf(names) };
    }

    const counts = { letters, records: count, nameBytes: names.bytes.size, named };
    const file = await sink.open(ebwtFileSize(counts));
    const writer = new EbwtFileWriter(counts, file.write);
    const add = (chunk: Uint8Array): void => writer.add(chunk);
    // The checksum needs the bytes in order. Appending writes them so, and blocks are read back.
    const inPlace = partOf(file, HEADER_BYTES, letters);
    const column = method.name === "append" ? { ...inPlace, write: add } : inPlace;
    const { bytes, rows, lengths } = await build(job, records, method, async () => column, workspace);
    job.report(WRITE_FROM, "writing");
    if (bytes) add(bytes);
    else if (column === inPlace) await copyChunks(column, add);
    for (const table of [rows, lengths, names.ends]) writer.add(table);
    await copyChunks(names.bytes, add);
    writer.end();
    return sink.finish();
  });
}

/** The eBWT. Its bytes are returned, or else written to the file that `openColumn` gives. */
async function build(
  job: Job,
  records: ReadRecords,
  method: CollectionMethod,
  openColumn: () => Promise<ByteFile>,
  outer: Workspace,
): Promise<Omit<Ebwt, "bytes"> & Partial<Ebwt>> {
  if (method.name !== "append") {
    const [all, workspace] = allRecords(records, outer);
    if (method.name === "whole") {
      const options = { consume: true, helpers: sortHelpers(job, method.workers) };
      return together(resumableEbwt(await packedOf(all), workspace, options));
    }
    return ebwtInBlocks(all.bytes, all.ends, await openColumn(), method.plan, workspace);
  }

  const { plain, stored } = records;
  const old = stored[method.old];
  const others = stored.filter((file) => file !== old);
  if (plain.ends.length === 0 && others.every(({ rows }) => rows.length === 0)) return old;
  // A second file by itself is sorted already. Its letters are still needed, to rank them.
  const sorted = plain.ends.length === 0 && others.length === 1 ? others[0] : undefined;
  const inverted = others.length > 0 ? INVERTING_SHARE : 0;
  const added = await packedOf(withStored(plain, others, outer.stage(0, inverted), !sorted));
  const firstAfter = stored.slice(0, method.old).reduce((count, { rows }) => count + rows.length, old.at);
  return appendToEbwt(
    old,
    { records: added, firstAfter, sorted },
    await openColumn(),
    outer.stage(inverted, 1),
  );
}
