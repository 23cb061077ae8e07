import { blob } from "node:stream/consumers";
import {
  type SequenceIndex,
  type SequencePatternHit,
  type TextIndex,
  type TextPatternHit,
  toBed,
} from "bbwt";
import { type Run, refuseOptions } from "./arguments.ts";
import { UsageError } from "./failures.ts";
import { blame, type Input, openInputs, streamOf } from "./inputs.ts";
import { chunksOf, print } from "./outputs.ts";
import { type Patterns, readPatterns } from "./patterns.ts";
import { printable } from "./terminal.ts";

/** Where an index file has its kind, which is 1 for sequences. */
const KIND_OFFSET = 12;
const CHUNK_LETTERS = 1 << 16;

export async function search(run: Run): Promise<void> {
  const { client, flags, job } = run;
  const [indexPath, ...typed] = run.operands;
  if (indexPath === undefined || (typed.length === 0 && !flags.patterns)) {
    throw new UsageError("Give an INDEX, and a PATTERN or --patterns FILE.");
  }
  if (typed.includes("")) throw new UsageError("A pattern must not be empty.");
  if (flags.count) refuseOptions(flags, ["bed"], "cannot go with --count");

  const [indexInput, patternInput] = await openInputs(
    flags.patterns ? [indexPath, flags.patterns] : [indexPath],
  );
  const index = await openIndex(run, indexInput).catch(blame(indexInput));
  const hasRecords = "names" in index;
  if (!hasRecords)
    refuseOptions(flags, ["both-strands", "iupac", "mismatches", "bed"], "needs an index of sequences");
  const read: Patterns = patternInput
    ? await readPatterns(client, patternInput, hasRecords)
    : { patterns: [], labels: [] };
  if (patternInput && read.patterns.length === 0) throw new Error(`${patternInput.name}: holds no patterns.`);
  const patterns = typed.concat(read.patterns);
  const labels = typed.concat(read.labels).map(printable);

  const query = {
    ...job,
    ignoreCase: flags["ignore-case"],
    strands: flags["both-strands"] ? "both" : undefined,
    iupac: flags.iupac,
    mismatches: flags.mismatches as 0 | 1 | 2 | 3 | undefined,
  } as const;
  if (flags.count) {
    const counts = await index.countAll(patterns, query);
    await print(linesOf(counts.entries(), ([pattern, count]) => `${labels[pattern]}\t${count}`));
  } else if (!hasRecords) {
    const line = ({ pattern, offset }: TextPatternHit): string => `${labels[pattern]}\t${offset}`;
    await print(linesOf(await index.locateAll(patterns, query), line));
  } else {
    const hits = await index.locateAll(patterns, query);
    const line = ({ pattern, sequence, name, strand, offset }: SequencePatternHit): string =>
      `${labels[pattern]}\t${printable(name) || sequence}\t${strand}\t${offset}`;
    await print(flags.bed ? chunksOf(toBed(hits, labels)) : linesOf(hits, line));
  }
}

async function openIndex({ client, job }: Run, input: Input): Promise<TextIndex | SequenceIndex> {
  const file = input.source instanceof Blob ? input.source : ((await blob(streamOf(input))) as Blob);
  const [kind] = new Uint8Array(await file.slice(KIND_OFFSET, KIND_OFFSET + 1).arrayBuffer());
  return kind === 1 ? client.openSequenceIndex(file, job) : client.openIndex(file, job);
}

/** A line for each item, gathered into chunks. */
function* linesOf<T>(items: Iterable<T>, lineOf: (item: T) => string): Generator<string> {
  let chunk = "";
  for (const item of items) {
    chunk += `${lineOf(item)}\n`;
    if (chunk.length < CHUNK_LETTERS) continue;
    yield chunk;
    chunk = "";
  }
  yield chunk;
}
