// How the Search view builds, opens and saves an index, and the state that it keeps.

import { signal } from "@preact/signals";
import type { SequenceIndex, StoredFile, TextIndex } from "bbwt";
import { client } from "../client.ts";
import { needOfSequences } from "../jobs/fit.ts";
import { Job, on, type Plan } from "../jobs/job.ts";
import { nameHeaderless } from "../sequences/headerless.ts";
import { formatOf, isIndex, refuseOwnFormats } from "../shelf/formats.ts";
import { type Input, sourceOf, writeNew } from "../shelf/shelf.ts";
import { searchableSequences } from "./in-sequences.ts";
import { searchableText } from "./in-text.ts";
import { needOfOpening, openIndexFile } from "./index-files.ts";
import { forgetChoicesOfContent } from "./question.ts";
import type { Searchable } from "./searchable.ts";

export type Reading = "text" | "linear" | "circular";

export interface Opened {
  job: Job<Searchable>;
  /** How its inputs are read, if it is built from them and not opened. */
  builtAs?: Reading;
  saving?: Job<StoredFile>;
}

/** The switch. The open index follows it, where that can be built again. */
export const reading = signal<Reading>("text");
export const opened = signal<Opened | undefined>(undefined);

export function readingOf(searchable: Searchable): Reading {
  if (searchable.kind === "text") return "text";
  return searchable.index.circular ? "circular" : "linear";
}

export function changeReading(as: Reading): void {
  reading.value = as;
  const { job, builtAs } = opened.value ?? {};
  if (!job || !builtAs || builtAs === as) return;
  if (as !== "text" || job.plan.inputs.length === 1) buildIndex(job.plan.inputs);
}

/** Opens an index file, and indexes anything else. */
export async function searchIn(inputs: Input[]): Promise<void> {
  const format = await formatOf(inputs[0]);
  forgetChoicesOfContent();
  if (format === "ebwt" && reading.value === "text") reading.value = "linear";
  if (inputs.length === 1 && isIndex(format)) openIndex(inputs[0]);
  else buildIndex(inputs);
}

/** Only one index is open at a time, because each holds a worker and its memory. */
function replaceIndex(plan: Plan<Searchable>, builtAs?: Reading): void {
  const old = opened.value;
  old?.job.cancel();
  const close = (): void => old?.job.result?.index.close();
  if (old?.saving) old.saving.ended.then(close);
  else close();
  opened.value = { job: new Job(plan), builtAs };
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
  const plan: Plan<Searchable> = {
    action: "Index",
    ...on(inputs),
    async needs() {
      await refuseOwnFormats(inputs, as === "text" ? [] : ["ebwt"]);
      return [
        as === "text"
          ? { operation: "index", size: plan.size }
          : await needOfSequences("indexSequences", inputs),
      ];
    },
    async run(watch) {
      const sources = await Promise.all(inputs.map(sourceOf));
      const index = await (as === "text"
        ? client.index(sources[0], watch)
        : client
            .indexSequences(sources, { circular: as === "circular", ...watch })
            .catch(nameHeaderless(inputs)));
      return searchableOf(index, watch.signal);
    },
  };
  replaceIndex(plan, as);
}

export function openIndex(input: Input): void {
  forgetChoicesOfContent();
  replaceIndex({
    action: "Open",
    ...on([input]),
    atOnce: true,
    needs: async () => [await needOfOpening(input)],
    async run(watch) {
      const searchable = await searchableOf(await openIndexFile(input, watch), watch.signal);
      reading.value = readingOf(searchable);
      return searchable;
    },
  });
}

/** What the index is called as a file. */
export function fileNameOf({ job, builtAs }: Opened): string {
  return builtAs ? `${job.plan.subject}.index` : job.plan.subject;
}

/** The stored file that it was last saved as, or else opened from. That may have been deleted since. */
export function savedCopyOf({ job, builtAs, saving }: Opened): StoredFile | undefined {
  const [input] = job.plan.inputs;
  return saving ? saving.result : builtAs || input instanceof File ? undefined : input;
}

export function saveIndex(current: Opened, { index }: Searchable): void {
  const { subject, size } = current.job.plan;
  const saving = new Job({
    action: "Save the index of",
    subject,
    size,
    inputs: [],
    atOnce: true,
    needs: () => [{ operation: "index.save", size }],
    run: (watch) => writeNew(fileNameOf(current), (name) => index.save(name, watch)),
  });
  opened.value = { ...current, saving };
}
