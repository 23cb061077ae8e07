// The jobs that make, keep and open the eBWT of a collection.

import type { ByteFile } from "../../lib/contract/io.ts";
import type { Draft, SentSequences, SentSource } from "../../lib/contract/protocol.ts";
import { portion } from "../../lib/contract/report.ts";
import type { Ebwt } from "../../lib/contract/results.ts";
import type { Bytes } from "../../lib/contract/types.ts";
import { appendToEbwt } from "../../lib/core/external/ebwt/append.ts";
import { ebwtInBlocks } from "../../lib/core/external/ebwt/ebwt.ts";
import type { Workspace } from "../../lib/core/runtime/workspace.ts";
import { ebwt } from "../../lib/core/transforms/ebwt.ts";
import { type EbwtFile, EbwtFileWriter, ebwtFileSize, HEADER_BYTES } from "../../lib/formats/ebwt-file.ts";
import { readEbwtFile } from "../../lib/formats/sequence-file.ts";
import { allocate } from "../../lib/memory/allocate.ts";
import { copyOf } from "../../lib/memory/arrays.ts";
import { memoryFile, partOf } from "../../lib/memory/files.ts";
import {
  type CollectionPlan,
  type CollectionSize,
  HELD_SHARE,
  leastForCollection,
  plansForCollection,
  totalOf,
} from "../../lib/plans/collections.ts";
import { NO_SCRATCH, needsMemory } from "../../lib/plans/limits.ts";
import { fillDraft } from "../../lib/store/draft.ts";
import type { Helper } from "../helpers/crew.ts";
import type { Job } from "../job.ts";
import { copyChunks } from "../sources/input.ts";
import { packedOf, withStored } from "../sources/packed-input.ts";
import { readChunks } from "../sources/read.ts";
import { type ReadPolicy, type ReadRecords, readRecords } from "../sources/sequences.ts";
import { INVERTING_SHARE, SEQUENCE_READ_SHARE } from "./in-memory.ts";
import { isHeapGranted } from "./planned.ts";
import { WRITE_FROM } from "./to-store.ts";

type Tables = Omit<Ebwt, "bytes">;

/** Where the eBWT's bytes go. Each method of making them uses one of the three ways. */
interface ColumnTarget {
  take(bytes: Bytes): void;
  inOrder(): Pick<ByteFile, "write">;
  inAnyOrder(work: (file: ByteFile) => Promise<Tables>): Promise<Tables>;
}

export function openEbwt(job: Job, source: SentSource): Promise<EbwtFile> {
  return readChunks(job, source, job.report, (chunks, about) =>
    readEbwtFile(chunks, about, ({ letters }) => job.admit(letters)),
  );
}

export async function ebwtInMemory(job: Job, sent: SentSequences): Promise<Omit<EbwtFile, "named">> {
  const records = await read(job, sent, true);
  let bytes: Bytes = new Uint8Array(0);
  const asFile = (): ByteFile => {
    bytes = allocate(Uint8Array, totalOf([records.size.plain, ...records.size.stored]).letters);
    return memoryFile(bytes);
  };
  const take = (column: Bytes): void => {
    bytes = column;
  };
  const target: ColumnTarget = { take, inOrder: asFile, inAnyOrder: (work) => work(asFile()) };
  const { rows, lengths } = await build(job, records, target, job.workspace.stage(SEQUENCE_READ_SHARE, 1));
  return { bytes, rows, lengths, names: await packedOf(records.names) };
}

