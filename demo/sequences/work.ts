// What the Sequences view computes, and the state that it keeps.

import { signal } from "@preact/signals";
import type { NamedEbwt, SequenceOptions, StoredFile } from "bbwt";
import { runChore } from "../chores/run.ts";
import { client } from "../client.ts";
import { needOfSequences } from "../jobs/fit.ts";
import { Job, joined, on, type Plan, step, type Watch } from "../jobs/job.ts";
import { type ByteSample, sampleBytes } from "../see/byte-sample.ts";
import { refuseOwnFormats } from "../shelf/formats.ts";
import { type Input, isListed, isReadable, rewrite, sourceOf, writeNew } from "../shelf/shelf.ts";
import { stemOf } from "../text/names.ts";
import { download } from "../ui/download.ts";
import type { Description } from "./describe.ts";

export interface Collection extends Description {
  /** What it was read from. Once it is kept, that is its stored file alone. */
  inputs: Input[];
  /** What its files are called, before their extensions. */
  stem: string;
  names: NamedEbwt["names"];
  picture: ByteSample;
}

export const options = signal<SequenceOptions>({ keepCase: false, names: "word" });
export const collection = signal<Collection | undefined>(undefined);
/** The jobs since the last time that none was left to do, oldest first. */
export const jobs = signal<Job<void>[]>([]);

const READ = "Transform";
const OPEN = "Open";

export function isReading({ plan }: Job<void>): boolean {
  return plan.action === READ || plan.action === OPEN;
}

/**
 * Jobs run in turn, each on the collection as the one before left it. What one gives becomes the
 * collection, so one that fails leaves that as it was.
 */
function start(plan: Plan<Collection>): Job<void> {
  const job: Job<void> = new Job("sequences", {
    ...plan,
    async run(watch) {
      collection.value = await plan.run(watch);
    },
    again: () => start(plan),
  });
  jobs.value = joined(
    jobs.value.filter((other) => !other.is("cancelled")),
    job,
  );
  return job;
}

/** For a job that only the collection's own buttons start. */
const current = (): Collection => collection.value as Collection;

/** The stored collection that the inputs are, if they are one. It may have been deleted since. */
export function keptFileOf([first, ...others]: Input[]): StoredFile | undefined {
  return others.length === 0 && !(first instanceof File) && first.kind === "ebwt" ? first : undefined;
}

let rereading: Job<void> | undefined;

/** A kept collection's records stay as they were stored. Any other is read again, after the jobs under way. */
export function changeOptions(changed: SequenceOptions): void {
  options.value = { ...options.value, ...changed };
  rereading?.cancel();
  const reading = jobs.value.find((job) => isReading(job) && !job.isOver);
  if (reading) readCollection(reading.plan.inputs);
  else if (collection.value && !keptFileOf(collection.value.inputs)) {
    rereading = start({
      ...planReading(collection.value.inputs),
      run: (watch) => readAgain(current(), watch),
    });
  }
}

async function readAgain(old: Collection, watch: Watch): Promise<Collection> {
  return keptFileOf(old.inputs) ? old : { ...old, ...(await read(old.inputs, watch)) };
}

export function readCollection(inputs: Input[]): void {
  for (const job of jobs.value) if (isReading(job)) job.cancel();
  start(planReading(inputs));
}

function planReading(inputs: Input[]): Plan<Collection> {
  const isKept = keptFileOf(inputs) !== undefined;
  const stem = inputs.length > 1 ? "collection" : stemOf(inputs[0].name);
  return {
    action: isKept ? OPEN : READ,
    ...on(inputs),
    async needs() {
      await refuseOwnFormats(inputs, ["ebwt"]);
      return [await needOfSequences(isKept ? "openEbwt" : "ebwt", inputs)];
    },
    run: async (watch) => ({ inputs, stem, ...(await read(inputs, watch)) }),
  };
}

async function read(inputs: Input[], watch: Watch, first: Blob[] = []) {
  const sources = [...first, ...(await Promise.all(inputs.map(sourceOf)))];
  return describe(await client.ebwt(sources, { ...options.value, ...watch }), watch);
}

/** A kept collection grows under its own name. Any other grows in memory. */
export function addFiles(added: Input[]): void {
  start({
    action: "Add",
    ...on(added),
    async needs() {
      await refuseOwnFormats(added, ["ebwt"]);
      const { inputs, ebwt } = current();
      const { operation, size } = await needOfSequences(keptFileOf(inputs) ? "store.ebwt" : "ebwt", added);
      return [{ operation, size: size + ebwt.size }];
    },
    async run(watch) {
      const old = current();
      const kept = keptFileOf(old.inputs);
      if (!kept || !(await isReadable(kept))) {
        const merged = await read(added, watch, [await fileOf(old, watch)]);
        return { ...old, inputs: [...old.inputs, ...added], ...merged };
      }
      const sources = await Promise.all(added.map(sourceOf));
      const merging = { ...options.value, ...step(watch, 0, 0.9, "Add") };
      const grown = await rewrite(kept, (name) => client.store.ebwt(name, [kept, ...sources], merging));
      // The stored file has changed, so it is too late to cancel.
      const { onProgress } = step(watch, 0.9, 1, "Open");
      const result = await client.openEbwt(grown, { onProgress });
      return { ...old, inputs: [grown], ...(await describe(result, {})) };
    },
  });
}

export function keep({ stem, ebwt: { size } }: Collection): void {
  start({
    action: "Keep",
    subject: stem,
    size,
    inputs: [],
    needs: () => [{ operation: "store.put", size }],
    async run(watch) {
      const old = current();
      const copy = keptFileOf(old.inputs);
      if (copy && isListed(copy)) return old;
      const file = await fileOf(old, watch);
      const kept = await writeNew(`${old.stem}.ebwt`, (name) => client.store.ebwt(name, file, watch));
      return { ...old, inputs: [kept] };
    },
  });
}

export function downloadFasta({ stem, ebwt: { size } }: Collection): void {
  start({
    action: "Export",
    subject: `${stem}.fasta`,
    size,
    inputs: [],
    needs: () => [{ operation: "inverseEbwt", size }],
    async run(watch) {
      const { stem, ebwt, rows, lengths, names } = current();
      const { bytes, ends } = await client.inverseEbwt({ bytes: ebwt, rows, lengths }, watch);
      const transfer = [bytes.buffer, ends.buffer];
      const fasta = await runChore("toFastaFile", [{ bytes, ends }, packed(names)], { ...watch, transfer });
      download(`${stem}.fasta`, fasta);
      return current();
    },
  });
}

function packed({ bytes, ends }: Collection["names"]) {
  return { bytes, ends };
}

function fileOf({ ebwt, rows, lengths, names }: Collection, { signal }: Watch): Promise<Blob> {
  return runChore("toCollectionFile", [{ ebwt, rows, lengths }, packed(names)], { signal });
}

async function describe({ names, bytes, rows, lengths }: NamedEbwt, { signal }: Partial<Watch>) {
  const transfer = [...new Set([bytes.buffer, rows.buffer, lengths.buffer])];
  const description = await runChore("describeCollection", [{ bytes, rows, lengths }], { signal, transfer });
  return { ...description, names, picture: await sampleBytes(description.ebwt) };
}
