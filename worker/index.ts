// The worker's script: one for all jobs. It has no top-level await, which would lose messages.

import { expose, transfer, wrap } from "comlink";
import { buffersOf, type HostApi, PROTOCOL_VERSION, type WorkerApi } from "../lib/contract/protocol.ts";
import { Workspace } from "../lib/core/runtime/workspace.ts";
import { nodeProcess } from "../lib/platform/node.ts";
import { findParent } from "../lib/platform/parent.ts";
import { Crew } from "./helpers/crew.ts";
import { runJob } from "./run.ts";

/** Takes a Web Lock for as long as this worker lives, and returns its name, if there are locks here. */
function holdLifeLock(): Promise<string | undefined> {
  // A thread tells of its end by an event, and waiting for its lock would keep Deno alive.
  if (nodeProcess()) return Promise.resolve(undefined);
  return new Promise<string>((resolve, reject) => {
    const name = `bbwt:worker:${crypto.randomUUID()}`;
    navigator.locks.request(name, () => new Promise(() => resolve(name))).catch(reject);
  }).catch(() => undefined);
}

const parent = findParent();
if (parent) {
  const host = wrap<HostApi>(parent);
  const workspace = new Workspace();
  const running = new Map<number, { stopper: AbortController; crew: Crew }>();
  const api: WorkerApi = {
    async run(request) {
      const stopper = new AbortController();
      const crew = new Crew(host, request.id);
      running.set(request.id, { stopper, crew });
      const outcome = await runJob(request, host, stopper.signal, crew, workspace);
      running.delete(request.id);
      return transfer(outcome, "value" in outcome ? buffersOf(outcome.value) : []);
    },
    cancel: (job) => running.get(job)?.stopper.abort(),
    ping: () => {},
    taskProgress: (job, ...progress) => running.get(job)?.crew.report(...progress),
  };
  expose(api, parent);
  // The client hears of an uncaught error, and would otherwise wait for ever for the lost job.
  parent.addEventListener("messageerror", () => {
    throw new Error("A message to the worker was lost, perhaps for lack of memory");
  });
  holdLifeLock().then((lifeLock) => host.ready(PROTOCOL_VERSION, lifeLock));
}
