// The entry `bbwt/client`: `bbwt` with no worker inside, no reader of pattern lists, and a part that is loaded on demand.

import { type Client, type ClientOptions, makeClient } from "./client/api/client.ts";
import { BbwtError } from "./contract/errors.ts";
import { reasonOf } from "./contract/failures.ts";

export * from "./client/index.ts";

/** Makes a client whose workers come from `createWorker`. None starts before the first call. */
export function createClient(options: ClientOptions & { createWorker: () => Worker }): Client {
  return makeClient(options ?? {}, () => import("./client/on-demand.ts").catch(notLoaded));
}

function notLoaded(cause: unknown): never {
  const message = `A part of bbwt/client could not be loaded (${reasonOf(cause)}). Reload when you are online.`;
  throw new BbwtError("io", message, { cause });
}
