// Building a sequence index: as runs from a parse, by a merge into an old wavelet tree, or as a new tree.

import { BbwtError } from "../../lib/contract/errors.ts";
import { MAX_LENGTH } from "../../lib/contract/limits.ts";
import type { SentSequences } from "../../lib/contract/protocol.ts";
import { portion } from "../../lib/contract/report.ts";
import type { Bytes } from "../../lib/contract/types.ts";
import { together } from "../../lib/core/runtime/resumable.ts";
import { runIndexFile } from "../../lib/core/search/build/runs.ts";
import type { Labels } from "../../lib/core/search/common/record-table.ts";
import { MAX_RUNS } from "../../lib/core/search/runs/run-file.ts";
import { SequenceIndex } from "../../lib/core/search/sequence-index.ts";
import type { Place } from "../../lib/formats/place.ts";
import { copyOf, join } from "../../lib/memory/arrays.ts";
import { MAX_HEAP_BYTES } from "../../lib/plans/blocks.ts";
import { type IndexMethod, indexWays, mergeWays } from "../../lib/plans/indexes.ts";
import type { Planner } from "../../lib/plans/planner.ts";
import { isaSpacingFor, isWorthParsing, planRuns, ROWS_PER_RUN } from "../../lib/plans/runs.ts";
import type { Job } from "../job.ts";
import { packedOf } from "../sources/packed-input.ts";
import type { PartListener } from "../sources/parts.ts";
import { parseIfRepetitive, withParse } from "../sources/repetitive.ts";
import type { ReadRecords } from "../sources/sequences.ts";
import { allRecords, planCollection, SEQUENCES_READ } from "./collections.ts";
import { BUILT, joined, throughFile } from "./indexing.ts";
import { sortHelpers } from "./sort-together.ts";

/** The share of the time after which a repetitive collection is parsed. */
const PARSED = 0.5;

/** With more than this share of the letters in distinct phrases, the runs are too many. */
const MOST_DICTIONARY_SHARE = 1 / 4;

/** Thrown when a collection has too many letters for a tree. */
const TOO_LONG = new Error("The collection is too long for a wavelet tree.");

export async function indexSequences(
  job: Job,
  sent: SentSequences,
  circular: boolean | undefined,
): Promise<Bytes> {
  const shape = new Shape(circular);
  let wasParsed = false;
  try {
    return await parseIfRepetitive(job, {
      ordinary: (job, watch) => inTree(job, sent, shape, watch, true),
      parsed(job) {
        wasParsed = true;
        return asRuns(job, sent, shape);
      },
    });
  } catch (error) {
    if (error !== TOO_LONG) throw error;
  }
  // The default limit only steers.
  const { limits } = job;
  const mayGrow = wasParsed && !limits.isMemoryGiven && limits.memoryBytes < MAX_HEAP_BYTES;
  const file =
    mayGrow && (await asRuns({ ...job, limits: { ...limits, memoryBytes: MAX_HEAP_BYTES } }, sent, shape));
  if (file) return file;
  const advice = wasParsed && limits.isMemoryGiven ? "Raise the memoryLimit, or split" : "Split";
  throw new BbwtError(
    "too-large",
    `The collection has more than 4 GiB − 2 letters, and is too varied to be held as runs. ${advice} it into parts.`,
  );
}

/** Whether the records are circular. If the caller did not say, an index that comes first does. */
class Shape {
  circular: boolean;
  readonly #isGiven: boolean;

  constructor(circular: boolean | undefined) {
    this.circular = circular ?? false;
    this.#isGiven = circular !== undefined;
  }

