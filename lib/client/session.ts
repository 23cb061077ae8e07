import { checkName } from "../contract/arguments.ts";
import type { Draft, Limits } from "../contract/protocol.ts";
import type { JobOptions, StoredFile, StoredKind } from "../contract/types.ts";
import type { JobArguments, JobResult } from "../operations/jobs.ts";
import type { Operation } from "../operations/table.ts";
import { siteDataCleared } from "../store/failures.ts";
import type { Files, FillDraft, Naming } from "../store/files.ts";
import { sweepScratch } from "../store/scratch.ts";
import type { WorkerBridge } from "./bridge.ts";
import { type Call, Calls } from "./call.ts";
import { IndexHost } from "./index-host.ts";
import { locksMeet } from "./page-locks.ts";
import { JobQueue } from "./queue.ts";
import { SourceSender } from "./sources.ts";
import { WriteOrder } from "./write-order.ts";

/** Fills a draft, with the worker whose turn it is, and returns the size that it wrote. */
type Fill = (worker: WorkerBridge, draft: Draft) => Promise<number>;

export type LoadOnDemand = () => Promise<typeof import("./on-demand.ts")>;

/** How often a write looks whether the site's data was cleared under it. Its worker may be stuck then. */
const CLEAR_CHECK_MS = 500;

/** What the methods of one client share. */
export class Session {
  readonly namespace: string;
  readonly calls: Calls;
  readonly queue: JobQueue;
  readonly indexHost: IndexHost;
  readonly load: LoadOnDemand;
  readonly #writes = new WriteOrder();
  #swept: Promise<Files> | undefined;

  constructor(namespace: string, createWorker: () => Worker, limits: Limits, load: LoadOnDemand) {
    this.load = load;
    this.namespace = namespace;
    this.calls = new Calls(limits);
    this.queue = new JobQueue(createWorker);
    this.indexHost = new IndexHost(createWorker);
  }

  sender(call: Call): SourceSender {
    return new SourceSender(call, this.namespace, this.#writes);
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
      return this.#writes.write(name, call, (naming) =>
        this.queue.run(call, (worker) =>
          this.#write(call, name, kind, naming, (draft) => fill(worker, draft), worker),
        ),
      );
    });
  }

  /** Stores a file without waiting for a turn. */
  writeNow(call: Call, name: string, kind: StoredKind, fill: FillDraft): Promise<StoredFile> {
    return this.#writes.write(name, call, (naming) => this.#write(call, name, kind, naming, fill));
  }

  /** A call that deletes a name. It counts as a write. */
  delete(name: string): Promise<void> {
    return this.calls.run(undefined, (call) => {
      checkName(name, "name");
      return this.#writes.write(name, call, async (naming) => {
        const files = await this.files();
        await this.#checkLocks();
        return files.delete(name, naming);
      });
    });
  }

  /** The store's files. The first use clears away what an earlier page left unfinished. */
  files(): Promise<Files> {
    this.#swept ??= this.load()
      .then(({ Files }) => Files.open(this.namespace))
      .then((files) =>
        Promise.all([files.sweep(() => this.#locksMeet()), this.sweepScratch()]).then(() => files),
      )
      .catch((error: unknown) => {
        this.#swept = undefined;
        throw error;
      });
    return this.#swept;
  }

  sweepScratch(): Promise<void> {
    return sweepScratch(() => this.#locksMeet());
  }

  close(): void {
    this.calls.close();
    this.queue.close();
    this.indexHost.close();
  }

  /** The name changes only after the point of no return, so a call that rejects has left it as it was. */
  async #write(
    call: Call,
    name: string,
    kind: StoredKind,
    naming: Naming,
    fill: FillDraft,
    worker?: WorkerBridge,
  ): Promise<StoredFile> {
    const files = await this.files();
    await this.#checkLocks(worker);
    return files.write(name, kind, naming, async (draft) => {
      const check = (): Promise<void> => this.#checkLocks().catch((error: unknown) => call.stop(error));
      const timer = setInterval(check, CLEAR_CHECK_MS);
      call.over.then(() => clearInterval(timer));
      // Whatever a write says of a file that was cleared away, the clearing is the cause.
      const size = await fill(draft).finally(check);
      call.complete();
      return size;
    });
  }

  async #checkLocks(worker?: WorkerBridge): Promise<void> {
    if (!(await this.#locksMeet(worker))) throw siteDataCleared();
  }

  /** If no worker has shown that yet, `worker` does, or else one that is started for it. */
  #locksMeet(worker?: WorkerBridge): Promise<boolean> {
    const probe = async (): Promise<void> => {
      const lease = this.indexHost.lease();
      await lease.worker.started().finally(lease.release);
    };
    // Calls that need no worker do not fail for the lack of one.
    return locksMeet(() => worker?.started() ?? probe().catch(() => {}));
  }
}
