import { checkName } from "../contract/arguments.ts";
import type { Draft, Limits } from "../contract/protocol.ts";
import type { JobOptions, StoredFile, StoredKind } from "../contract/types.ts";
import type { JobArguments, JobResult } from "../operations/jobs.ts";
import type { Operation } from "../operations/table.ts";
import { Files, type FillDraft, type Naming } from "../store/files.ts";
import { sweepScratch } from "../store/scratch.ts";
import type { WorkerBridge } from "./bridge.ts";
import { type Call, Calls } from "./call.ts";
import { IndexHost } from "./index-host.ts";
import { JobQueue } from "./queue.ts";
import { SourceSender } from "./sources.ts";
import { WriteOrder } from "./write-order.ts";

/** Fills a draft, with the worker whose turn it is, and returns the size that it wrote. */
type Fill = (worker: WorkerBridge, draft: Draft) => Promise<number>;

/** What the methods of one client share. */
export class Session {
  readonly namespace: string;
  readonly calls: Calls;
  readonly queue: JobQueue;
  readonly indexHost: IndexHost;
  readonly #writes = new WriteOrder();
  #swept: Promise<Files> | undefined;

  constructor(namespace: string, createWorker: () => Worker, limits: Limits) {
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
          this.#write(call, name, kind, naming, (draft) => fill(worker, draft)),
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
      return this.#writes.write(name, call, async (naming) => (await this.files()).delete(name, naming));
    });
  }

  /** The store's files. The first use clears away what an earlier page left unfinished. */
  files(): Promise<Files> {
    this.#swept ??= Files.open(this.namespace)
      .then((files) => Promise.all([files.sweep(), sweepScratch()]).then(() => files))
      .catch((error: unknown) => {
        this.#swept = undefined;
        throw error;
      });
    return this.#swept;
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
  ): Promise<StoredFile> {
    const files = await this.files();
    return files.write(name, kind, naming, async (draft) => {
      const size = await fill(draft);
      call.complete();
      return size;
    });
  }
}
