// Sending a call's job to the worker that suits it, and serving what the job asks for.

import type { JobArguments, JobName, JobResult } from "../../contract/jobs.ts";
import {
  type JobOutcome,
  type JobRequest,
  type Services,
  type Target,
  valueOfOutcome,
} from "../../contract/protocol.ts";
import { readRange, sendBlob } from "../../platform/blobs.ts";
import type { WorkerBridge } from "./bridge.ts";
import type { Call } from "./call.ts";
import type { Pool, Turn } from "./pool.ts";

/** A worker that is ready for one of a call's jobs, and its turn if it belongs to one. */
export interface Place {
  readonly pool: Pool;
  readonly call: Call;
  readonly worker: WorkerBridge;
  readonly turn?: Turn;
  readonly role?: JobRequest["role"];
}

/** These work block by block, and borrow the pool's workers for each. */
const IN_BATCHES: JobName[] = ["compress", "decompress"];

/** Lets `use` run the job `name`: in a turn of its own, or on the streams' worker if it may have to wait. */
export async function withPlace<T>(
  pool: Pool,
  call: Call,
  name: JobName,
  use: (place: Place) => Promise<T>,
): Promise<T> {
  if (!IN_BATCHES.includes(name) && call.streams.length === 0 && !call.push) {
    const turn = await pool.take(call, call.limits);
    try {
      return await use({ pool, call, worker: turn.worker(0), turn });
    } finally {
      turn.leave();
    }
  }
  call.throwIfStopped();
  const { worker, release } = pool.streams.lease();
  if (!worker.isBusy) pool.shareMemory();
  try {
    if (name !== "put") pool.warmUp();
    return await use({ pool, call, worker, role: [...IN_BATCHES, "put"].includes(name) ? "serve" : "relay" });
  } finally {
    release();
    if (worker.ended) pool.cleanUp();
  }
}

export async function runAt<Name extends JobName>(
  place: Place,
  name: Name,
  args: JobArguments<Name>,
  target?: Target,
): Promise<JobResult<Name>> {
  const { call, role } = place;
  const request = { name, args, target, role, limits: call.limits };
  return valueOfOutcome(await serve(place, request, { done: 0 }, call.onProgress ? 1 : 0)) as JobResult<Name>;
}

/** Runs one job or task. What it reports counts with its `weight` towards the `progress` of the call's job. */
async function serve(
  { pool, call, worker, turn: ownTurn }: Place,
  request: Omit<JobRequest, "id" | "watched">,
  progress: { done: number },
  weight: number,
): Promise<JobOutcome> {
  const borrowed = new Map<number, Turn>();
  const turnOf = (number: number): Turn => (borrowed.get(number) ?? ownTurn) as Turn;
  let lastTurn = 0;
  let isOver = false;
  const services: Services = {
    file: async (file) => sendBlob(await call.files[file](), file),
    read: async (file, start, size) => readRange(await call.files[file](), start, size),
    pull: (stream) => call.streams[stream].pull(),
    push: async (bytes) => call.push?.(bytes),
    async takeTurn(needs) {
      const turn = await pool.take(call, needs);
      borrowed.set(++lastTurn, turn);
      if (isOver) turn.leave();
      return lastTurn;
    },
    async leaveTurn(number) {
      await turnOf(number).leave();
      borrowed.delete(number);
    },
    start: async (number, count) => void turnOf(number).worker(count - 1),
    delegate(number, index, work, share) {
      const turn = turnOf(number);
      // Only a turn's first worker may share its work with the others.
      const limits = { ...call.limits, workers: index === 0 ? turn.needs.workers : 1 };
      const place = { pool, call, worker: turn.worker(index), turn };
      return serve(place, { ...work, limits }, progress, weight * share);
    },
  };
  let counted = 0;
  const onProgress = (fraction: number, phase: string): void => {
    progress.done += weight * (fraction - counted);
    counted = fraction;
    call.report(progress.done, phase);
  };
  try {
    const outcome = await worker.run(request, {
      call,
      services,
      onProgress: weight > 0 ? onProgress : undefined,
    });
    progress.done += weight * (1 - counted);
    ownTurn?.note(outcome);
    return outcome;
  } finally {
    isOver = true;
    for (const turn of borrowed.values()) turn.leave();
  }
}
