// What the Files view does, and the state that it keeps.

import { effect, signal } from "@preact/signals";
import { needOfConversion } from "../jobs/fit.ts";
import { Job, joined, on, type Plan } from "../jobs/job.ts";
import type { Conversion } from "../shelf/backends.ts";
import { formatOf, refuseOwnFormats } from "../shelf/formats.ts";
import { convert, type Input, isListed, isSame, writeNew } from "../shelf/shelf.ts";
import { quoted } from "../text/names.ts";
import { Remediable } from "../text/problems.ts";
import { CONVERSIONS, type Converted } from "./conversions.ts";
import { convertInto } from "./picked-folder.ts";
import { planCheckOf, planCheckOfResult, type Verdict } from "./verify.ts";

export type Outcome = Converted | Verdict;

/** What the actions apply to. */
export const chosen = signal<Input[]>([]);
/** Whether an action has been started on them. Until then, more files join them. */
export const areUsed = signal(false);
/** Whether results go to a folder that the user picks. */
export const savesToFolder = signal(false);
/** Newest first. */
export const jobs = signal<Job<Outcome>[]>([]);
/** The jobs since the last time that none was left to do. */
export const batch = signal<Job<Outcome>[]>([]);

// Any tab may delete a chosen file.
effect(() => {
  if (!chosen.value.every(isListed)) chosen.value = chosen.value.filter(isListed);
});

export function choose(inputs: Input[]): void {
  const isPickedAgain = (old: Input): boolean =>
    inputs.some(
      ({ name, size, lastModified }) =>
        name === old.name && size === old.size && lastModified === old.lastModified,
    );
  chosen.value = [...(areUsed.value ? [] : chosen.value.filter((old) => !isPickedAgain(old))), ...inputs];
  areUsed.value = false;
}

export function dismiss(isDismissed: (job: Job<Outcome>) => boolean): void {
  jobs.value = jobs.value.filter((job) => !isDismissed(job));
  batch.value = batch.value.filter((job) => !isDismissed(job));
}

/** Starts a job, unless the same one is under way. */
function start(plan: Plan<Outcome>): void {
  const isRepeat = ({ isOver, plan: { action, inputs } }: Job<Outcome>): boolean =>
    !isOver && action === plan.action && inputs.every((input, at) => isSame(input, plan.inputs[at]));
  if (batch.value.some(isRepeat)) return;
  const again = (): void => {
    dismiss((other) => other === job);
    start(plan);
  };
  const job = new Job("files", { ...plan, again });
  jobs.value = [job, ...jobs.value];
  batch.value = joined(batch.value, job);
}

/** The result goes to `folder`, or else to the shelf. */
export function startConversion(
  conversion: Conversion,
  input: Input,
  folder?: FileSystemDirectoryHandle,
): void {
  const { action, resultName } = CONVERSIONS[conversion];
  const wanted = resultName(input.name);
  start({
    action,
    ...on([input]),
    async needs() {
      await refuseWrongUndo(conversion, input, folder);
      return [await needOfConversion(conversion, input, folder ? "stream" : "shelf")];
    },
    async run(watch) {
      const output = await (folder
        ? convertInto(folder, wanted, conversion, input, watch)
        : writeNew(wanted, (name) => convert(conversion, name, input, watch)));
      return { conversion, input, output };
    },
  });
}

/** Invert takes any bytes, so it would turn an archive into nonsense without a word. */
async function refuseWrongUndo(
  conversion: Conversion,
  input: Input,
  folder?: FileSystemDirectoryHandle,
): Promise<void> {
  if (conversion === "bbwt" || conversion === "compress") return;
  const format = await formatOf(input);
  const name = quoted(input.name);
  const pointTo = (right: Conversion, why: string): Remediable =>
    new Remediable(`${name} ${why}`, {
      label: `${CONVERSIONS[right].action} it`,
      act: () => startConversion(right, input, folder),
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
  start(planCheckOf(input, startCheckOfResult));
}

export function startCheckOfResult(converted: Converted): void {
  start(planCheckOfResult(converted));
}