  meet({ circular }: SequenceIndex, part: number, place: Place): void {
    if (this.#isGiven) return;
    if (part === 0) this.circular = circular;
    if (circular === this.circular) return;
    const [own, others] = circular ? ["circular", "linear"] : ["linear", "circular"];
    throw place.fileError(
      `its records are ${own}, and those before them are ${others}. Say which all are, with the option circular.`,
    );
  }
}

function labelsOf(
  records: Pick<ReadRecords, "named" | "keepCase" | "samples">,
  names: Labels["names"],
): Labels {
  const { named, keepCase, samples } = records;
  return { names, upperCased: named && !keepCase, keepCase, samples };
}

function asRuns(job: Job, sent: SentSequences, shape: Shape): Promise<Bytes | undefined> {
  const options = { isTerminated: () => !shape.circular, meetIndex: shape.meet.bind(shape) };
  return withParse(job, sent, options, portion(job.report, 0, PARSED), (records) => {
    const { parser, ends, names } = records;
    const rows = parser.letters + (shape.circular ? 0 : parser.records);
    if (parser.dictionaryBytes > MOST_DICTIONARY_SHARE * rows) return undefined;
    const mostRuns = Math.min(rows / ROWS_PER_RUN, planRuns(job.limits.memoryBytes).mostRuns, MAX_RUNS);
    const collection = { ...labelsOf(records, names), ends };
    const settings = { mostRuns, spacing: isaSpacingFor(rows) };
    const chunks = runIndexFile(
      parser,
      collection,
      shape.circular,
      settings,
      portion(job.report, PARSED, BUILT),
    );
    return chunks && join(chunks);
  });
}

/** With `mayMerge`, a tree that comes first is not decoded, unless that turns out better. */
async function inTree(
  job: Job,
  sent: SentSequences,
  shape: Shape,
  watch: PartListener | undefined,
  mayMerge: boolean,
): Promise<Bytes> {
  let old: SequenceIndex | undefined;
  const listener: PartListener = {
    ...watch,
    check(reader, isText) {
      const letters = (old?.length ?? 0) + reader.records.sequences.bytes.length;
      // However alike the new records are, the old runs stay.
      if (letters >= ROWS_PER_RUN * (old?.runs ?? 0)) watch?.check(reader, isText);
      if (letters > MAX_LENGTH) throw TOO_LONG;
    },
    takeIndex(index, part, place) {
      shape.meet(index, part, place);
      if (mayMerge && part === 0 && !index.runIndex && index.circular === shape.circular) old = index;
      return old === index;
    },
  };
  const planner: Planner<IndexMethod> = (demand) =>
    old ? mergeWays({ letters: old.length, records: old.recordCount }, demand) : indexWays(demand);
  let isRepetitive = false;

  const file = await planCollection(
    job,
    sent,
    planner,
    async (records, { plan: { method }, scratch }) => {
      const [all, workspace] = allRecords(records, job.workspace.stage(SEQUENCES_READ, BUILT));
      const labels = labelsOf(records, await packedOf(records.names));
      if (old) {
        const index = await old.add(await packedOf(all), labels, workspace);
        if (!index) return undefined;
        old.release();
        isRepetitive =
          index.length >= ROWS_PER_RUN * index.runs &&
          isWorthParsing(Infinity, index.length, index.recordCount);
        return joined(job, index);
      }
      if (method.name === "whole") {
        const collection = { sequences: await packedOf(all), ...labels };
        const options = { consume: true, helpers: sortHelpers(job, method.workers) };
        return joined(
          job,
          await together(SequenceIndex.resumableBuild(collection, shape.circular, workspace, options)),
        );
      }
      const blocks = await scratch.create(method.fileBytes);
      const collection = { letters: all.bytes, ends: copyOf(all.ends), ...labels };
      const index = await SequenceIndex.buildInBlocks(
        collection,
        shape.circular,
        blocks,
        method.plan,
        workspace,
      );
      return throughFile(job, index, blocks);
    },
    listener,
  ).catch((error: unknown) => {
    if (old && error instanceof BbwtError && error.code === "out-of-memory") return undefined;
    throw error;
  });

  if (!file) {
    old?.release();
    return inTree(job, sent, shape, watch, false);
  }
  // An index that has grown by small steps may have come to have few runs.
  const grown = { ...sent, parts: [{ type: "bytes" as const, bytes: file }], samples: [] };
  return (watch && isRepetitive && (await asRuns(job, grown, shape))) || file;
}
