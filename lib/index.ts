// The entry `bbwt`: the client with its worker inside, so that it needs no other file once it is loaded.

import { type Client, type ClientOptions, makeClient } from "./client/api/client.ts";
import * as onDemand from "./client/on-demand.ts";
import { createInlineWorker } from "./platform/inline-worker.ts";

export * from "./client/index.ts";
export type { PatternAlphabet } from "./formats/patterns/cells.ts";
export type { ColumnRole } from "./formats/patterns/columns.ts";
export { readPatternText } from "./formats/patterns/file.ts";
export * from "./formats/patterns/list.ts";
export { type BatchOptions, sequenceBatches } from "./formats/sequence-batches.ts";

/** Makes a client. This is cheap: its worker starts with the first call, and ends when it is idle. */
export function createClient(options: ClientOptions = {}): Client {
  return makeClient(options, async () => onDemand, createInlineWorker);
}
