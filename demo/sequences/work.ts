// What the Sequences view computes, and the state that it keeps.

import { signal } from "@preact/signals";
import type { List } from "bbwt";
import { runChore } from "../chores/run.ts";
import { client } from "../client.ts";
import { needOfSequences } from "../jobs/fit.ts";
import { Job, type Watch } from "../jobs/job.ts";
import { type ByteSample, sampleBytes } from "../see/byte-sample.ts";
import { type Input, nameOfAll, sizeOfAll, sourceOf } from "../shelf/shelf.ts";
import type { Description } from "./describe.ts";

export interface Collection extends Description {
  /** What its downloads are called, before their extensions. */
  stem: string;
  names: List<string>;
  picture: ByteSample;
}

export const keepCase = signal(false);
export const collection = signal<{ inputs: Input[]; job: Job<Collection> } | undefined>(undefined);

export function readCollection(inputs: Input[]): void {
  collection.value?.job.cancel();
  const options = { keepCase: keepCase.value };
  const job = new Job({
    action: "Transform",
    subject: nameOfAll(inputs),
    size: sizeOfAll(inputs),
    needs: async () => [await needOfSequences("ebwt", inputs)],
    run: (watch) => transform(inputs, options, watch),
  });
  collection.value = { inputs, job };
}

async function transform(inputs: Input[], options: { keepCase: boolean }, watch: Watch): Promise<Collection> {
  const sources = await Promise.all(inputs.map(sourceOf));
  const { names, bytes, rows, lengths } = await client.ebwt(sources, { ...options, ...watch });
  const transfer = [...new Set([bytes.buffer, rows.buffer, lengths.buffer])];
  const description = await runChore("describeCollection", [{ bytes, rows, lengths }], {
    signal: watch.signal,
    transfer,
  });
  const stem =
    inputs.length > 1 ? "collection" : inputs[0].name.replace(/(?!^)(\.f[a-z]{1,4})?(\.b?gz)?$/i, "");
  return { ...description, stem, names, picture: await sampleBytes(description.ebwt) };
}
