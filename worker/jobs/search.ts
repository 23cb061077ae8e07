// An index is built by the worker whose turn it is, and moves as a file to the worker that keeps indexes.
// That one is never ended to stop a job, so its long jobs run in slices.

import { BbwtError } from "../../lib/contract/errors.ts";
import type { Output } from "../../lib/contract/jobs.ts";
import type { Packed } from "../../lib/contract/lists.ts";
import type { SentSequences, SentSource } from "../../lib/contract/protocol.ts";
import {
  type GroupCounts,
  type Grouping,
  type Hits,
  type MemSettings,
  type Mems,
  NO_LIMIT,
  type Products,
  type Queries,
  type SequenceIndexFacts,
  type TextIndexFacts,
} from "../../lib/contract/queries.ts";
import { portion, type Report } from "../../lib/contract/report.ts";
import type { Bytes } from "../../lib/contract/types.ts";
import type { Steps } from "../../lib/core/search/common/steps.ts";
import { checkSignature, chunksOf, SIGNATURE_BYTES } from "../../lib/core/search/file/index-file.ts";
import { STEPS_PER_LETTER } from "../../lib/core/search/query/long-matches.ts";
import type { SearchIndex } from "../../lib/core/search/query/search-index.ts";
import { itemsOf, someOf } from "../../lib/core/search/query/some.ts";
import { SequenceIndex } from "../../lib/core/search/sequence-index.ts";
import { TextIndex } from "../../lib/core/search/text-index.ts";
import { release } from "../../lib/memory/allocate.ts";
import { copyOf } from "../../lib/memory/arrays.ts";
import { GrowingArray } from "../../lib/memory/growing-array.ts";
import type { Size } from "../../lib/plans/planner.ts";
import { plansOf, refusalOf } from "../../lib/plans/planner.ts";
import { readsPlanner } from "../../lib/plans/reads.ts";
import type { Job } from "../job.ts";
import { readChunks } from "../sources/open.ts";
import { packedOf, withStored } from "../sources/packed-input.ts";
import { Intake } from "../sources/sequences.ts";
import { answerBatch, type Batch, type OpenIndex } from "./batches-of-queries.ts";
import { demandOf } from "./plans.ts";
import { inSlices } from "./slices.ts";

/** The share of opening that reading takes. */
const READ_SHARE = 0.5;
/** The share of `mems` that reading the reads takes. */
const READS_SHARE = 0.1;

/** An open index is a view of its file. */
const kept = new Map<number, OpenIndex>();

export async function openText(job: Job, id: number, source: SentSource): Promise<TextIndexFacts> {
  const { index, file } = await open(job, id, source, TextIndex.open);
  return { fileSize: file.length, length: index.length };
}

export async function openSequences(job: Job, id: number, source: SentSource): Promise<SequenceIndexFacts> {
  const { index, file } = await open(job, id, source, SequenceIndex.open);
  const mostTableRows = Math.min(index.tuning.mostTableRows, job.limits.memoryBytes / 2);
  index.tuning = { ...index.tuning, mostTableRows };
  const { alphabet, circular, casing, composition, runs } = index;
  const names = { bytes: copyOf(index.names.bytes), ends: copyOf(index.names.ends) };
  const records = { lengths: index.lengths(), names, samples: index.sampleFacts() };
  return { fileSize: file.length, ...records, circular, alphabet, ...casing, ...composition, runs };
}

/** The client closes an index only after it has cancelled that index's jobs. */
export function close(id: number): void {
  const entry = kept.get(id);
  if (entry) release(entry.file);
  kept.delete(id);
}

/** Runs a query on an open index. */
export function query<T>(
  job: Job,
  id: number,
  phase: string,
  ask: (index: SearchIndex) => Steps<T>,
): Promise<T> {
  return inSlices(job, phase, ask(entryOf(id).index));
}

export function count(job: Job, id: number, queries: Queries): Promise<Float64Array<ArrayBuffer>> {
  const open = entryOf(id);
  return answerBatch(job, open, { method: "count", phase: "counting", ...patternsOf(open, queries, 1) });
}

export function locate(job: Job, id: number, queries: Queries): Promise<Hits> {
  const open = entryOf(id);
  return answerBatch(job, open, { method: "locate", phase: "locating", ...patternsOf(open, queries, 1) });
}

export function countBy(job: Job, id: number, queries: Queries, grouping: Grouping): Promise<GroupCounts> {
  const open = entryOf(id);
  const batch = patternsOf(open, queries, 1, grouping);
  return answerBatch(job, open, { method: "countBy", phase: "counting", numbered: "patterns", ...batch });
}

