// Which sample each item of a collection belongs to.

import { classOf, wrongType } from "../../contract/arguments.ts";
import type { SentSample } from "../../contract/protocol.ts";
import type { Sample, SavableIndex } from "../../contract/types.ts";

/** What comes off a file's name, in turn: folders, gzip, one extension, and that of FASTA or FASTQ in "a.fa.txt". */
const AFFIXES = [/^.*\//s, /(\.b?gz)+$/i, /\.[a-z][a-z0-9]*$/i, /\.(fa|fasta|fna|fq|fastq)$/i];

export function isSample(item: unknown): item is Sample {
  return classOf(item) === "Object" && ("sample" in (item as object) || "source" in (item as object));
}

export function isOpenIndex(item: unknown): item is SavableIndex {
  return classOf(item) === "Object" && typeof (item as Partial<SavableIndex>).toBlob === "function";
}

/** An item that names no sample is called by its own name, without folders and extensions, or else by its number. */
export function sampleOf(item: unknown, number: number): Omit<SentSample, "end"> {
  if (isSample(item)) {
    const { sample } = item;
    if (typeof sample !== "string") throw wrongType(`sequences[${number}].sample`, "a string", sample);
    if (sample === "") throw new RangeError(`sequences[${number}].sample must not be empty.`);
    return { name: sample, isGiven: true };
  }
  const name = (item as { name?: unknown } | null)?.name;
  const stem = typeof name === "string" ? AFFIXES.reduce((rest, affix) => rest.replace(affix, ""), name) : "";
  return { name: stem || String(number), isGiven: false };
}
