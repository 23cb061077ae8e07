// How the Search view builds, opens and saves an index, and the state that it keeps.

import { signal } from "@preact/signals";
import { BbwtError, type SequenceIndex, type StoredFile, type TextIndex } from "bbwt";
import { client } from "../client.ts";
import { needOfSequences } from "../jobs/fit.ts";
import { Job, joined, on, type Plan, type Watch } from "../jobs/job.ts";
import { type Format, formatOf, isIndex, refuseOwnFormats } from "../shelf/formats.ts";
import { type Input, nameOfAll, sourceOf, writeNew } from "../shelf/shelf.ts";
import { explain, Remediable } from "../text/problems.ts";
import { download } from "../ui/download.ts";
import { searchableSequences } from "./in-sequences.ts";
import { searchableText } from "./in-text.ts";
import { needOfOpening, openIndexFile } from "./index-files.ts";
import { forgetChoicesOfContent } from "./question.ts";
import { indexSamples } from "./samples.ts";
import type { Searchable } from "./searchable.ts";

export type Reading = "text" | "linear" | "circular";

interface Made {
  index: TextIndex | SequenceIndex;
  /** All that it has been made from. */
  inputs: Input[];
  /** False if it is opened from its one input. */
  isBuilt: boolean;
  /** Whether it is of one file that can be read again in any of the ways. */
  isOfOneFile?: boolean;
}

export interface Opened extends Omit<Made, "index"> {
  searchable: Searchable;
  /** The job that made it. */
  job: Job<void>;
  saving?: Job<StoredFile>;
}

/** The switch. The open index follows it, where that can be built again. */
export const reading = signal<Reading>("text");
/** It gives way only to an index that is ready, so a job that fails costs nothing. */
export const opened = signal<Opened | undefined>(undefined);
/** The jobs that make an index, since the last time that none was left to do. */
export const jobs = signal<Job<void>[]>([]);
/** The same for those that make a download. */
export const exports = signal<Job<void>[]>([]);

const [INDEX, REINDEX, ADD] = ["Index", "Index again", "Add"];
const HOLD_SEQUENCES: Format[] = ["fasta", "fastq", "ebwt", "sequence-index"];

export function readingOf(searchable: Searchable): Reading {
  if (searchable.kind === "text") return "text";
  return searchable.index.circular ? "circular" : "linear";
}

/** Files that are being indexed are read the new way, or else the open index is, after any files have joined it. */
export function changeReading(as: Reading): void {
  reading.value = as;
  const current = opened.value;
  for (const job of jobs.value) if (job.plan.action === REINDEX) job.cancel();
  const building = jobs.value.findLast(({ plan }) => plan.action === INDEX);
  const isAdding = jobs.value.some((job) => job.plan.action === ADD && !job.isOver);
  if (building && (!building.isOver || !current)) {
    if (as !== "text" || building.plan.inputs.length === 1) buildIndex(building.plan.inputs);
  } else if (!current || as === readingOf(current.searchable))
    jobs.value = jobs.value.filter((job) => !job.isOver);
  else if (as !== "text" && current.searchable.kind === "sequences") extend(REINDEX, [], as);
  else if (current.isOfOneFile && !isAdding) buildIndex(current.inputs);
}

/** Opens an index file, and indexes anything else: as sequences, if it is any. */
export async function searchIn(inputs: Input[]): Promise<void> {
  const formats = await Promise.all(inputs.map(formatOf));
  if (inputs.length === 1 && isIndex(formats[0])) return openIndex(inputs[0]);
  if (reading.value === "text" && formats.some((format) => HOLD_SEQUENCES.includes(format)))
    reading.value = "linear";
  if (reading.value === "text" && inputs.length > 1) {
    throw new Error("Several files fit here only if they are FASTA or FASTQ. Drop one at a time.");
  }
  buildIndex(inputs);
}

function clearJobs(): void {
  for (const job of jobs.value) job.cancel();
  jobs.value = [];
}

function start(plan: Plan<Made>): void {
  const job: Job<void> = new Job("search", {
    ...plan,
    async run(watch) {
      const { index, ...made } = await plan.run(watch);
      show({ ...made, searchable: await searchableOf(index, watch.signal), job });
    },
    again: () => start(plan),
  });
  jobs.value = joined(jobs.value, job);
}

/** Only one index stays open, because each holds its memory. The old one first serves the jobs that read it. */
function show(next: Opened): void {
  const old = opened.value;
  if (old?.inputs[0] !== next.inputs[0]) forgetChoicesOfContent();
  opened.value = next;
  if (jobs.value.at(-1) === next.job) reading.value = readingOf(next.searchable);
  const readers = [old?.saving, ...exports.value];
  Promise.all(readers.map((job) => job?.ended)).then(() => old?.searchable.index.close());
}

