// How the Search view builds, opens and saves an index, and the state that it keeps.

import { signal } from "@preact/signals";
import type { StoredFile } from "bbwt";
import { client } from "../client.ts";
import { needOfSequences } from "../jobs/fit.ts";
import { Job, type Plan } from "../jobs/job.ts";
import { type Input, nameOfAll, sizeOfAll, sourceOf, writeNew } from "../shelf/shelf.ts";
import { type Searchable, searchableSequences, searchableText } from "./searchable.ts";

const SEQUENCE_NAME = /\.(fa|fasta|fna|faa|fq|fastq|gz|bgz)$/i;

export type Reading = "text" | "linear" | "circular";

export interface Opened {
  job: Job<Searchable>;
  /** Whether it was opened from the shelf. */
  isSaved: boolean;
  /** The input, if it was read as text although its name suggests FASTA, FASTQ or gzip. */
  likelySequences?: Input[];
  saving?: Job<StoredFile>;
}

/** How the next input is read. */
export const reading = signal<Reading>("text");
export const opened = signal<Opened | undefined>(undefined);
export const query = signal("");

/** Only one index is open at a time, because each holds a worker and its memory. */
function replaceIndex(plan: Plan<Searchable>, origin: Omit<Opened, "job">): void {
  const old = opened.value;
  old?.job.cancel();
  const close = (): void => old?.job.result?.index.close();
  if (old?.saving) old.saving.ended.then(close);
  else close();
  opened.value = { job: new Job(plan), ...origin };
}

export function buildIndex(inputs: Input[]): void {
  const as = reading.value;
  const size = sizeOfAll(inputs);
  const plan: Plan<Searchable> = {
    action: "Index",
    subject: nameOfAll(inputs),
    size,
    needs: async () => [
      as === "text" ? { operation: "index", size } : await needOfSequences("indexSequences", inputs),
    ],
    async run(watch) {
      const sources = await Promise.all(inputs.map(sourceOf));
      if (as !== "text") {
        return searchableSequences(
          await client.indexSequences(sources, { circular: as === "circular", ...watch }),
        );
      }
      return searchableText(await client.index(sources[0], watch));
    },
  };
  const isMisread = as === "text" && SEQUENCE_NAME.test(inputs[0].name);
  replaceIndex(plan, { isSaved: false, likelySequences: isMisread ? inputs : undefined });
}

export function openSaved({ name, size, kind }: StoredFile): void {
  const isText = kind === "index";
  const plan: Plan<Searchable> = {
    action: "Open",
    subject: name,
    size,
    needs: () => [{ operation: isText ? "openIndex" : "openSequenceIndex", size }],
    run: (watch) =>
      isText
        ? client.openIndex(name, watch).then(searchableText)
        : client.openSequenceIndex(name, watch).then(searchableSequences),
  };
  replaceIndex(plan, { isSaved: true });
}

export function saveIndex(current: Opened, { index }: Searchable): void {
  const { subject, size } = current.job.plan;
  const saving = new Job({
    action: "Save",
    subject: `${subject}.index`,
    size,
    needs: () => [{ operation: "index.save", size }],
    run: (watch) => writeNew(`${subject}.index`, (name) => index.save(name, watch)),
  });
  opened.value = { ...current, saving };
}
