// The worker's script: one for all jobs. It has no top-level await, which would lose messages.

import { expose, wrap } from "comlink";
import { type HostApi, PROTOCOL_VERSION } from "../lib/contract/protocol.ts";
import { nodeProcess } from "../lib/platform/node.ts";
import { findParent } from "../lib/platform/threads.ts";
import { holdLock } from "../lib/store/locks.ts";
import { apiFor } from "./run.ts";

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
  expose(apiFor(host), parent);
  // The client hears of an uncaught error, and would otherwise wait for ever for the lost job.
  parent.addEventListener("messageerror", () => {
    throw new Error("A message to the worker was lost, perhaps for lack of memory");
  });
  holdLifeLock()
    .catch(() => undefined)
    .then((lifeLock) => host.ready(PROTOCOL_VERSION, lifeLock));
}
