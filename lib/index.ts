// The entry `bbwt`: all of `bbwt/client`, and a worker of its own. New exports go in client/index.ts.

import { type Client, type ClientOptions, makeClient } from "./client/client.ts";
import { createInlineWorker } from "./platform/inline-worker.ts";

export * from "./client/index.ts";

/** Makes a client. This is cheap: its worker starts with the first call, and ends when it is idle. */
export function createClient(options: ClientOptions = {}): Client {
  return makeClient(options, createInlineWorker);
}
