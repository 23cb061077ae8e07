// What the See it view computes, and the state that it keeps.

import { type Signal, signal } from "@preact/signals";
import type { Stats } from "bbwt";
import { runChore } from "../chores/run.ts";
import { client } from "../client.ts";
import { MAX_TEXT_BYTES, needOfConversion } from "../jobs/fit.ts";
import { Job, on, step, type Watch } from "../jobs/job.ts";
import { blobOf, convert, type Input, sourceOf, withScratch } from "../shelf/shelf.ts";
import { formatSize } from "../text/format.ts";
import { type ByteSample, sampleBytes } from "./byte-sample.ts";
import type { FactorProfile } from "./factor-profile.ts";

/** Each is shown as soon as it is known, and stays if a later step is cancelled or fails. */
interface Findings {
  before?: ByteSample;
  after?: ByteSample;
  profile?: FactorProfile;
  stats?: Stats;
}

export const sight = signal<{ input: Input; job: Job<void>; findings: Signal<Findings> } | undefined>(
  undefined,
);

export function look(input: Input): void {
  sight.value?.job.cancel();
  const findings = signal<Findings>({});
  const { size } = input;
  const job = new Job("see", {
    action: "Analyse",
    ...on([input]),
    needs: async () => [await needOfConversion("bbwt", input), { operation: "stats" as const, size }],
    run: (watch) =>
      examine(input, watch, (found) => {
        findings.value = { ...findings.value, ...found };
      }),
    again: () => look(input),
  });
  sight.value = { input, job, findings };
}

async function examine(input: Input, watch: Watch, show: (found: Findings) => void): Promise<void> {
  show({ before: await sampleBytes(await blobOf(input)) });
  // The transform would take its time, only for the statistics to refuse.
  if (input.size > MAX_TEXT_BYTES)
    throw new Error(`This is too large to analyse: the limit is ${formatSize(MAX_TEXT_BYTES)}.`);
  await withScratch(async (name) => {
    const output = await convert("bbwt", name, input, step(watch, 0, 0.32, "Transform"));
    show({ after: await sampleBytes(await blobOf(output)) });
  });

  const source = await sourceOf(input);
  const factors = await client.lyndonFactorization(source, step(watch, 0.32, 0.36, "factors"));
  const transfer = [...new Set([factors.starts.buffer, factors.lengths.buffer, factors.counts.buffer])];
  show({ profile: await runChore("profileFactors", [factors], { signal: watch.signal, transfer }) });
  show({ stats: await client.stats(source, step(watch, 0.36, 1, "statistics")) });
}