export function amplicons(job: Job, id: number, primers: Queries, maxLength: number): Promise<Products> {
  const open = entryOf(id);
  const batch = patternsOf(open, primers, 2, maxLength);
  return answerBatch(job, open, { method: "amplicons", phase: "locating", numbered: "pairs", ...batch });
}

/** A batch whose items have `perItem` patterns. Which hits a limit keeps depends on its batch, so that one is not shared. */
function patternsOf<Rest extends unknown[]>(
  { index }: OpenIndex,
  queries: Queries,
  perItem: number,
  ...rest: Rest
) {
  const { patterns, limits, quickOnly } = queries;
  const isShared = index instanceof SequenceIndex && !quickOnly && limits[0] === NO_LIMIT;
  return {
    ends: perItem === 1 ? patterns.ends : patterns.ends.filter((_, at) => at % perItem === perItem - 1),
    steps: isShared ? index.stepsFor(queries) : 0,
    argumentsFor: (first: number, end: number): [Queries, ...Rest] => [
      someOf(queries, perItem * first, perItem * end),
      ...rest,
    ],
  };
}

export async function mems(
  job: Job,
  id: number,
  sent: SentSequences,
  settings: MemSettings,
): Promise<Mems & { names: Packed }> {
  const fits = (size: Size): boolean => {
    job.signal.throwIfAborted();
    return plansOf(readsPlanner(demandOf(job, size)), job.limits).length > 0;
  };
  const intake = new Intake(job, sent, { fits, mostHeld: () => Infinity, returnsNames: true });
  await intake.read(portion(job.report, 0, READS_SHARE));
  if (intake.isTooLarge) throw refusalOf(readsPlanner, demandOf(job, intake.size));
  const { plain, stored, names } = intake.finish();
  const reads = await packedOf(withStored(plain, stored, job.workspace.stage(READS_SHARE, READS_SHARE)));
  const batch: Batch<"mems"> = {
    method: "mems",
    phase: "matching",
    numbered: "queries",
    ends: reads.ends,
    steps: STEPS_PER_LETTER * reads.bytes.length,
    argumentsFor: (first, end) => [itemsOf(reads, first, end), settings],
  };
  const found = await answerBatch(job, entryOf(id), batch, READS_SHARE);
  release(reads.bytes);
  return { ...found, names: await packedOf(names) };
}

/** A copy of a part of the index's file. */
export function readFile(id: number, from: number, to: number): Bytes {
  return copyOf(entryOf(id).file.subarray(from, to));
}

export async function save(job: Job, id: number): Promise<Output> {
  const { file } = entryOf(id);
  await job.sink.start(file.length);
  function* write(): Steps<void> {
    let written = 0;
    for (const chunk of chunksOf(file)) {
      job.sink.write(chunk);
      written += chunk.length;
      yield written / file.length;
    }
  }
  job.signal.throwIfAborted();
  await inSlices(job, "writing", write());
  return job.sink.finish();
}

function entryOf(id: number): OpenIndex {
  const entry = kept.get(id);
  if (!entry) throw new BbwtError("closed", "The index is closed.");
  return entry;
}

async function open<Index extends SearchIndex>(
  job: Job,
  id: number,
  source: SentSource,
  parse: (file: Bytes, report: Report) => Index,
): Promise<{ index: Index; file: Bytes }> {
  const file = source.type === "bytes" ? source.bytes : await read(job, source);
  job.signal.throwIfAborted();
  const entry = { id, index: parse(file, portion(job.report, READ_SHARE, 1)), file, unsharedSteps: 0 };
  kept.set(id, entry);
  return entry;
}

/** An index may be longer than any text, so its length is not checked; but a foreign file is not read whole. */
function read(job: Job, source: SentSource): Promise<Bytes> {
  return readChunks(job, source, portion(job.report, 0, READ_SHARE), async (chunks, { size }) => {
    let file: GrowingArray<Bytes> | undefined;
    for await (const chunk of checked(job, chunks)) {
      file ??= new GrowingArray<Bytes>(Uint8Array, size);
      file.append(chunk);
    }
    return file?.take() ?? new Uint8Array(0);
  });
}

async function* checked(job: Job, chunks: AsyncIterable<Uint8Array>): AsyncGenerator<Uint8Array> {
  const start: number[] = [];
  for await (const chunk of chunks) {
    job.signal.throwIfAborted();
    start.push(...chunk.subarray(0, SIGNATURE_BYTES - start.length));
    if (start.length === SIGNATURE_BYTES) checkSignature(start);
    yield chunk;
  }
}