export async function ebwtToStore(job: Job, draft: Draft, sent: SentSequences): Promise<number> {
  const records = await read(job, sent, false);
  const { size, names, named } = records;
  const counts = { ...totalOf([size.plain, ...size.stored]), nameBytes: names.bytes.size, named };
  return fillDraft(draft, ebwtFileSize(counts), async (file) => {
    const writer = new EbwtFileWriter(counts, file.write);
    const add = (chunk: Uint8Array): void => writer.add(chunk);
    const target: ColumnTarget = {
      take: add,
      inOrder: () => ({ write: add }),
      async inAnyOrder(work) {
        const column = partOf(file, HEADER_BYTES, counts.letters);
        const tables = await work(column);
        // The checksum needs the bytes in order.
        await copyChunks(column, add);
        return tables;
      },
    };
    const { rows, lengths } = await build(
      job,
      records,
      target,
      job.workspace.stage(SEQUENCE_READ_SHARE, WRITE_FROM),
    );
    job.report(WRITE_FROM, "writing");
    for (const table of [rows, lengths, names.ends]) writer.add(table);
    await copyChunks(names.bytes, add);
    writer.end();
  });
}

function read(job: Job, sent: SentSequences, returnsNames: boolean): Promise<ReadRecords> {
  const { limits } = job;
  const admit: ReadPolicy["admit"] = (size, failure) => {
    const needed = leastForCollection(size);
    if (!limits.isMemoryGiven || needed <= limits.memoryBytes) return;
    if (failure?.code === "quota-exceeded") throw failure;
    throw needsMemory(needed, limits, failure && NO_SCRATCH);
  };
  const policy = { admit, mostHeld: HELD_SHARE * limits.memoryBytes, returnsNames };
  return readRecords(job, sent, policy, portion(job.report, 0, SEQUENCE_READ_SHARE));
}

/** The best plan whose memory the runtime grants. Where it has no WebAssembly to ask, that is the first. */
function choosePlan({ limits, workspace }: Job, size: CollectionSize): CollectionPlan {
  const plans = [...plansForCollection(size, limits)];
  if (plans.length === 1) return plans[0];
  return plans.find(({ heapBytes }) => heapBytes === 0 || isHeapGranted(heapBytes, workspace)) ?? plans[0];
}

async function build(
  job: Job,
  records: ReadRecords,
  target: ColumnTarget,
  workspace: Workspace,
): Promise<Tables> {
  const { method, memoryBytes } = choosePlan(job, records.size);
  job.hold(memoryBytes);
  if (method.name === "append") {
    const [helper] = job.helpers(method.hasHelper ? 1 : 0);
    return append(records, method.old, helper, target, workspace);
  }

  const inverted = records.stored.length > 0 ? INVERTING_SHARE : 0;
  const all = withStored(records.plain, records.stored, workspace.stage(0, inverted));
  const sorting = workspace.stage(inverted, 1);
  if (method.name === "blocks") {
    return target.inAnyOrder((file) => ebwtInBlocks(all.bytes, all.ends, file, method.plan, sorting));
  }
  const result = ebwt(await packedOf(all), sorting, { consume: true });
  target.take(result.bytes);
  return result;
}

/** Merges all other records into the eBWT file number `index`. */
async function append(
  { plain, stored }: ReadRecords,
  index: number,
  helper: Helper | undefined,
  target: ColumnTarget,
  workspace: Workspace,
): Promise<Tables> {
  const old = stored[index];
  const others = stored.filter((file) => file !== old);
  if (plain.ends.length === 0 && others.every(({ rows }) => rows.length === 0)) {
    target.take(old.bytes);
    return old;
  }
  // A second file by itself is sorted already. Its letters are still needed, to rank them.
  const second = plain.ends.length === 0 && others.length === 1 ? others[0] : undefined;
  const inverted = others.length > 0 ? INVERTING_SHARE : 0;
  const records = await packedOf(withStored(plain, others, workspace.stage(0, inverted), !second));
  const sorted =
    second ?? helper?.run("sortRecords", [{ bytes: copyOf(records.bytes), ends: copyOf(records.ends) }]);
  // If this worker fails first, nobody waits for the helper.
  Promise.resolve(sorted).catch(() => {});
  const firstAfter = stored.slice(0, index).reduce((count, { rows }) => count + rows.length, old.at);
  return appendToEbwt(old, { records, firstAfter, sorted }, target.inOrder(), workspace.stage(inverted, 1));
}
