import { toBed } from "bbwt";
import type { Run } from "../arguments.ts";
import { UsageError } from "../failures.ts";
import { print } from "../io/descriptors.ts";
import { chunksOf } from "../io/inputs.ts";
import { blamePattern, type Pattern, readPatterns, typedPatterns } from "./patterns.ts";
import { batchesOf, openSequenceIndex, queryOf } from "./queries.ts";

export async function amplicons(run: Run): Promise<void> {
  const { flags, job } = run;
  const typed = typedPatterns(run);
  if (typed.length % 2 === 1 || (typed.length === 0 && !flags.patterns)) {
    throw new UsageError("Give an INDEX, and a FORWARD and a REVERSE primer or --patterns FILE.");
  }
  const query = queryOf(flags);
  const [index, ...inputs] = await openSequenceIndex(run, flags.patterns);
  let pairs = [...batchesOf(typed, 2)];
  for (const input of inputs) pairs = pairs.concat(pairsOf(await readPatterns(run, input, "nucleotides")));

  const products = await index
    .amplicons(
      pairs.map((pair) => pair.map(({ text }) => text)),
      { ...job, ...query, maxLength: flags["max-length"] },
    )
    .catch(blamePattern(pairs.map((pair) => pair.find(({ namesFile }) => namesFile) ?? pair[0])));
  const names = pairs.map(([forward, reverse]) => `${forward.label}+${reverse.label}`);
  await print(chunksOf(toBed(products, names, { sampleColumn: index.samples.length > 1 })));
}

/** The two primers of each row, or else each two that follow each other. */
function pairsOf(primers: Pattern[]): Pattern[][] {
  const isInRows = primers.some(({ line }, at) => line === primers[at - 1]?.line);
  const pairs = [...batchesOf(primers, 2)];
  const odd = pairs.find(
    ([forward, reverse], at) =>
      !reverse || (isInRows && (forward.line !== reverse.line || forward.line === pairs[at - 1]?.[0].line)),
  )?.[0];
  if (odd) throw new Error(`${odd.file}, line ${odd.line}: ${odd.label} is not one of a pair of primers.`);
  return pairs;
}
