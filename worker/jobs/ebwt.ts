// The eBWT of a collection, into memory or as a file.

import type { ByteFile } from "../../lib/contract/io.ts";
import type { JobResult } from "../../lib/contract/jobs.ts";
import { checkLength } from "../../lib/contract/limits.ts";
import type { SentSequences } from "../../lib/contract/protocol.ts";
import { portion } from "../../lib/contract/report.ts";
import type { Ebwt } from "../../lib/contract/results.ts";
import { startOf } from "../../lib/core/arrays/symbols.ts";
import { appendToEbwt } from "../../lib/core/external/ebwt/append.ts";
import { ebwtInBlocks } from "../../lib/core/external/ebwt/ebwt.ts";
import { RunExpander } from "../../lib/core/external/pfp/run-expander.ts";
import { together } from "../../lib/core/runtime/resumable.ts";
import type { Workspace } from "../../lib/core/runtime/workspace.ts";
import { resumableEbwt } from "../../lib/core/transforms/ebwt.ts";
import { EbwtFileWriter, ebwtFileSize, HEADER_BYTES } from "../../lib/formats/ebwt-file.ts";
import { allocate } from "../../lib/memory/allocate.ts";
import { partOf } from "../../lib/memory/files.ts";
import { type CollectionMethod, ebwtWays } from "../../lib/plans/collections.ts";
import { type Extent, totalOf } from "../../lib/plans/planner.ts";
import type { Job } from "../job.ts";
import { chunksOf, memoryInput } from "../sources/input.ts";
import { packedOf, withStored } from "../sources/packed-input.ts";
import type { PartListener } from "../sources/parts.ts";
import { parseIfRepetitive, withParse } from "../sources/repetitive.ts";
import type { ReadRecords } from "../sources/sequences.ts";
import { allRecords, INVERTING_SHARE, planCollection, SEQUENCES_READ } from "./collections.ts";
import type { Attempt } from "./plans.ts";
import { sortHelpers } from "./sort-together.ts";
import { WRITE_FROM } from "./texts.ts";

type Result = JobResult<"ebwt">;

/** An eBWT whose bytes were either written to the column's file, or are here. */
type Built = Omit<Ebwt, "bytes"> & Partial<Ebwt>;

/** The share of the time after which a repetitive collection is parsed. */
const PARSED = 0.45;
/** With more than this share of the letters in distinct phrases, sorting the letters is faster. */
const MOST_DICTIONARY_SHARE = 1 / 6;
const WRITE_BYTES = 1 << 20;

export function makeEbwt(job: Job, sent: SentSequences): Promise<Result> {
  return parseIfRepetitive(job, sent, bySorting, byParsing);
}

function bySorting(job: Job, sent: SentSequences, watch?: PartListener): Promise<Result> {
  const workspace = job.workspace.stage(SEQUENCES_READ, WRITE_FROM);
  // Records are appended to an eBWT file, which a parse would have to invert.
  const listener: PartListener | undefined = watch && {
    ...watch,
    check: (reader, isText) => (reader.stored.length > 0 ? undefined : watch.check?.(reader, isText)),
  };
  const attempt = async (records: ReadRecords, { plan: { method } }: Attempt<CollectionMethod>) => {
    const { plain, stored, names, named } = records;
    const extent = totalOf([
      { letters: plain.bytes.size, records: plain.ends.length },
      ...stored.map(({ bytes, rows }) => ({ letters: bytes.length, records: rows.length })),
    ]);
    const column = await openResult(job, { ...extent, names, named }, method.name === "append");
    return column.finish(await build(job, records, method, column.open, workspace));
  };
  return planCollection(job, sent, ebwtWays, attempt, listener);
}

function byParsing(job: Job, sent: SentSequences): Promise<Result | undefined> {
  return withParse(job, sent, checkLength, portion(job.report, 0, PARSED), async (parsed) => {
    const { parser, ends, named } = parsed;
    const { letters, records } = parser;
    if (parser.dictionaryBytes > MOST_DICTIONARY_SHARE * letters) return undefined;
    const names = { ...parsed.names, bytes: memoryInput(parsed.names.bytes) };
    const column = await openResult(job, { letters, records, names, named }, true);
    const output = new RunExpander(await column.open(), allocate(Uint8Array, WRITE_BYTES));
    const tables = parser.writeRuns(output.add, {}, portion(job.report, PARSED, WRITE_FROM));
    if (!tables) return undefined;
    output.flush();
    const lengths = ends.map((end, record) => end - startOf(ends, record));
    return column.finish({ rows: new Uint32Array(tables.rows), lengths });
  });
}

/** Starts the result afresh. `open` gives the file for its bytes, which is only written, and from its start, if `isInOrder`. */
async function openResult(
  job: Job,
  { letters, records, names, named }: Extent & Pick<ReadRecords, "names" | "named">,
  isInOrder: boolean,
): Promise<{ open(): Promise<ByteFile>; finish(built: Built): Promise<Result> }> {
  const { sink } = job;
  if (sink.destination === "memory") {
    await sink.start(letters);
    return {
      open: () => sink.open(letters),
      async finish({ bytes, rows, lengths }) {
        if (bytes) await sink.append(bytes);
        return { ...sink.finish(), rows, lengths, names: await packedOf(names) };
      },
    };
  }

  const counts = { letters, records, nameBytes: names.bytes.size, named };
  const file = await sink.open(ebwtFileSize(counts));
  const writer = new EbwtFileWriter(counts, file.write);
  const add = (chunk: Uint8Array): void => writer.add(chunk);
  // The checksum needs the bytes in order, so any others are read back.
  const inPlace = partOf(file, HEADER_BYTES, letters);
  return {
    open: async () => (isInOrder ? { ...inPlace, write: add } : inPlace),
    async finish({ bytes, rows, lengths }) {
      job.report("writing", WRITE_FROM, 1);
      if (bytes) add(bytes);
      else if (!isInOrder) for await (const chunk of chunksOf(inPlace)) add(chunk);
      for (const table of [rows, lengths, names.ends]) writer.add(table);
      for await (const chunk of names.bytes.chunks()) add(chunk);
      writer.end();
      return sink.finish();
    },
  };
}

async function build(
  job: Job,
  records: ReadRecords,
  method: CollectionMethod,
  openColumn: () => Promise<ByteFile>,
  outer: Workspace,
): Promise<Built> {
  if (method.name !== "append") {
    const [all, workspace] = allRecords(records, outer);
    if (method.name === "whole") {
      const options = { consume: true, helpers: sortHelpers(job, method.workers) };
      return together(resumableEbwt(await packedOf(all), workspace, options));
    }
    return ebwtInBlocks(all.bytes, all.ends, await openColumn(), method.plan, workspace);
  }

  const { plain, stored } = records;
  const old = stored[method.old];
  const others = stored.filter((file) => file !== old);
  if (plain.ends.length === 0 && others.every(({ rows }) => rows.length === 0)) return old;
  // A second file by itself is sorted already. Its letters are still needed, to rank them.
  const sorted = plain.ends.length === 0 && others.length === 1 ? others[0] : undefined;
  const inverted = others.length > 0 ? INVERTING_SHARE : 0;
  const added = await packedOf(withStored(plain, others, outer.stage(0, inverted), !sorted));
  const firstAfter = stored.slice(0, method.old).reduce((count, { rows }) => count + rows.length, old.at);
  const column = await openColumn();
  return appendToEbwt(old, { records: added, firstAfter, sorted }, column, outer.stage(inverted, 1));
}