async function searchableOf(index: TextIndex | SequenceIndex, signal: AbortSignal): Promise<Searchable> {
  try {
    const searchable = await ("circular" in index ? searchableSequences(index) : searchableText(index));
    signal.throwIfAborted();
    return searchable;
  } catch (error) {
    index.close();
    throw error;
  }
}

function buildIndex(inputs: Input[]): void {
  const as = reading.value;
  clearJobs();
  start({
    action: INDEX,
    ...on(inputs),
    async needs() {
      await refuseOwnFormats(inputs, as === "text" ? [] : HOLD_SEQUENCES);
      if (as !== "text") return [await needOfSequences("indexSequences", inputs)];
      return [{ operation: "index", size: inputs[0].size }];
    },
    async run(watch) {
      const index = await (as === "text"
        ? client.index(await sourceOf(inputs[0]), watch)
        : indexSamples(inputs, as === "circular", watch).catch(offerAsText(inputs)));
      return { index, inputs, isBuilt: true, isOfOneFile: inputs.length === 1 };
    },
  });
}

/** For `catch`. The switch stays on sequences after a FASTA file, and the next file may be a text. */
function offerAsText(inputs: Input[]): (error: unknown) => never {
  return (error) => {
    if (!(error instanceof BbwtError && error.reason === "no-header" && inputs.length === 1)) throw error;
    const act = (): void => {
      reading.value = "text";
      buildIndex(inputs);
    };
    throw new Remediable(explain(error), { label: "Search it as text", act });
  };
}

/** Each file becomes a sample, after those of the open index. */
export function addToIndex(added: Input[]): void {
  extend(ADD, added);
}

/** It works on the index that is open when its turn comes, and so needs none of the files that made that. */
function extend(action: string, added: Input[], as?: Reading): void {
  const lettersSoFar = (): number =>
    opened.value?.searchable.kind === "sequences"
      ? opened.value.searchable.index.lengths.reduce((a, b) => a + b, 0)
      : 0;
  start({
    action,
    ...on(added.length > 0 ? added : (opened.value?.inputs ?? [])),
    inputs: added,
    async needs() {
      await refuseOwnFormats(added, HOLD_SEQUENCES);
      const { operation, size } = await needOfSequences("indexSequences", added);
      return [{ operation, size: size + lettersSoFar() }];
    },
    async run(watch) {
      const { searchable, inputs = [], isOfOneFile } = opened.value ?? {};
      if (searchable?.kind !== "sequences") throw new Error("No index of sequences is open.");
      const old = { index: searchable.index, name: inputs[0].name };
      const index = await indexSamples(added, as ? as === "circular" : old.index.circular, watch, old);
      return {
        index,
        inputs: [...inputs, ...added],
        isBuilt: true,
        isOfOneFile: isOfOneFile && added.length === 0,
      };
    },
  });
}

export function openIndex(input: Input): void {
  clearJobs();
  start({
    action: "Open",
    ...on([input]),
    atOnce: true,
    needs: async () => [await needOfOpening(input)],
    run: async (watch) => ({ index: await openIndexFile(input, watch), inputs: [input], isBuilt: false }),
  });
}

/** What the index is called as a file. */
export function fileNameOf({ inputs, isBuilt }: Opened): string {
  return isBuilt ? `${nameOfAll(inputs).replace(/\.index$/, "")}.index` : inputs[0].name;
}

/** The stored file that it was last saved as, or else opened from. That may have been deleted since. */
export function savedCopyOf({ inputs: [input], isBuilt, saving }: Opened): StoredFile | undefined {
  return saving ? saving.result : isBuilt || input instanceof File ? undefined : input;
}

export function saveIndex(current: Opened): void {
  const { subject, size } = on(current.inputs);
  const saving = new Job("search", {
    action: "Save the index of",
    subject,
    size,
    inputs: [],
    atOnce: true,
    needs: () => [{ operation: "index.save", size }],
    run: (watch) => writeNew(fileNameOf(current), (name) => current.searchable.index.save(name, watch)),
  });
  opened.value = { ...current, saving };
}

/** Makes a file from the open index, and downloads it. Several can be made at once. */
export function startExport(name: string, make: (watch: Watch) => Promise<Blob>): void {
  const job = new Job("search", {
    action: "Export",
    subject: name,
    size: 0,
    inputs: [],
    atOnce: true,
    needs: () => [],
    run: async (watch) => download(name, await make(watch)),
  });
  exports.value = joined(exports.value, job);
}
