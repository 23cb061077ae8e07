// Building a sequence index: by a merge into an old one, as runs from a parse, or as a wavelet tree.

import { BbwtError } from "../../lib/contract/errors.ts";
import { MAX_LENGTH, MAX_RUN_LETTERS } from "../../lib/contract/limits.ts";
import type { SentSequences } from "../../lib/contract/protocol.ts";
import { portion } from "../../lib/contract/report.ts";
import type { Bytes } from "../../lib/contract/types.ts";
import { together } from "../../lib/core/runtime/resumable.ts";
import { runIndexFile } from "../../lib/core/search/build/runs.ts";
import { MAX_RUNS } from "../../lib/core/search/runs/run-file.ts";
import { SequenceIndex } from "../../lib/core/search/sequence-index.ts";
import { copyOf, join } from "../../lib/memory/arrays.ts";
import { MAX_HEAP_BYTES } from "../../lib/plans/blocks.ts";
import { type IndexMethod, indexWays } from "../../lib/plans/indexes.ts";
import { isaSpacingFor, planRuns, ROWS_PER_RUN } from "../../lib/plans/runs.ts";
import type { Job } from "../job.ts";
import { packedOf } from "../sources/packed-input.ts";
import type { PartListener } from "../sources/parts.ts";
import { parseIfRepetitive, withParse } from "../sources/repetitive.ts";
import type { ReadRecords } from "../sources/sequences.ts";
import { addToIndex } from "./adding.ts";
import { allRecords, planCollection, SEQUENCES_READ } from "./collections.ts";
import { BUILT, joined, throughFile } from "./indexing.ts";
import type { Attempt } from "./plans.ts";
import { sortHelpers } from "./sort-together.ts";

/** The share of the time after which a repetitive collection is parsed. */
const PARSED = 0.5;

/** With more than this share of the letters in distinct phrases, the runs are too many. */
const MOST_DICTIONARY_SHARE = 1 / 4;

/** Thrown when a collection has too many letters for a tree. */
const TOO_LONG = Symbol("The collection is too long for a wavelet tree.");

export async function indexSequences(job: Job, sent: SentSequences): Promise<Bytes> {
  const merged = await addToIndex(job, sent);
  if (merged) {
    const { file, isRepetitive } = merged;
    const grown = { ...sent, parts: [{ type: "bytes" as const, bytes: file }], samples: [] };
    return (isRepetitive && (await asRuns(job, grown))) || file;
  }

  let wasParsed = false;
  try {
    return await parseIfRepetitive(job, sent, inTree, (job) => {
      wasParsed = true;
      return asRuns(job, sent);
    });
  } catch (error) {
    if (error !== TOO_LONG) throw error;
  }
  // The default limit only steers.
  const { limits } = job;
  const mayGrow = wasParsed && !limits.isMemoryGiven && limits.memoryBytes < MAX_HEAP_BYTES;
  const file =
    mayGrow && (await asRuns({ ...job, limits: { ...limits, memoryBytes: MAX_HEAP_BYTES } }, sent));
  if (file) return file;
  const advice = wasParsed && limits.isMemoryGiven ? "Raise the memoryLimit, or split" : "Split";
  throw new BbwtError(
    "too-large",
    `The collection has more than 4 GiB − 2 letters, and is too varied to be held as runs. ${advice} it into parts.`,
  );
}

function checkRunLetters(letters: number): void {
  if (letters <= MAX_RUN_LETTERS) return;
  throw new BbwtError("too-large", "The collection has more than 64 GiB of letters. Split it into parts.");
}

function asRuns(job: Job, sent: SentSequences): Promise<Bytes | undefined> {
  return withParse(job, sent, checkRunLetters, portion(job.report, 0, PARSED), (records) => {
    const { parser, ends, names, labels, circular } = records;
    const rows = parser.letters + (circular ? 0 : parser.records);
    if (parser.dictionaryBytes > MOST_DICTIONARY_SHARE * rows) return undefined;
    const mostRuns = Math.min(rows / ROWS_PER_RUN, planRuns(job.limits.memoryBytes).mostRuns, MAX_RUNS);
    const settings = { mostRuns, spacing: isaSpacingFor(rows) };
    const report = portion(job.report, PARSED, BUILT);
    const chunks = runIndexFile(parser, { ...labels, names, ends }, circular, settings, report);
    return chunks && join(chunks);
  });
}

function inTree(job: Job, sent: SentSequences, watch?: PartListener): Promise<Bytes> {
  const listener: PartListener = {
    ...watch,
    check(reader, isText) {
      watch?.check?.(reader, isText);
      if (reader.records.sequences.bytes.length > MAX_LENGTH) throw TOO_LONG;
    },
  };
  const build = async (records: ReadRecords, { plan: { method }, scratch }: Attempt<IndexMethod>) => {
    const [all, workspace] = allRecords(records, job.workspace.stage(SEQUENCES_READ, BUILT));
    const labels = { ...records.labels, names: await packedOf(records.names) };
    const { circular } = records;
    if (method.name === "whole") {
      const collection = { sequences: await packedOf(all), ...labels };
      const options = { consume: true, helpers: sortHelpers(job, method.workers) };
      const index = await together(SequenceIndex.resumableBuild(collection, circular, workspace, options));
      return joined(job, index);
    }
    const file = await scratch.create(method.fileBytes);
    const collection = { letters: all.bytes, ends: copyOf(all.ends), ...labels };
    const index = await SequenceIndex.buildInBlocks(collection, circular, file, method.plan, workspace);
    return throughFile(job, index, file);
  };
  return planCollection(job, sent, indexWays, build, listener);
}
