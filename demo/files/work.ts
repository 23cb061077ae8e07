// What the Files view does, and the state that it keeps.

import { effect, signal } from "@preact/signals";
import type { StoredFile } from "bbwt";
import { type Destination, type Need, needOfConversion } from "../jobs/fit.ts";
import { Job, on, type Plan } from "../jobs/job.ts";
import type { Conversion } from "../shelf/backends.ts";
import { formatOf, refuseOwnFormats } from "../shelf/formats.ts";
import { convert, type Input, isListed, isSame, writeNew } from "../shelf/shelf.ts";
import { quoted } from "../text/names.ts";
import { Remediable } from "../text/problems.ts";
import { CONVERSIONS, type Converted } from "./conversions.ts";
import { convertInto, pickFile, removeIfEmpty } from "./picked-file.ts";
import { planCheckOf, planCheckOfResult, type Verdict } from "./verify.ts";

export type Outcome = Converted | Verdict;

/** What the actions apply to. */
export const chosen = signal<Input[]>([]);
/** Whether the result of a single file goes to a file that the user picks. */
export const savesToFile = signal(false);
/** Newest first. */
export const jobs = signal<Job<Outcome>[]>([]);
/** The jobs since the last time that none was left to do. */
export const batch = signal<Job<Outcome>[]>([]);

// Any tab may delete a chosen file.
effect(() => {
  if (!chosen.value.every(isListed)) chosen.value = chosen.value.filter(isListed);
});

function startAnew(plan: Plan<Outcome>): Job<Outcome> {
  const job = new Job(plan);
  jobs.value = [job, ...jobs.value];
  batch.value = batch.value.every(({ isOver }) => isOver) ? [job] : [...batch.value, job];
  return job;
}

/** Starts a job, unless the same one is under way. */
function start(plan: Plan<Outcome>): void {
  const isRepeat = ({ isOver, plan: { action, inputs } }: Job<Outcome>): boolean =>
    !isOver && action === plan.action && isSame(inputs[0], plan.inputs[0]);
  if (!batch.value.some(isRepeat)) startAnew(plan);
}

export function startConversion(conversion: Conversion, input: Input): void {
  const { action, resultName } = CONVERSIONS[conversion];
  start({
    action,
    ...on([input]),
    needs: () => needsOf(conversion, input, "shelf"),
    async run(watch) {
      const write = (name: string): Promise<StoredFile> => convert(conversion, name, input, watch);
      return { conversion, input, output: await writeNew(resultName(input.name), write) };
    },
  });
}

export async function startConversionToFile(conversion: Conversion, input: Input): Promise<void> {
  const { action, resultName } = CONVERSIONS[conversion];
  const target = await pickFile(resultName(input.name));
  if (!target) return;
  let writing: Promise<File> | undefined;
  const job = startAnew({
    action,
    ...on([input]),
    needs: () => needsOf(conversion, input, "stream"),
    async run(watch) {
      writing = convertInto(target, conversion, input, watch);
      return { conversion, input, output: await writing };
    },
  });
  await job.ended;
  // The job's panel has told of its failure, and an empty file that stays does no harm.
  if (!(await writing?.catch(() => undefined))) await removeIfEmpty(target).catch(() => {});
}

async function needsOf(conversion: Conversion, input: Input, to: Destination): Promise<Need[]> {
  await refuseWrongUndo(conversion, input);
  return [await needOfConversion(conversion, input.size, to)];
}

/** Invert takes any bytes, so it would turn an archive into nonsense without a word. */
async function refuseWrongUndo(conversion: Conversion, input: Input): Promise<void> {
  if (conversion === "bbwt" || conversion === "compress") return;
  const format = await formatOf(input);
  const name = quoted(input.name);
  const pointTo = (right: Conversion, why: string): Remediable =>
    new Remediable(`${name} ${why}`, {
      label: `${CONVERSIONS[right].action} it`,
      act: () => startConversion(right, input),
    });

  await refuseOwnFormats([input], ["bbwt", "compressed"]);
  if (conversion === "inverseBbwt") {
    if (format === "compressed") throw pointTo("decompress", "is compressed, so it needs Decompress.");
  } else if (format === "bbwt") {
    throw pointTo("inverseBbwt", "is a transform, so it needs Invert.");
  } else if (format !== "compressed") {
    throw new Error(
      `${name} is not a file that Compress made. Decompress cannot open zip, gzip or other formats.`,
    );
  }
}

export function startCheck(input: Input): void {
  start(planCheckOf(input));
}

export function startCheckOfResult(converted: Converted): void {
  start(planCheckOfResult(converted));
}
