// Builds an index in which each file is a sample.

import type { SequenceIndex } from "bbwt";
import { client } from "../client.ts";
import { step, type Watch } from "../jobs/job.ts";
import { type Input, nameOfAll, sourceOf } from "../shelf/shelf.ts";
import { quoted, stemOf } from "../text/names.ts";
import { twinsIn } from "./records.ts";

/** The records of `old` come first. `name` serves if it has no samples. */
export async function indexSamples(
  inputs: Input[],
  circular: boolean,
  watch: Watch,
  old?: { index: SequenceIndex; name: string },
): Promise<SequenceIndex> {
  const first = old
    ? [old.index.samples.length > 0 ? old.index : { sample: stemOf(old.name), source: old.index }]
    : [];
  const parts = [...first, ...(await Promise.all(inputs.map(sourceOf)))];

  const index = await client.indexSequences(parts, { circular, ...watch });
  const before = old?.index.lengths.length ?? 0;
  if (inputs.length > 0 && index.lengths.length === before) {
    index.close();
    throw new Error(`There are no records in ${quoted(nameOfAll(inputs))}.`);
  }
  if (![...twinsIn(index)].some((record) => record >= before)) return index;
  // As in ">clone 1" and ">clone 2", the first word of a header is not always the name.
  index.close();
  return client.indexSequences(parts, {
    circular,
    names: "header",
    ...step(watch, 0, 1, "Again, with whole headers"),
  });
}
