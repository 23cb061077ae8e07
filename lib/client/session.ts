import { checkName } from "../contract/arguments.ts";
import type { Draft, Limits } from "../contract/protocol.ts";
import type { JobOptions, StoredFile, StoredKind } from "../contract/types.ts";
import type { JobArguments, JobResult } from "../operations/jobs.ts";
import type { Operation } from "../operations/table.ts";
import { Files } from "../store/files.ts";
import type { WorkerBridge } from "./bridge.ts";
import { type Call, Calls } from "./call.ts";
import { IndexHost } from "./index-host.ts";
import { JobQueue } from "./queue.ts";
import { SourceSender } from "./sources.ts";

/** Fills a draft, with the worker whose turn it is, and returns the size that it wrote. */
type Fill = (worker: WorkerBridge, draft: Draft) => Promise<number>;

/** What the methods of one client share. */
export class Session {
  readonly namespace: string;
  readonly calls: Calls;
  readonly queue: JobQueue;
  readonly indexHost: IndexHost;
  #swept: Promise<Files> | undefined;

  constructor(namespace: string, createWorker: () => Worker, limits: Limits) {
    this.namespace = namespace;
    this.calls = new Calls(limits);
    this.queue = new JobQueue(createWorker);
    this.indexHost = new IndexHost(createWorker);
  }

  /** A call that is one job. `prepare` runs at once: it checks and copies the job's arguments. */
  job<Name extends Operation>(
    name: Name,
    options: JobOptions | undefined,
    prepare: (send: SourceSender) => JobArguments<Name>,
  ): Promise<JobResult<Name>> {
    return this.calls.run(options, (call) => {
      const args = prepare(new SourceSender(call, this.namespace));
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
      const fill = prepare(new SourceSender(call, this.namespace), call);
      return this.queue.run(call, (worker) =>
        this.writeNow(call, name, kind, (draft) => fill(worker, draft)),
      );
    });
  }

  /** The name changes only after the point of no return, so a call that rejects has left it as it was. */
  async writeNow(
    call: Call,
    name: string,
    kind: StoredKind,
    fill: (draft: Draft) => Promise<number>,
  ): Promise<StoredFile> {
    const files = await this.files();
    return files.write(name, kind, async (draft) => {
      const size = await fill(draft);
      call.complete();
      return size;
    });
  }

  /** The store's files. The first use clears away what an earlier page left unfinished. */
  files(): Promise<Files> {
    this.#swept ??= Files.open(this.namespace)
      .then((files) => files.sweep().then(() => files))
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
}
