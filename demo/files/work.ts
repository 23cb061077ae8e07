// What the Files view does, and the state that it keeps.

import { signal } from "@preact/signals";
import type { StoredFile } from "bbwt";
import { proxy } from "comlink";
import { runChore } from "../chores/run.ts";
import { needOfConversion, UNPACKING_RATIO } from "../jobs/fit.ts";
import { Job, type Plan, step, type Watch } from "../jobs/job.ts";
import type { Conversion } from "../shelf/backends.ts";
import { blobOf, convert, type Input, withScratch, writeNew } from "../shelf/shelf.ts";
import { formatCount } from "../text/format.ts";
import { CONVERSIONS } from "./conversions.ts";

export interface Converted {
  conversion: Conversion;
  input: Input;
  output: StoredFile;
}

export type Outcome = Converted | { verifiedBytes: number };

/** What the actions apply to. */
export const chosen = signal<Input[]>([]);
/** Newest first. */
export const jobs = signal<Job<Outcome>[]>([]);

function start(input: Input, plan: Omit<Plan<Outcome>, "subject" | "size">): void {
  jobs.value = [new Job({ ...plan, subject: input.name, size: input.size }), ...jobs.value];
}

export function startConversion(conversion: Conversion, input: Input): void {
  const { action, resultName } = CONVERSIONS[conversion];
  // The estimate for decompressing goes by the size of the result, which can only be guessed.
  const size = input.size * (conversion === "decompress" ? UNPACKING_RATIO : 1);
  start(input, {
    action,
    needs: async () => [await needOfConversion(conversion, size)],
    run: async (watch) => {
      const output = await writeNew(resultName(input.name), (name) =>
        convert(conversion, name, input, watch),
      );
      return { conversion, input, output };
    },
  });
}

/** Transforms a file, inverts that, and compares. It keeps nothing. */
export function startRoundTrip(input: Input): void {
  start(input, {
    action: "Verify",
    needs: () =>
      Promise.all([needOfConversion("bbwt", input.size), needOfConversion("inverseBbwt", input.size)]),
    run: (watch) =>
      withScratch(async (name) => {
        const output = await convert("bbwt", name, input, step(watch, 0, 0.55, "Transform"));
        return undoAndCompare({ conversion: "bbwt", input, output }, watch, 0.55);
      }),
  });
}

/** Checks that a result, as it is stored, gives its input back. */
export function startCheck(converted: Converted): void {
  start(converted.output, {
    action: "Verify",
    needs: async () => [await needOfConversion(CONVERSIONS[converted.conversion].undo, converted.input.size)],
    run: (watch) => undoAndCompare(converted, watch, 0),
  });
}

function undoAndCompare(
  { conversion, input, output }: Converted,
  watch: Watch,
  from: number,
): Promise<Outcome> {
  const { undo } = CONVERSIONS[conversion];
  return withScratch(async (name) => {
    const again = await convert(undo, name, output, step(watch, from, 0.95, CONVERSIONS[undo].action));
    const { signal, onProgress } = step(watch, 0.95, 1, "comparing");
    const report = proxy((fraction: number) => onProgress({ fraction, phase: "" }));
    report(0);
    const offset = await runChore("firstDifference", [await blobOf(input), await blobOf(again), report], {
      signal,
    });
    if (offset === undefined) return { verifiedBytes: input.size };
    throw new Error(
      `The round trip differs from the original at byte ${formatCount(offset)}. Keep the original.`,
    );
  });
}
