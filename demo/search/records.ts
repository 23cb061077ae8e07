// What records are called, the same on the screen and in every download, and their letters as FASTA.

import { type SequenceIndex, toFasta } from "bbwt";
import type { Watch } from "../jobs/job.ts";
import type { Grouping, Place } from "./searchable.ts";

/** More records are reads, and their names would take too much of the page's memory to compare. */
const MOST_COMPARED = 200_000;

const twinsByIndex = new WeakMap<SequenceIndex, Set<number>>();

/** The records whose name another of their sample has too. */
export function twinsIn(index: SequenceIndex): Set<number> {
  const known = twinsByIndex.get(index);
  if (known) return known;
  const twins = new Set<number>();
  const firstByName = new Map<string, number>();
  for (let record = 0; record < Math.min(index.names.length, MOST_COMPARED); record++) {
    const name = index.names.at(record);
    const key = `${index.sampleOf(record)}\n${name}`;
    const first = firstByName.get(key);
    if (first === undefined) firstByName.set(key, record);
    else if (name) twins.add(first).add(record);
  }
  twinsByIndex.set(index, twins);
  return twins;
}

/** Its number, from 1, stands in for a name, and tells twins apart. */
export function recordName(index: SequenceIndex, record: number): string {
  const [name, number] = [index.names.at(record), `record_${record + 1}`];
  return name ? (twinsIn(index).has(record) ? `${name}_${number}` : name) : number;
}

export function hasSamples(index: SequenceIndex): boolean {
  return index.samples.length > 1;
}

/** The samples or the records, as `countBy` numbers them. */
export interface Groups {
  by: Exclude<Grouping, "none">;
  length: number;
  nameOf(group: number): string;
  groupOf(place: Place): number;
}

export function groupsOf(index: SequenceIndex, by: Groups["by"]): Groups {
  if (by === "record") {
    const nameOf = (record: number): string =>
      (hasSamples(index) ? `${index.sampleOf(record)}: ` : "") + recordName(index, record);
    return { by, length: index.lengths.length, nameOf, groupOf: ({ sequence }) => sequence };
  }
  const numbers = new Map(Array.from(index.samples, (name, number) => [name, number]));
  return {
    by,
    length: Math.max(1, index.samples.length),
    nameOf: (sample) => index.samples.at(sample) ?? "All records",
    groupOf: ({ sample }) => numbers.get(sample) ?? 0,
  };
}

/** A record, or a place in one on its strand. A place is named as by `samtools faidx`, so from 1. */
export function fastaOf(index: SequenceIndex, what: number | Place) {
  const record = typeof what === "number" ? what : what.sequence;
  const { offset = 0, length = index.lengths[record], strand } = typeof what === "number" ? {} : what;
  const region = strand ? `:${offset + 1}-${offset + length}${strand === "-" ? "/rc" : ""}` : "";
  const title = recordName(index, record).replace(/\s/g, strand ? "_" : " ") + region;
  const sample = hasSamples(index) ? index.sampleOf(record) : "";
  return {
    name: `${`${sample} ${title}`
      .trim()
      .slice(0, 120)
      .replace(/[\s:/]/g, "_")}.fasta`,
    async make(watch: Watch): Promise<Blob> {
      const letters = await index.extract(record, offset, offset + length, { ...watch, strand });
      return toFasta([letters], [sample ? `${title} sample=${sample}` : title]);
    },
  };
}
