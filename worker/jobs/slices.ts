// Long jobs on the worker that keeps indexes take turns, and between turns new messages come in.

import type { Steps } from "../../lib/core/search/common/steps.ts";
import type { Job } from "../job.ts";

/** How long a job keeps other queries waiting. */
const SLICE_MS = 10;

/** The turn of the job that paused last. One job resumes in each task, however many are waiting. */
let lastTurn: Promise<void> = Promise.resolve();

/** The port of the next turn, so that the collector cannot take it, and the waiting jobs with it. */
const waking = new Set<MessagePort>();

/** Runs `steps` to their end, unless the job is cancelled during a pause. */
export async function inSlices<T>(job: Job, steps: Steps<T>): Promise<T> {
  for (let pauseAt = performance.now() + SLICE_MS; ; ) {
    const step = steps.next();
    if (step.done) return step.value;
    if (performance.now() < pauseAt) continue;
    job.report(...step.value);
    lastTurn = lastTurn.then(nextTask);
    await lastTurn;
    job.throwIfOver();
    pauseAt = performance.now() + SLICE_MS;
  }
}

/** A timer would add 4 ms to each slice. */
async function nextTask(): Promise<void> {
  const { port1, port2 } = new MessageChannel();
  waking.add(port1);
  await new Promise((resolve) => {
    port1.onmessage = resolve;
    port2.postMessage(undefined);
  });
  waking.delete(port1);
  port1.close();
}
