// What the commands on an index share.

import type { SequenceHit, SequenceIndex, SequenceQuery, TextIndex } from "bbwt";
import type { Run } from "../arguments.ts";
import { blame, UsageError } from "../failures.ts";
import { type Input, openInputs } from "../io/inputs.ts";
import { printable } from "../io/terminal.ts";
import { type Flags, refuseOptions } from "../options.ts";

const CHUNK_LETTERS = 1 << 16;

/** Opens the first operand, which is an index, and `others`. */
export async function openIndex(
  { client, operands, job }: Run,
  others: string[] = [],
): Promise<[TextIndex | SequenceIndex, ...Input[]]> {
  if (operands.length === 0) throw new UsageError("No INDEX was given. See bbwt --help.");
  const [input, ...rest] = await openInputs([operands[0], ...others]);
  const { format, gzipped } = await client.identify(await input.head());
  if (!format.endsWith("index")) throw new Error(`${input.name}: is not an index. Make one with bbwt index.`);
  if (gzipped) throw new Error(`${input.name}: is a gzipped index. Unpack it with gunzip.`);
  const opening = client[format === "index" ? "openIndex" : "openSequenceIndex"](input.source, job);
  return [await opening.catch(blame([input])), ...rest];
}

export async function openSequenceIndex(run: Run, others?: string[]): Promise<[SequenceIndex, ...Input[]]> {
  const [index, ...rest] = await openIndex(run, others);
  if ("names" in index) return [index, ...rest];
  throw new UsageError(`${run.operands[0]} is an index of a text, and this needs an index of sequences.`);
}

/** What no flag asks for is left to the library's defaults. */
export function queryOf(flags: Flags): SequenceQuery {
  if (flags["forward-only"]) refuseOptions(flags, ["both-strands"], "cannot go with --forward-only");
  if (flags["no-iupac"]) refuseOptions(flags, ["iupac", "pam"], "cannot go with --no-iupac");
  const exactLetters = (flags["exact-end"] ?? 0) + (flags.pam?.length ?? 0);
  return {
    strands: flags["forward-only"] ? "forward" : flags["both-strands"] ? "both" : undefined,
    iupac: flags["no-iupac"] ? false : flags.iupac,
    mismatches: flags.mismatches as SequenceQuery["mismatches"],
    ignoreCase: flags["ignore-case"],
    exact: exactLetters > 0 ? [-exactLetters] : undefined,
  };
}

/** A record with no name is known by its number. */
export const recordOf = ({ name, sequence }: Pick<SequenceHit, "name" | "sequence">): string =>
  printable(name) || String(sequence);

/** A line for each item, gathered into chunks. */
export function* linesOf<T>(items: Iterable<T>, lineOf: (item: T) => string): Generator<string> {
  let chunk = "";
  for (const item of items) {
    chunk += `${lineOf(item)}\n`;
    if (chunk.length < CHUNK_LETTERS) continue;
    yield chunk;
    chunk = "";
  }
  yield chunk;
}

/** The items in arrays, each closed once the weights in it reach `most`. */
export function* batchesOf<T>(items: Iterable<T>, most: number, weightOf = (_: T) => 1): Generator<T[]> {
  let batch: T[] = [];
  let weight = 0;
  for (const item of items) {
    batch.push(item);
    weight += weightOf(item);
    if (weight < most) continue;
    yield batch;
    batch = [];
    weight = 0;
  }
  if (batch.length > 0) yield batch;
}
