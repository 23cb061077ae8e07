// How the Search view builds, opens and saves an index, and the state that it keeps.

import { signal } from "@preact/signals";
import type { SequenceIndex, StoredFile, TextIndex } from "bbwt";
import { client } from "../client.ts";
import { needOfSequences } from "../jobs/fit.ts";
import { Job, joined, on, type Plan, type Watch } from "../jobs/job.ts";
import { formatOf, isIndex, refuseOwnFormats } from "../shelf/formats.ts";
import { type Input, nameOfAll, sourceOf, writeNew } from "../shelf/shelf.ts";
import { download } from "../ui/download.ts";
import { searchableSequences } from "./in-sequences.ts";
import { searchableText } from "./in-text.ts";
import { needOfOpening, openIndexFile } from "./index-files.ts";
import { forgetChoicesOfContent } from "./question.ts";
import type { Searchable } from "./searchable.ts";

export type Reading = "text" | "linear" | "circular";

interface Made {
  index: TextIndex | SequenceIndex;
  inputs: Input[];
  /** False if it is opened from its one input. */
  isBuilt: boolean;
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

export function readingOf(searchable: Searchable): Reading {
  if (searchable.kind === "text") return "text";
  return searchable.index.circular ? "circular" : "linear";
}

export function changeReading(as: Reading): void {
  reading.value = as;
  const current = opened.value;
  const building = jobs.value.find((job) => job.plan.action === "Index" && !job.isOver);
  const inputs = building?.plan.inputs ?? (current?.isBuilt ? current.inputs : undefined);
  if (!inputs || (as === "text" && inputs.length > 1)) return;
  if (inputs !== current?.inputs || as !== readingOf(current.searchable)) buildIndex(inputs);
  else clearJobs();
}

/** Opens an index file, and indexes anything else. */
export async function searchIn(inputs: Input[]): Promise<void> {
  const format = await formatOf(inputs[0]);
  if (format === "ebwt" && reading.value === "text") reading.value = "linear";
  if (inputs.length === 1 && isIndex(format)) openIndex(inputs[0]);
  else buildIndex(inputs);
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
  reading.value = readingOf(next.searchable);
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
    action: "Index",
    ...on(inputs),
    async needs() {
      await refuseOwnFormats(inputs, as === "text" ? [] : ["ebwt"]);
      return [
        as === "text"
          ? { operation: "index", size: inputs[0].size }
          : await needOfSequences("indexSequences", inputs),
      ];
    },
    async run(watch) {
      const sources = await Promise.all(inputs.map(sourceOf));
      const index = await (as === "text"
        ? client.index(sources[0], watch)
        : client.indexSequences(sources, { circular: as === "circular", ...watch }));
      return { index, inputs, isBuilt: true };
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
  return isBuilt ? `${nameOfAll(inputs)}.index` : inputs[0].name;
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
