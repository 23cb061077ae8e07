import { checkName, wrongType } from "../../contract/arguments.ts";
import { checkOptions } from "../../contract/options.ts";
import type { JobOptions, LimitOptions, Source } from "../../contract/types.ts";
import type { FileIdentity } from "../../formats/identify.ts";
import { defaultLimits, limitsOf } from "../../plans/limits.ts";
import { device } from "../../platform/device.ts";
import { type Disposal, disposable } from "../disposal.ts";
import { Session } from "../session.ts";
import type { Estimate, EstimateOptions } from "./estimate.ts";
import { createSearch, type LoadOnDemand, type Search } from "./search.ts";
import { createStore, type Store } from "./store.ts";
import { createStreaming, type Streaming } from "./streams.ts";
import { createTransforms, type Transforms } from "./transforms.ts";

/** The options of `createClient`. */
export interface ClientOptions extends LimitOptions {
  /** Clients with the same namespace share a store, across tabs and reloads. `"default"` if not given. */
  namespace?: string | undefined;
  /** Makes a new worker that runs `bbwt/worker`, whenever one is needed. For a strict CSP, and for `bbwt/client`. */
  createWorker?: (() => Worker) | undefined;
}

/** Runs its calls in one pool of workers, within its `workers` and `memoryLimit`. */
export interface Client extends Transforms, Search, Streaming, Disposal {
  /** Named files on disk, which outlive the page. */
  readonly store: Store;
  /** What a source holds, by its first 64 KiB. It waits for no other call. A stream is cancelled after those. */
  identify(source: Source, options?: JobOptions): Promise<FileIdentity>;
  /** Upper bounds on the memory and storage that a call needs for `size` bytes, to warn before it starts. */
  estimate(size: number, options?: EstimateOptions): Promise<Estimate>;
  /** Ends the workers, and closes open indexes. Pending and later calls reject with `closed`. Stored files stay. */
  close(): void;
}

/** The `createClient` of both entries. Without `ownWorker`, the option `createWorker` is required. */
export function makeClient(options: ClientOptions, load: LoadOnDemand, ownWorker?: () => Worker): Client {
  checkOptions(options);
  const { namespace = "default", createWorker = ownWorker } = options;
  checkName(namespace, "options.namespace");
  if (typeof createWorker !== "function") throw wrongType("options.createWorker", "a function", createWorker);
  const limits = limitsOf(options, defaultLimits(device()));

  const session = new Session(namespace, createWorker, limits, load);
  session.sweepScratch();
  return disposable({
    ...createTransforms(session),
    ...createSearch(session, load),
    ...createStreaming(session),
    store: createStore(session),
    identify: (source, options) =>
      session.call(options, async (call, send) => {
        const sent = send.file(source);
        return (await load()).identify(call, sent);
      }),
    estimate: (size, options = {}) =>
      session.call(undefined, async () => {
        checkOptions(options);
        // The caller may change its options while the code loads.
        const given = { ...options };
        return (await load()).estimate(size, given, limits);
      }),
    close: () => session.close(),
  });
}
