// An index is built by the worker whose turn it is, and moves as a file to the worker that keeps indexes.
// That one is never ended to stop a job, so its long jobs run in slices.

import { BbwtError } from "../../lib/contract/errors.ts";
import type { IndexJobName } from "../../lib/contract/jobs.ts";
import type { SentSource } from "../../lib/contract/protocol.ts";
import { NO_LIMIT, type Queries } from "../../lib/contract/queries.ts";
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
import { readsWays } from "../../lib/plans/operations.ts";
import type { Job, JobTable } from "../job.ts";
import { readChunks } from "../sources/open.ts";
import { answerBatch, type Batch, type OpenIndex } from "./batches-of-queries.ts";
import { readSequences, SEQUENCES_READ } from "./collections.ts";
import { inSlices } from "./slices.ts";

/** The share of opening that reading takes. */
const READ_SHARE = 0.5;

/** An open index is a view of its file. */
const kept = new Map<number, OpenIndex>();

export const indexJobs: Pick<JobTable, IndexJobName> = {
  async openIndex(job, id, source) {
    const { index, file } = await open(job, id, source, TextIndex.open);
    return { fileSize: file.length, length: index.length };
  },

  async openSequenceIndex(job, id, source) {
    const { index, file } = await open(job, id, source, SequenceIndex.open);
    const mostTableRows = Math.min(index.tuning.mostTableRows, job.limits.memoryBytes / 2);
    index.tuning = { ...index.tuning, mostTableRows };
    const { alphabet, circular, casing, composition, runs } = index;
    const names = { bytes: copyOf(index.names.bytes), ends: copyOf(index.names.ends) };
    const records = { lengths: index.lengths(), names, samples: index.sampleFacts() };
    return { fileSize: file.length, ...records, circular, alphabet, ...casing, ...composition, runs };
  },

  count: (job, id, queries) => answerBatch(job, "count", patternsOf(id, queries, 1)),
  locate: (job, id, queries) => answerBatch(job, "locate", patternsOf(id, queries, 1)),
  countBy: (job, id, queries, grouping) => answerBatch(job, "countBy", patternsOf(id, queries, 1, grouping)),
  amplicons: (job, id, primers, most) => answerBatch(job, "amplicons", patternsOf(id, primers, 2, most)),

  async mems(job, id, sent, settings) {
    const { sequences: reads, names } = await readSequences(job, sent, readsWays, SEQUENCES_READ);
    const batch: Batch<"mems"> = {
      open: entryOf(id),
      ends: reads.ends,
      steps: STEPS_PER_LETTER * reads.bytes.length,
      argumentsFor: (first, end) => [itemsOf(reads, first, end), settings],
    };
    const found = await answerBatch(job, "mems", batch, SEQUENCES_READ);
    release(reads.bytes);
    return { ...found, names };
  },

  matchingStatistics: (job, id, ...args) => inSlices(job, entryOf(id).index.matchingStatistics(...args)),
  extract: (job, id, excerpts) => inSlices(job, entryOf(id).index.extract(excerpts)),
  readIndexFile: async (_, id, from, to) => copyOf(entryOf(id).file.subarray(from, to)),

  async saveIndex(job, id) {
    const { file } = entryOf(id);
    await job.sink.start(file.length);
    function* write(): Steps<void> {
      for (const chunk of chunksOf(file)) {
        job.sink.write(chunk);
        yield ["writing", chunk.byteOffset + chunk.length, file.length];
      }
    }
    job.throwIfOver();
    await inSlices(job, write());
    return job.sink.finish();
  },

  // The client closes an index only after it has cancelled that index's jobs.
  async closeIndex(_, id) {
    if (kept.has(id)) release(entryOf(id).file);
    kept.delete(id);
  },
};

/** A batch whose items have `perItem` patterns. Which hits a limit keeps depends on its batch, so that one is not shared. */
function patternsOf<Rest extends unknown[]>(id: number, queries: Queries, perItem: number, ...rest: Rest) {
  const open = entryOf(id);
  const { patterns, limits, quickOnly } = queries;
  const isShared = !quickOnly && limits[0] === NO_LIMIT;
  return {
    open,
    ends: perItem === 1 ? patterns.ends : patterns.ends.filter((_, at) => at % perItem === perItem - 1),
    steps: isShared && open.index instanceof SequenceIndex ? open.index.stepsFor(queries) : 0,
    argumentsFor: (first: number, end: number): [Queries, ...Rest] => [
      someOf(queries, perItem * first, perItem * end),
      ...rest,
    ],
  };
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
  job.throwIfOver();
  const entry = { id, index: parse(file, portion(job.report, READ_SHARE, 1)), file, unsharedSteps: 0 };
  kept.set(id, entry);
  return entry;
}

/** An index may be longer than any text, so its length is not checked; but a foreign file is not read whole. */
function read(job: Job, source: SentSource): Promise<Bytes> {
  return readChunks(job, source, portion(job.report, 0, READ_SHARE), async (chunks, { size }) => {
    const start: number[] = [];
    let file: GrowingArray<Bytes> | undefined;
    for await (const chunk of chunks) {
      start.push(...chunk.subarray(0, SIGNATURE_BYTES - start.length));
      if (start.length === SIGNATURE_BYTES) checkSignature(start);
      file ??= new GrowingArray<Bytes>(Uint8Array, size);
      file.append(chunk);
    }
    return file?.take() ?? new Uint8Array(0);
  });
}
