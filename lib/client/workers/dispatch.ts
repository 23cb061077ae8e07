// Sending a call's job to the worker that suits it, and serving what the job asks for.

import type { JobArguments, JobName, JobResult } from "../../contract/jobs.ts";
import { type JobOutcome, type JobRequest, type Target, valueOfOutcome } from "../../contract/protocol.ts";
import type { JobHost, OnProgress, WorkerBridge } from "./bridge.ts";
import type { Call } from "./call.ts";
import type { Pool, Turn } from "./pool.ts";

/** A worker that is ready for one of a call's jobs. */
export interface Place {
  readonly worker: WorkerBridge;
  run<Name extends JobName>(name: Name, args: JobArguments<Name>, target?: Target): Promise<JobResult<Name>>;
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
      return await use(placeOn(pool, call, turn.worker(0), { turn }));
    } finally {
      turn.leave();
    }
  }
  call.signal.throwIfAborted();
  const { worker, release } = pool.streams.lease();
  if (!worker.isBusy) pool.shareMemory();
  try {
    return await use(
      placeOn(pool, call, worker, { role: [...IN_BATCHES, "put"].includes(name) ? "serve" : "relay" }),
    );
  } finally {
    release();
    if (worker.ended) pool.cleanUp();
  }
}

export function placeOn(
  pool: Pool,
  call: Call,
  worker: WorkerBridge,
  { turn, role }: { turn?: Turn; role?: JobRequest["role"] } = {},
): Place {
  const report: OnProgress = (...progress) => call.report(...progress);
  return {
    worker,
    async run(name, args, target) {
      const request = { name, args, target, role, limits: call.limits };
      return valueOfOutcome(await serve(pool, call, worker, request, report, turn)) as never;
    },
  };
}

/** Runs one job or task, in `ownTurn` if its worker belongs to one. */
async function serve(
  pool: Pool,
  call: Call,
  worker: WorkerBridge,
  request: Omit<JobRequest, "id" | "watched">,
  report: OnProgress,
  ownTurn: Turn | undefined,
): Promise<JobOutcome> {
  const turns = new Map([[0, ownTurn as Turn]]);
  const turnOf = (number: number): Turn => turns.get(number) as Turn;
  /** The workers that have run its tasks, and may have kept state for more. */
  const helpers = new Map<number, Set<WorkerBridge>>();
  const dropState = (number: number): void => {
    for (const helper of helpers.get(number) ?? []) helper.tell((api) => api.dropState());
    helpers.delete(number);
  };
  const leaveTurn = async (number: number): Promise<void> => {
    dropState(number);
    const turn = turns.get(number);
    turns.delete(number);
    if (number > 0) await turn?.leave();
  };
  let lastTurn = 0;
  let isOver = false;

  const host: JobHost = {
    call,
    report,
    serve: (tell) => ({
      file: (file) => call.files[file](),
      pull: (stream) => call.streams[stream].pull(),
      push: async (bytes) => call.push?.(bytes),
      async takeTurn(needs) {
        const number = ++lastTurn;
        turns.set(number, await pool.take(call, needs));
        if (isOver) await leaveTurn(number);
        return number;
      },
      leaveTurn,
      start: async (turn, count) => void turnOf(turn).worker(count - 1),
      delegate(number, index, ticket, work) {
        const turn = turnOf(number);
        const helper = turn.worker(index);
        helpers.set(number, (helpers.get(number) ?? new Set()).add(helper));
        // Only a turn's first worker may share its work with the others.
        const limits = { ...call.limits, workers: index === 0 ? turn.needs.workers : 1 };
        return serve(
          pool,
          call,
          helper,
          { ...work, limits },
          (...progress) => tell(ticket, ...progress),
          turn,
        );
      },
    }),
  };
  try {
    const outcome = await worker.run(request, host);
    ownTurn?.note(outcome);
    return outcome;
  } finally {
    isOver = true;
    for (const number of turns.keys()) leaveTurn(number);
  }
}
