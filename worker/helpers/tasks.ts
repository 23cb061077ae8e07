// What a helper can do for another worker's job.

import type { Packed } from "../../lib/contract/lists.ts";
import { ebwt } from "../../lib/core/transforms/ebwt.ts";
import { type Batch, codeBatch } from "../compression/batch.ts";
import type { Job } from "../job.ts";
import { walkForInverse } from "../jobs/invert-together.ts";
import { sortBlockApart } from "../jobs/sort-apart.ts";

/** A task's line to the job that it serves. */
export interface TaskContext extends Job {
  /** What `create` made when a task of this job first asked this helper for it. It is dropped with the job. */
  state<T>(create: () => T): T;
}

/**
 * Arguments and results are plain data, Blobs and typed arrays. The arrays' buffers are moved, so
 * pass or return a copy of what must stay.
 */
const tasks = {
  codeBatch: (context: TaskContext, batch: Batch) => codeBatch(batch, context.workspace),
  sortBlockApart,
  sortRecords: (context: TaskContext, records: Packed) => ebwt(records, context.workspace, { consume: true }),
  walkForInverse,
} satisfies Record<string, (context: TaskContext, ...args: never[]) => unknown>;

export type TaskName = keyof typeof tasks;
export type TaskArguments<Name extends TaskName> =
  Parameters<(typeof tasks)[Name]> extends [unknown, ...infer Rest] ? Rest : never;
export type TaskResult<Name extends TaskName> = Awaited<ReturnType<(typeof tasks)[Name]>>;

const states = new Map<() => unknown, unknown>();

function state<T>(create: () => T): T {
  if (!states.has(create)) states.set(create, create());
  return states.get(create) as T;
}

export async function runTask(job: Job, name: string, args: unknown[]): Promise<unknown> {
  const task = tasks[name as TaskName] as (context: TaskContext, ...args: unknown[]) => unknown;
  return task({ ...job, state }, ...args);
}

export async function dropTaskState(): Promise<void> {
  states.clear();
}
