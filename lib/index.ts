// The entry `bbwt`: the client with its worker inside, so that it needs no other file once it is loaded.

import { type Client, type ClientOptions, makeClient } from "./client/api/client.ts";
import * as onDemand from "./client/on-demand.ts";
import { createInlineWorker } from "./platform/inline-worker.ts";

export * from "./client/index.ts";

/** Makes a client. This is cheap: its worker starts with the first call, and ends when it is idle. */
export function createClient(options: ClientOptions = {}): Client {
  return makeClient(options, async () => onDemand, createInlineWorker);
}
