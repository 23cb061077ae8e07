// Building an index's file, by the first plan that the runtime allows.

import type { BbwtError } from "../../lib/contract/errors.ts";
import type { ByteFile } from "../../lib/contract/io.ts";
import { checkLength } from "../../lib/contract/limits.ts";
import type { Limits, SentSequences, SentSource } from "../../lib/contract/protocol.ts";
import { portion, type Report } from "../../lib/contract/report.ts";
import type { Bytes } from "../../lib/contract/types.ts";
import type { SearchIndex } from "../../lib/core/search/search-index.ts";
import { SequenceIndex } from "../../lib/core/search/sequence-index.ts";
import { TextIndex } from "../../lib/core/search/text-index.ts";
import { allocate } from "../../lib/memory/allocate.ts";
import { copyOf, join } from "../../lib/memory/arrays.ts";
import { memoryFile, memoryScratch, partOf } from "../../lib/memory/files.ts";
import type { BlockPlan } from "../../lib/plans/blocks.ts";
import { bytesBesideBlocks, type CollectionSize, HELD_SHARE, totalOf } from "../../lib/plans/collections.ts";
import {
  type IndexPlan,
  type IndexSize,
  leastForIndex,
  plansForIndex,
  textSize,
} from "../../lib/plans/indexes.ts";
import { NO_SCRATCH, needsMemory } from "../../lib/plans/limits.ts";
import type { Job } from "../job.ts";
import { copyChunks, inputOf, isRefusal, type StreamPolicy } from "../sources/input.ts";
import { withSource } from "../sources/open.ts";
import { packedOf, withStored } from "../sources/packed-input.ts";
import { readRecords } from "../sources/sequences.ts";
import { INVERTING_SHARE, SEQUENCE_READ_SHARE, TEXT_READ_SHARE } from "./in-memory.ts";
import { isHeapRefused } from "./planned.ts";

/** The share of the time after which the index is built, and after which it is a file. Opening takes the rest. */
const BUILT = 0.95;
const WRITTEN = 0.97;

/** The two ways to build one index. Only `whole` may use up the input. */
interface Builders {
  whole(): Promise<SearchIndex>;
  inBlocks(scratch: ByteFile, plan: BlockPlan): Promise<SearchIndex>;
}

export function indexText(job: Job, source: SentSource): Promise<Bytes> {
  const reading = portion(job.report, 0, TEXT_READ_SHARE);
  const workspace = job.workspace.stage(TEXT_READ_SHARE, BUILT);
  let failure: BbwtError | undefined;
  const plans = (size: number): IndexPlan[] =>
    admitted(textSize(size, failure ? size : 0), job.limits, failure);
  const policy: StreamPolicy = {
    isSpilled: (size) => plans(size)[0].blocks !== undefined,
    keepAnyway(size, cause) {
      failure = cause;
      plans(size);
    },
  };
  return withSource(job, source, async (open) => {
    const text = await inputOf(open, job.scratch.part(), policy, reading);
    return build(job, textSize(text.size, failure ? text.size : 0), {
      whole: async () => TextIndex.build(await text.whole(reading), workspace, { consume: true }),
      inBlocks: (scratch, plan) => TextIndex.buildInBlocks(text, scratch, plan, workspace),
    });
  });
}

export async function indexSequences(job: Job, sent: SentSequences, circular: boolean): Promise<Bytes> {
  const { limits } = job;
  const sizeOf = (size: CollectionSize, nameBytes = 0): IndexSize => ({
    ...totalOf([size.plain, ...size.stored]),
    nameBytes,
    heldBytes: bytesBesideBlocks(size),
  });
  const admit = (size: CollectionSize, failure?: BbwtError): void =>
    void admitted(sizeOf(size), limits, failure);
  const policy = { admit, mostHeld: HELD_SHARE * limits.memoryBytes, returnsNames: true };
  const read = await readRecords(job, sent, policy, portion(job.report, 0, SEQUENCE_READ_SHARE));

  const afterReading = job.workspace.stage(SEQUENCE_READ_SHARE, BUILT);
  const inverted = read.stored.length > 0 ? INVERTING_SHARE : 0;
  const all = withStored(read.plain, read.stored, afterReading.stage(0, inverted));
  const workspace = afterReading.stage(inverted, 1);
  const table = { names: await packedOf(read.names), upperCased: read.named && !sent.keepCase };
  return build(job, sizeOf(read.size, table.names.bytes.length), {
    whole: async () =>
      SequenceIndex.build({ sequences: await packedOf(all), ...table }, circular, workspace, {
        consume: true,
      }),
    inBlocks: (scratch, plan) =>
      SequenceIndex.buildInBlocks(
        { letters: all.bytes, ends: copyOf(all.ends), ...table },
        circular,
        scratch,
        plan,
        workspace,
      ),
  });
}

/** The plans for an index, or a refusal. `failure` is why its input is in memory and not in a scratch file. */
function admitted(size: IndexSize, limits: Limits, failure?: BbwtError): IndexPlan[] {
  checkLength(size.letters);
  const plans = [...plansForIndex(size, limits)];
  if (plans.length > 0) return plans;
  if (failure?.code === "quota-exceeded") throw failure;
  throw needsMemory(leastForIndex(size, !failure), limits, failure && NO_SCRATCH);
}

async function build(job: Job, size: IndexSize, builders: Builders): Promise<Bytes> {
  const plans = admitted(size, job.limits);
  const checking = portion(job.report, BUILT, WRITTEN);
  let refusal: BbwtError | undefined;
  for (const [at, { blocks, memoryBytes, fileBytes, scratchBytes }] of plans.entries()) {
    const hasSmaller = plans.slice(at + 1).some((later) => later.memoryBytes < memoryBytes);
    if (hasSmaller && isHeapRefused(blocks?.memoryBytes ?? memoryBytes, job.workspace)) continue;
    job.hold(memoryBytes);
    if (!blocks) return joined(await builders.whole(), checking);
    const space = job.scratch.part();
    try {
      const file = await (scratchBytes > 0 ? space : memoryScratch).create(fileBytes);
      return await throughFile(await builders.inBlocks(file, blocks), file, checking);
    } catch (error) {
      if (!isRefusal(error)) throw error;
      refusal ??= error;
      await space.clear();
    }
  }
  if (refusal?.code !== "unsupported") throw refusal;
  throw needsMemory(leastForIndex(size, false), job.limits, NO_SCRATCH);
}

/** The file of an index, which is freed. */
function joined(index: SearchIndex, report: Report): Bytes {
  const bytes = join(index.serialize(report));
  index.release();
  return bytes;
}

/** As `joined`, but the index and its file are never in memory together. */
async function throughFile(index: SearchIndex, file: ByteFile, report: Report): Promise<Bytes> {
  let size = 0;
  for (const part of index.serialize(report)) {
    await copyChunks(memoryFile(part), (chunk, at) => file.write(chunk, size + at));
    size += part.length;
  }
  index.release();
  const bytes = allocate(Uint8Array, size);
  await copyChunks(partOf(file, 0, size), (chunk, at) => bytes.set(chunk, at));
  return bytes;
}
