// A large batch of patterns or reads is cut into parts, which the index's own worker and workers of the pool take
// in turn. The index's worker never waits for the pool, so queries still answer while a transform runs.
//
// Workers share no memory, so each opens a copy of the index. It keeps that for the next batch, for as long as it
// stays warm and the collector lets it.

import type { Packed } from "../../lib/contract/lists.ts";
import { MAX_HITS } from "../../lib/contract/queries.ts";
import { portion } from "../../lib/contract/report.ts";
import type { Bytes } from "../../lib/contract/types.ts";
import { firstAbove } from "../../lib/core/arrays/search.ts";
import { startOf } from "../../lib/core/arrays/symbols.ts";
import { finish, type Steps, stage } from "../../lib/core/search/common/steps.ts";
import { tooManyHits } from "../../lib/core/search/query/matches.ts";
import type { SearchIndex } from "../../lib/core/search/query/search-index.ts";
import { SequenceIndex } from "../../lib/core/search/sequence-index.ts";
import { type ArrayType, allocate, release } from "../../lib/memory/allocate.ts";
import { copyOf } from "../../lib/memory/arrays.ts";
import type { Helper, Job } from "../job.ts";
import { inSlices } from "./slices.ts";

/** A batch of fewer steps, which is about a second's work, is not shared. A part has a quarter of that at least. */
const LEAST_STEPS = 1 << 24;
const PARTS_PER_WORKER = 4;
/** What a worker needs for its index and that index's tables, and beside them. */
const BYTES_PER_FILE_BYTE = 5;
const WORKING_BYTES = 1 << 26;

/** The phase in which a part of each query ends, and the column of its answer that holds the numbers of items, if it has one. */
const METHODS = {
  count: ["counting"],
  locate: ["locating"],
  countBy: ["counting", "patterns"],
  amplicons: ["locating", "pairs"],
  mems: ["matching", "queries"],
} as const;

type Method = keyof typeof METHODS;
type Answer<Name extends Method> = ReturnType<SequenceIndex[Name]> extends Steps<infer T> ? T : never;
type Column = Uint8Array | Uint32Array | Float64Array;

export interface OpenIndex {
  readonly id: number;
  readonly index: SearchIndex;
  readonly file: Bytes;
  /** The steps of large batches since copies were last made. A copy costs about a step for each byte. */
  unsharedSteps: number;
}

export interface Batch<Name extends Method> {
  readonly open: OpenIndex;
  /** Its items: patterns, pairs or reads. An item's work is taken to follow its letters. */
  readonly ends: Packed["ends"];
  readonly steps: number;
  /** The method's arguments for the items from `first` to before `end`, in buffers of their own unless that is all. */
  argumentsFor(first: number, end: number): Parameters<SequenceIndex[Name]>;
}

