import type { Endpoint } from "comlink";
import { nodeProcess } from "./node.ts";
import { threadParent } from "./threads/parent.ts";

/** The line to the client, if this is a worker. Servers evaluate imports too, and a page must never expose jobs. */
export function findParent(): Endpoint | undefined {
  const node = nodeProcess();
  return (node && threadParent(node)) ?? ("WorkerGlobalScope" in globalThis ? (self as Endpoint) : undefined);
}
