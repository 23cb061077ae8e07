import { checkName } from "../../contract/arguments.ts";
import type { Draft, Limits } from "../../contract/protocol.ts";
import type { JobOptions, StoredFile, StoredKind } from "../../contract/types.ts";
import type { JobArguments, JobResult } from "../../plans/jobs.ts";
import type { Operation } from "../../plans/operations.ts";
import type { FillDraft } from "../../store/files.ts";
import { hasScratchFiles } from "../../store/layout.ts";
import type { IndexHost } from "../search/index-host.ts";
import { SourceSender } from "../sources/sources.ts";
import type { StoreSession } from "../store/store-session.ts";
import type { WorkerBridge } from "./bridge.ts";
import { type Call, Calls } from "./call.ts";
import { JobQueue } from "./queue.ts";

/** Fills a draft, with the worker whose turn it is, and returns the size that it wrote. */
type Fill = (worker: WorkerBridge, draft: Draft) => Promise<number>;

export type LoadOnDemand = () => Promise<typeof import("../on-demand.ts")>;

/** What the methods of one client share. */
export class Session {
  readonly namespace: string;
  readonly calls: Calls;
  readonly queue: JobQueue;
  readonly #createWorker: () => Worker;
  readonly #load: LoadOnDemand;
  #indexHost: IndexHost | undefined;
  #store: Promise<StoreSession> | undefined;

  constructor(namespace: string, createWorker: () => Worker, limits: Limits, load: LoadOnDemand) {
    this.#createWorker = createWorker;
    this.#load = load;
    this.namespace = namespace;
    this.calls = new Calls(limits);
    this.queue = new JobQueue(createWorker, () => this.sweepScratch());
  }

  /** Only for the code that `load` gives. */
  get indexHost(): IndexHost {
    return this.#indexHost as IndexHost;
  }

  async load(): ReturnType<LoadOnDemand> {
    const loaded = await this.#load();
    this.#indexHost ??= new loaded.IndexHost(this.#createWorker);
    return loaded;
  }

  sender(call: Call): SourceSender {
    return new SourceSender(call, this.namespace, (name) =>
      this.#store?.then(
        ({ order }) => order.fileFor(name, call),
        () => undefined,
      ),
    );
  }

  /** A call that is one job. `prepare` runs at once: it checks and copies the job's arguments. */
  job<Name extends Operation>(
    name: Name,
    options: JobOptions | undefined,
    prepare: (send: SourceSender) => JobArguments<Name>,
  ): Promise<JobResult<Name>> {
    return this.calls.run(options, (call) => {
      const args = prepare(this.sender(call));
      return this.queue.run(call, (worker) => worker.run(call, name, args));
    });
  }

  /** A call that stores a file, when its turn comes. `prepare` runs at once, as in `job`. */
  write(
    name: string,
    kind: StoredKind,
    options: JobOptions | undefined,
    prepare: (send: SourceSender, call: Call) => Fill,
  ): Promise<StoredFile> {
    return this.calls.run(options, (call) => {
      checkName(name, "name");
      const fill = prepare(this.sender(call), call);
      const write = this.store().then((store) => store.prepareWrite(call, name, kind));
      write.catch((error: unknown) => call.stop(error));
      // The call takes its place in the queue now, even if the store's code is still loading.
      return this.queue.run(call, async (worker) => (await write)((draft) => fill(worker, draft), worker));
    });
  }

  /** Stores a file without waiting for a turn. */
  writeNow(call: Call, name: string, kind: StoredKind, fill: FillDraft): Promise<StoredFile> {
    return this.store().then((store) => store.prepareWrite(call, name, kind)(fill));
  }

  /** All calls wait on one promise, so they reach the store in the order in which they were made. */
  store(): Promise<StoreSession> {
    this.#store ??= this.load().then(
      ({ StoreSession }) => new StoreSession(this),
      (error: unknown) => {
        this.#store = undefined;
        throw error;
      },
    );
    return this.#store;
  }

  /** Removes the scratch files of workers that are gone. If its code cannot be loaded, the next sweep does. */
  async sweepScratch(): Promise<void> {
    if (!(await hasScratchFiles())) return;
    const store = await this.store().catch(() => undefined);
    await store?.sweepScratch();
  }

  close(): void {
    this.calls.close();
    this.queue.close();
    this.#indexHost?.close();
  }
}
