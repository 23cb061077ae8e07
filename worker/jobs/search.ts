// An index is built by the worker whose turn it is, and moves as a file to the worker that keeps indexes.
// That one is never ended to stop a job, so its long jobs run in slices.

import { BbwtError } from "../../lib/contract/errors.ts";
import type { Output } from "../../lib/contract/jobs.ts";
import type { Packed } from "../../lib/contract/lists.ts";
import type { SentSequences, SentSource } from "../../lib/contract/protocol.ts";
import type { MemSettings, Mems, SequenceIndexFacts, TextIndexFacts } from "../../lib/contract/queries.ts";
import { portion, type Report } from "../../lib/contract/report.ts";
import type { Bytes } from "../../lib/contract/types.ts";
import { type Steps, stage } from "../../lib/core/search/common/steps.ts";
import { checkSignature, chunksOf, SIGNATURE_BYTES } from "../../lib/core/search/file/index-file.ts";
import type { SearchIndex } from "../../lib/core/search/query/search-index.ts";
import { SequenceIndex } from "../../lib/core/search/sequence-index.ts";
import { TextIndex } from "../../lib/core/search/text-index.ts";
import { release } from "../../lib/memory/allocate.ts";
import { copyOf } from "../../lib/memory/arrays.ts";
import { GrowingArray } from "../../lib/memory/growing-array.ts";
import type { Job } from "../job.ts";
import { readChunks } from "../sources/open.ts";
import { packedOf, withStored } from "../sources/packed-input.ts";
import { Intake } from "../sources/sequences.ts";
import { inSlices } from "./slices.ts";

/** The share of opening that reading takes. */
const READ_SHARE = 0.5;
/** The share of `mems` that reading the reads takes. */
const READS_SHARE = 0.1;

/** An open index is a view of its file. */
const kept = new Map<number, { index: SearchIndex; file: Bytes }>();

export async function openText(job: Job, id: number, source: SentSource): Promise<TextIndexFacts> {
  const { index, file } = await open(job, id, source, TextIndex.open);
  return { fileSize: file.length, length: index.length };
}

export async function openSequences(job: Job, id: number, source: SentSource): Promise<SequenceIndexFacts> {
  const { index, file } = await open(job, id, source, SequenceIndex.open);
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

/** Runs a query on an open index. The client asks each kind of index only what that can answer. */
export function query<T>(
  job: Job,
  id: number,
  phase: string,
  ask: (index: SequenceIndex) => Steps<T>,
): Promise<T> {
  return inSlices(job, phase, ask(entryOf(id).index as SequenceIndex));
}

export async function mems(
  job: Job,
  id: number,
  sent: SentSequences,
  settings: MemSettings,
): Promise<Mems & { names: Packed }> {
  const fits = (): boolean => {
    job.signal.throwIfAborted();
    return true;
  };
  const intake = new Intake(job, sent, { fits, mostHeld: () => Infinity, returnsNames: true });
  const { plain, stored, names } = (await intake.read(portion(job.report, 0, READS_SHARE))).finish();
  const reads = await packedOf(withStored(plain, stored, job.workspace.stage(READS_SHARE, READS_SHARE)));
  const found = await query(job, id, "matching", (index) =>
    stage(index.mems(reads, settings), READS_SHARE, 1),
  );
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

function entryOf(id: number): { index: SearchIndex; file: Bytes } {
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
  const entry = { index: parse(file, portion(job.report, READ_SHARE, 1)), file };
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
