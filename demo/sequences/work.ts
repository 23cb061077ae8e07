// What the Sequences view computes, and the state that it keeps.

import { signal } from "@preact/signals";
import type { NamedEbwt, SequenceOptions, StoredFile } from "bbwt";
import { runChore } from "../chores/run.ts";
import { client } from "../client.ts";
import { needOfSequences } from "../jobs/fit.ts";
import { Job, on, type Plan, step, type Watch } from "../jobs/job.ts";
import { type ByteSample, sampleBytes } from "../see/byte-sample.ts";
import { refuseOwnFormats } from "../shelf/formats.ts";
import { type Input, isReadable, rewrite, sourceOf, writeNew } from "../shelf/shelf.ts";
import { download } from "../ui/download.ts";
import type { Description } from "./describe.ts";
import { nameHeaderless } from "./headerless.ts";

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
/** The latest job. What it gives becomes the collection, so one that fails leaves that as it was. */
export const latest = signal<Job<void> | undefined>(undefined);

const READ = "Transform";
const OPEN = "Open";

function start(plan: Plan<Collection>): void {
  // A job that keeps or exports an earlier collection is left to finish.
  if ([READ, OPEN].includes(latest.value?.plan.action ?? "")) latest.value?.cancel();
  const job: Job<void> = new Job({
    ...plan,
    async run(watch) {
      const result = await plan.run(watch).catch(nameHeaderless(plan.inputs));
      if (latest.value === job) collection.value = result;
    },
  });
  latest.value = job;
}

/** The stored collection that the inputs are, if they are one. It may have been deleted since. */
export function keptFileOf([first, ...others]: Input[]): StoredFile | undefined {
  return others.length === 0 && !(first instanceof File) && first.kind === "ebwt" ? first : undefined;
}

/** A kept collection's records stay as they were stored. Any other is read again, and stays if that fails. */
export function changeOptions(changed: SequenceOptions): void {
  options.value = { ...options.value, ...changed };
  const inputs = collection.value?.inputs ?? latest.value?.plan.inputs;
  if (inputs && !keptFileOf(inputs)) startReading(inputs);
}

export function readCollection(inputs: Input[]): void {
  collection.value = undefined;
  startReading(inputs);
}

function startReading(inputs: Input[]): void {
  const settings = options.value;
  const isKept = keptFileOf(inputs) !== undefined;
  const stem =
    inputs.length > 1 ? "collection" : inputs[0].name.replace(/(?!^)(\.f[a-z]{1,4}|\.ebwt)?(\.b?gz)?$/i, "");
  start({
    action: isKept ? OPEN : READ,
    ...on(inputs),
    async needs() {
      await refuseOwnFormats(inputs, ["ebwt"]);
      return [await needOfSequences(isKept ? "openEbwt" : "ebwt", inputs)];
    },
    async run(watch) {
      const sources = await Promise.all(inputs.map(sourceOf));
      return {
        inputs,
        stem,
        ...(await describe(await client.ebwt(sources, { ...settings, ...watch }), watch)),
      };
    },
  });
}

/** A kept collection grows under its own name. Any other grows in memory. */
export function addFiles(current: Collection, added: Input[]): void {
  const settings = options.value;
  const kept = keptFileOf(current.inputs);
  start({
    action: "Add",
    ...on(added),
    async needs() {
      await refuseOwnFormats(added, ["ebwt"]);
      const { operation, size } = await needOfSequences(kept ? "store.ebwt" : "ebwt", added);
      return [{ operation, size: size + current.ebwt.size }];
    },
    async run(watch) {
      const sources = await Promise.all(added.map(sourceOf));
      if (kept && (await isReadable(kept))) {
        const merging = { ...settings, ...step(watch, 0, 0.9, "Add") };
        const grown = await rewrite(kept, (name) => client.store.ebwt(name, [kept, ...sources], merging));
        // The stored file has changed, so it is too late to cancel.
        const { onProgress } = step(watch, 0.9, 1, "Open");
        const result = await client.openEbwt(grown, { onProgress });
        return { ...current, inputs: [grown], ...(await describe(result, {})) };
      }
      const result = await client.ebwt([await fileOf(current, watch), ...sources], { ...settings, ...watch });
      return { ...current, inputs: [...current.inputs, ...added], ...(await describe(result, watch)) };
    },
  });
}

export function keep(current: Collection): void {
  const { size } = current.ebwt;
  start({
    action: "Keep",
    subject: current.stem,
    size,
    inputs: [],
    needs: () => [{ operation: "store.put", size }],
    async run(watch) {
      const file = await fileOf(current, watch);
      const kept = await writeNew(`${current.stem}.ebwt`, (name) => client.store.ebwt(name, file, watch));
      return { ...current, inputs: [kept] };
    },
  });
}

export function downloadFasta(current: Collection): void {
  const { stem, ebwt, rows, lengths, names } = current;
  start({
    action: "Export",
    subject: `${stem}.fasta`,
    size: ebwt.size,
    inputs: [],
    needs: () => [{ operation: "inverseEbwt", size: ebwt.size }],
    async run(watch) {
      const { bytes, ends } = await client.inverseEbwt({ bytes: ebwt, rows, lengths }, watch);
      const transfer = [bytes.buffer, ends.buffer];
      download(
        `${stem}.fasta`,
        await runChore("toFastaFile", [{ bytes, ends }, packed(names)], { ...watch, transfer }),
      );
      return current;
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
