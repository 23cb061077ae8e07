// The worker's script: one for all jobs. It has no top-level await, which would lose messages.

import { expose, transfer, wrap } from "comlink";
import { buffersOf, type HostApi, PROTOCOL_VERSION, type WorkerApi } from "../lib/contract/protocol.ts";
import { Workspace } from "../lib/core/runtime/workspace.ts";
import { nodeProcess } from "../lib/platform/node.ts";
import { findParent } from "../lib/platform/parent.ts";
import { holdLock } from "../lib/store/locks.ts";
import { type Line, runJob } from "./run.ts";
import { WaitingRoom } from "./sources/spool.ts";

/** Takes a Web Lock for as long as this worker lives, and returns its name, if there are locks here. */
async function holdLifeLock(): Promise<string | undefined> {
  // A thread tells of its end by an event, and waiting for its lock would keep Deno alive.
  if (nodeProcess()) return undefined;
  const name = `bbwt:worker:${crypto.randomUUID()}`;
  await holdLock(name, new Promise(() => {}));
  return name;
}

const parent = findParent();
if (parent) {
  const host = wrap<HostApi>(parent);
  const shared = { host, workspace: new Workspace(), room: new WaitingRoom(), states: new Map() };
  const running = new Map<number, Line>();
  const api: WorkerApi = {
    async run(request) {
      const line: Line = { stopper: new AbortController(), reports: new Map() };
      running.set(request.id, line);
      const outcome = await runJob(request, line, shared);
      running.delete(request.id);
      return transfer(outcome, "value" in outcome ? buffersOf(outcome.value) : []);
    },
    cancel: (job) => running.get(job)?.stopper.abort(),
    ping: () => {},
    taskProgress: (job, ticket, fraction, phase) =>
      running.get(job)?.reports.get(ticket)?.(phase, fraction, 1),
    dropState: () => shared.states.clear(),
    setRoom: (bytes) => shared.room.resize(bytes),
  };
  expose(api, parent);
  // The client hears of an uncaught error, and would otherwise wait for ever for the lost job.
  parent.addEventListener("messageerror", () => {
    throw new Error("A message to the worker was lost, perhaps for lack of memory");
  });
  holdLifeLock()
    .catch(() => undefined)
    .then((lifeLock) => host.ready(PROTOCOL_VERSION, lifeLock));
}
