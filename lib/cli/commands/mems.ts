import { type List, type Mem, type NamedSequences, type SequenceHit, sequenceBatches } from "bbwt";
import type { Run } from "../arguments.ts";
import { blame, UsageError } from "../failures.ts";
import { print } from "../io/descriptors.ts";
import type { Input } from "../io/inputs.ts";
import { printable } from "../io/terminal.ts";
import { linesOf, openSequenceIndex, queryOf, recordOf } from "./queries.ts";

/** While one batch of reads is searched, the one before it is printed and the one after it is read. */
export async function mems(run: Run): Promise<void> {
  const { operands, flags, job } = run;
  if (operands.length < 2 && process.stdin.isTTY) throw new UsageError("Give an INDEX, and a file of READS.");
  const { strands, ignoreCase } = queryOf(flags);
  const options = {
    strands,
    ignoreCase,
    raw: true,
    minLength: flags["min-length"],
    maxHits: flags["max-hits"],
  };
  const [index, ...inputs] = await openSequenceIndex(run, operands.length > 1 ? operands.slice(1) : ["-"]);

  const hasSamples = index.samples.length > 1;
  const placeOf = (hit: SequenceHit): string =>
    `\t${hasSamples ? `${printable(hit.sample)}:` : ""}${recordOf(hit)}:${hit.strand}${hit.offset}`;
  const printBatch = (found: List<Mem>, names: List<string>, first: number): Promise<void> =>
    print(
      linesOf(found, ({ query, start, end, count, hits }) => {
        const read = recordOf({ name: names.at(query) ?? "", sequence: first + query });
        return `${read}\t${start}\t${end}\t${count}${hits.map(placeOf).join("")}`;
      }),
    );

  let printed = Promise.resolve();
  let reads = 0;
  try {
    for (const input of inputs) {
      for await (const { sequences, names } of batchesOfReads(run, input)) {
        const [before, first] = [printed, reads];
        reads += sequences.length;
        printed = Promise.all([index.mems(sequences, { ...job, ...options }), before]).then(([found]) =>
          printBatch(found, names, first),
        );
        // Its failure is thrown a batch later.
        printed.catch(() => {});
        await before;
      }
    }
  } finally {
    // The reads before a damaged one keep their results.
    await printed;
  }
}

async function* batchesOfReads({ client, flags }: Run, input: Input): AsyncGenerator<NamedSequences> {
  const options = { keepCase: flags["keep-case"] };
  try {
    const { format } = await client.identify(await input.head());
    if (format === "ebwt" || format === "sequence-index")
      yield await client.readSequences(input.source, options);
    else yield* sequenceBatches(input.chunks(), options);
  } catch (error) {
    blame([input])(error);
  }
}