/** The answer is the same however the batch is shared. Its progress starts at `from`. */
export async function answerBatch<Name extends Method>(
  job: Job,
  method: Name,
  batch: Batch<Name>,
  from = 0,
): Promise<Answer<Name>> {
  const { open, ends, steps } = batch;
  const [phase, numbered] = METHODS[method];
  const answerHere = (first: number, end: number, at: number, share: number): Promise<Answer<Name>> =>
    inSlices(job, stage(ask(open.index, method, batch.argumentsFor(first, end)), at, at + share));
  const workerBytes = BYTES_PER_FILE_BYTE * open.file.length + WORKING_BYTES;
  const workers = Math.min(job.limits.workers, ends.length, Math.floor(job.limits.memoryBytes / workerBytes));
  if (steps < LEAST_STEPS || workers < 2) return answerHere(0, ends.length, from, 1 - from);

  const cuts = cutsOf(ends, Math.min(PARTS_PER_WORKER * workers, Math.floor((4 * steps) / LEAST_STEPS)));
  const parts = cuts.length - 1;
  const share = (1 - from) / parts;
  const answers: Answer<Name>[] = [];
  let [taken, done, rows] = [0, 0, 0];
  const takeParts = async (answer: (first: number, end: number) => Promise<Answer<Name>>): Promise<void> => {
    while (taken < parts) {
      job.throwIfOver();
      const part = taken++;
      answers[part] = await answer(cuts[part], cuts[part + 1]);
      portion(job.report, from, 1)(phase, ++done, parts);
      rows += rowsOf(answers[part]);
      if (rows > MAX_HITS) throw tooManyHits(MAX_HITS, "Give fewer patterns or reads at a time.");
    }
  };

  open.unsharedSteps += steps;
  const mayCopy = open.unsharedSteps >= open.file.length;
  const help = async (helper: Helper): Promise<void> => {
    if (!(await helper.run(holdIndex, [open.id]))) {
      if (!mayCopy || taken === parts) return;
      job.throwIfOver();
      open.unsharedSteps = 0;
      await helper.run(holdIndex, [open.id, copyOf(open.file)]);
    }
    await takeParts(
      (first, end) => helper.run(answerPart, [method, batch.argumentsFor(first, end)]) as never,
    );
  };
  let hasHelp = false;
  const needs = { workers: workers - 1, memoryBytes: (workers - 1) * workerBytes };
  const helping = job.borrow(needs, (helpers) => {
    hasHelp = taken < parts;
    return Promise.all(hasHelp ? helpers.map(help) : []);
  });
  // A failure there ends the work here too, and is thrown below.
  helping.catch(() => {
    if (hasHelp) taken = parts;
  });
  await takeParts((first, end) => answerHere(first, end, from + share * done, share));
  if (hasHelp) await helping;
  return joined(answers, numbered ? cuts : [], numbered);
}

/** The copy that this worker of the pool opened last. */
let copy: { id: number; index: WeakRef<SequenceIndex> } | undefined;
const held = (): { index?: SequenceIndex | undefined } => ({});

/** A task. Keeps index number `id` for this turn: opened from `file`, or else if it is still here. Returns whether it is. */
export function holdIndex(job: Job, id: number, file?: Bytes): boolean {
  if (file) copy = { id, index: new WeakRef(SequenceIndex.open(file)) };
  const index = copy?.id === id ? copy.index.deref() : undefined;
  job.state(held).index = index;
  // Under a limit that was given, no copy may outlast its turn.
  if (index && job.limits.isMemoryGiven) job.hold(Infinity);
  return index !== undefined;
}

/** A task. */
export function answerPart(job: Job, method: Method, args: unknown[]): unknown {
  return finish(ask(job.state(held).index as SequenceIndex, method, args));
}

/** The client asks each kind of index only what that can answer. */
function ask<Name extends Method>(index: SearchIndex, method: Name, args: unknown[]): Steps<Answer<Name>> {
  return Reflect.apply((index as SequenceIndex)[method], index, args);
}

/** The first item of each of at most `parts` parts with about as many letters, and then the number of items. */
function cutsOf(ends: Uint32Array, parts: number): number[] {
  const letters = startOf(ends, ends.length);
  const firsts = Array.from(
    { length: parts },
    (_, part) => part && firstAbove(ends, (part * letters) / parts),
  );
  return [...new Set([...firsts, ends.length])];
}

/** Of an answer's longest column. */
function rowsOf(answer: unknown): number {
  if (answer === undefined || ArrayBuffer.isView(answer)) return (answer as Column | undefined)?.length ?? 0;
  return Math.max(...Object.values(answer as object).map(rowsOf));
}

/** The answers of the parts, column by column. They are used up. Each part's `firsts` is added to its numbers. */
function joined<T>(answers: T[], firsts: number[], numbered?: string): T {
  const [model] = answers;
  if (model === undefined) return model;
  if (!ArrayBuffer.isView(model)) {
    const columnsOf = (key: string) => answers.map((answer) => answer[key as keyof T]);
    const join = (key: string) => [key, joined(columnsOf(key), key === numbered ? firsts : [])];
    return Object.fromEntries(Object.keys(model as object).map(join));
  }
  const columns = answers as Column[];
  const rows = columns.reduce((sum, { length }) => sum + length, 0);
  const whole = allocate(model.constructor as ArrayType<Column>, rows);
  let at = 0;
  for (const [part, column] of columns.entries()) {
    whole.set(firsts[part] ? column.map((item) => item + firsts[part]) : column, at);
    at += column.length;
    release(column);
  }
  return whole as T;
}
