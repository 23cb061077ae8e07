// Verify checks as much as a file allows, and says what that was.

import { proxy } from "comlink";
import { runChore } from "../chores/run.ts";
import { client } from "../client.ts";
import { type Need, needOfConversion } from "../jobs/fit.ts";
import { on, type Plan, step, type Watch } from "../jobs/job.ts";
import { needOfOpening, openIndexFile } from "../search/index-files.ts";
import { type Format, formatOf, refuseOwnFormats } from "../shelf/formats.ts";
import { blobOf, convert, type Input, isReadable, sourceOf, withScratch } from "../shelf/shelf.ts";
import { counted, formatCount } from "../text/format.ts";
import { quoted } from "../text/names.ts";
import { asDamage, Remediable } from "../text/problems.ts";
import { CONVERSIONS, type Converted } from "./conversions.ts";

export interface Verdict {
  finding: string;
  /** What the check does not show. */
  limit?: string;
}

interface Check {
  needs: (input: Input) => Promise<Need[]>;
  run: (input: Input, watch: Watch) => Promise<Verdict>;
}

const NO_ORIGINAL = "It was not compared with an original.";

const archiveCheck: Check = {
  needs: async (input) => [await needOfConversion("decompress", input, "stream")],
  async run(input, watch) {
    let size = 0;
    const counter = new WritableStream<Uint8Array>({
      write(chunk) {
        size += chunk.length;
      },
    });
    await client.stream
      .decompress(await sourceOf(input), watch)
      .pipeTo(counter)
      .catch(asDamage(input.name));
    const finding = `The archive is whole: it unpacks to ${counted(size, "byte")}, which match its checksums.`;
    return { finding, limit: NO_ORIGINAL };
  },
};

const indexCheck: Check = {
  needs: async (input) => [await needOfOpening(input)],
  async run(input, watch) {
    (await openIndexFile(input, watch)).close();
    return { finding: "The index is whole: it opens, and matches its checksum.", limit: NO_ORIGINAL };
  },
};

const collectionCheck: Check = {
  needs: async ({ size }) => [{ operation: "openEbwt", size }],
  async run(input, watch) {
    const { lengths } = await client.openEbwt(await sourceOf(input), watch).catch(asDamage(input.name));
    const finding = `The collection is whole: it holds ${counted(lengths.length, "record")}, and matches its checksum.`;
    return { finding, limit: NO_ORIGINAL };
  },
};

/** Transforms a file, inverts that, and compares. It keeps nothing. */
const roundTrip: Check = {
  needs: (input) => Promise.all([needOfConversion("bbwt", input), needOfConversion("inverseBbwt", input)]),
  run: (input, watch) =>
    withScratch(async (name) => {
      const output = await convert("bbwt", name, input, step(watch, 0, 0.55, "Transform"));
      await undoAndCompare({ conversion: "bbwt", input, output }, watch, 0.55);
      return {
        finding: `Transformed and inverted, ${quoted(input.name)} comes back the same: ${counted(input.size, "byte")} compared.`,
        limit: "That tests the transform. It does not tell whether the file itself is damaged.",
      };
    }),
};

const CHECKS: Partial<Record<Format, Check>> = {
  compressed: archiveCheck,
  index: indexCheck,
  "sequence-index": indexCheck,
  ebwt: collectionCheck,
};

type Compare = (converted: Converted) => void;

async function checkOf(input: Input, compare: Compare): Promise<Check> {
  const format = await formatOf(input);
  if (format === "bare-ebwt" || format === "false-bwz") await refuseOwnFormats([input]);
  if (format !== "bbwt") return CHECKS[format] ?? roundTrip;
  throw new Remediable(
    `Nothing was compared. ${quoted(input.name)} is a transform, which has no checksum, so only its original can show that it is whole.`,
    {
      label: "Compare with the original",
      pick: (original) => compare({ conversion: "bbwt", input: original, output: input }),
    },
  );
}

/** `compare` starts the check of a transform, once the user has picked its original. */
export function planCheckOf(input: Input, compare: Compare): Plan<Verdict> {
  return {
    action: "Verify",
    ...on([input]),
    needs: async () => (await checkOf(input, compare)).needs(input),
    run: async (watch) => (await checkOf(input, compare)).run(input, watch),
  };
}

/** Checks that a result, as it is kept, gives its input back. */
export function planCheckOfResult(converted: Converted): Plan<Verdict> {
  const { conversion, input, output } = converted;
  const [original, result] = [quoted(input.name), quoted(output.name)];
  return {
    action: "Verify",
    ...on([output]),
    inputs: [output, input],
    needs: async () => [await needOfConversion(CONVERSIONS[conversion].undo, output)],
    async run(watch) {
      if (await isReadable(input)) {
        await undoAndCompare(converted, watch, 0);
        return {
          finding: `${conversion === "bbwt" ? "Inverted" : "Decompressed"}, ${result} matches the original, ${original}: ${counted(input.size, "byte")} compared.`,
        };
      }
      const gone = `The original, ${original}, has been deleted or changed`;
      if (conversion === "bbwt") throw new Error(`${gone}, so there is nothing to compare ${result} with.`);
      return { ...(await archiveCheck.run(output, watch)), limit: `${gone}, so it was not compared.` };
    },
  };
}

function undoAndCompare({ conversion, input, output }: Converted, watch: Watch, from: number): Promise<void> {
  const { undo } = CONVERSIONS[conversion];
  // A transform is as long as its text, so other sizes need no work.
  if (conversion === "bbwt" && input.size !== output.size) {
    throw new Error(
      `${quoted(output.name)} has ${counted(output.size, "byte")}, and ${quoted(input.name)} has ${formatCount(input.size)}. A transform is as long as its original, so it is damaged, or that of another file.`,
    );
  }
  return withScratch(async (name) => {
    const again = await convert(undo, name, output, step(watch, from, 0.95, CONVERSIONS[undo].action));
    const { signal, onProgress } = step(watch, 0.95, 1, "comparing");
    const report = proxy((fraction: number) => onProgress({ fraction, phase: "" }));
    report(0);
    const offset = await runChore("firstDifference", [await blobOf(input), await blobOf(again), report], {
      signal,
    });
    if (offset === undefined) return;
    throw new Error(
      `What comes back differs from the original, ${quoted(input.name)}, at byte ${formatCount(offset)}. Keep the original.`,
    );
  });
}
