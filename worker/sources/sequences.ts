import { checkLength } from "../../lib/contract/limits.ts";
import type { Packed } from "../../lib/contract/lists.ts";
import type { SentSequences } from "../../lib/contract/protocol.ts";
import { portion, type Report } from "../../lib/contract/report.ts";
import type { Workspace } from "../../lib/core/runtime/workspace.ts";
import { inverseEbwt } from "../../lib/core/transforms/ebwt.ts";
import type { EbwtFile } from "../../lib/formats/ebwt-file.ts";
import { type NamedSequences, SequenceReader } from "../../lib/formats/sequence-reader.ts";
import { release } from "../../lib/memory/allocate.ts";
import { PackedBuilder } from "../../lib/memory/packed-builder.ts";
import type { Job } from "../job.ts";
import { readChunks } from "./read.ts";

/** Consecutive records of a collection: as letters, or as an eBWT file holds them. */
export type Part = NamedSequences | EbwtFile;

export const isEbwt = (part: Part): part is EbwtFile => "rows" in part;
export const lettersIn = (part: Part): number => (isEbwt(part) ? part : part.sequences).bytes.length;
export const recordsIn = (part: Part): number => (isEbwt(part) ? part.rows : part.sequences.ends).length;

export function sumOver(parts: Part[], measure: (part: Part) => number): number {
  return parts.reduce((sum, part) => sum + measure(part), 0);
}

/** Reads files and literal sequences, in order. All that lies between two eBWT files becomes one part. */
export async function readParts(job: Job, sent: SentSequences, report: Report): Promise<Part[]> {
  const { parts: sources, ...options } = sent;
  const reader = new SequenceReader(options);
  const parts: Part[] = [];
  let letters = 0;
  const add = (part: Part): void => {
    if (recordsIn(part) > 0 || part.named) parts.push(part);
    letters += lettersIn(part);
    checkLength(letters);
  };

  // Literal sequences may share a buffer, which can go once the last of them is read.
  const lastUse = new Map<ArrayBuffer, number>();
  sources.forEach((source, index) => {
    if (source.type === "sequences") lastUse.set(source.bytes.buffer, index);
  });

  for (const [index, source] of sources.entries()) {
    const reportSource = portion(report, index / sources.length, (index + 1) / sources.length);
    if (source.type === "sequences") {
      reportSource(0, "reading");
      reader.addSequences(source);
      if (lastUse.get(source.bytes.buffer) === index) release(source.bytes);
      continue;
    }
    const file = await readChunks(job, source, reportSource, (chunks, about) =>
      reader.addFile(chunks, about),
    );
    if (!file) continue;
    add(reader.finish());
    add(file);
  }
  add(reader.finish());
  return parts;
}

/** The records of all parts, whose letters it frees. An eBWT file is inverted. */
export function joinSequences(parts: Part[], workspace: Workspace): Packed {
  const sequencesOf = (part: Part, index: number): Packed => {
    if (!isEbwt(part)) return part.sequences;
    const sequences = inverseEbwt(part, workspace.stage(index / parts.length, (index + 1) / parts.length));
    release(part.bytes);
    return sequences;
  };
  if (parts.length === 1) return sequencesOf(parts[0], 0);
  const joined = new PackedBuilder();
  parts.forEach((part, index) => {
    const sequences = sequencesOf(part, index);
    joined.append(sequences);
    release(sequences.bytes);
  });
  return joined.take();
}

/** The names of all parts, which it frees. If any part has names, a record without one gets `""`. */
export function joinNames(parts: Part[]): Pick<Part, "names" | "named"> {
  const named = parts.some((part) => part.named);
  if (parts.length === 1) return { names: parts[0].names, named };
  const joined = new PackedBuilder();
  for (const part of named ? parts : []) {
    const count = joined.count + recordsIn(part);
    joined.append(part.names);
    joined.padTo(count);
    release(part.names.bytes, part.names.ends);
  }
  return { names: joined.take(), named };
}
