import { checkName } from "../../contract/arguments.ts";
import { BbwtError } from "../../contract/errors.ts";
import type { IndexJobArguments, IndexJobName, JobArguments, JobResult } from "../../contract/jobs.ts";
import type { JobOptions, StoredFile, StoredKind } from "../../contract/types.ts";
import type { Session } from "../session.ts";
import type { SourceSender } from "../sources/sources.ts";
import type { WorkerBridge } from "../workers/bridge.ts";
import { Call } from "../workers/call.ts";
import { type Place, runAt } from "../workers/dispatch.ts";

const BLOB_PART_BYTES = 1 << 23;

/** Frees an index that the app dropped without closing it. */
let forgotten: FinalizationRegistry<() => void> | undefined;
let lastId = 0;

function indexClosed(): BbwtError {
  return new BbwtError("closed", "The index is closed. Build or open it again.");
}

/** Takes a place for index number `id` on the worker that keeps indexes. It is made here so that `free` does not hold the handle. */
function placeIndex({ pool, limits }: Session, id: number): { worker: WorkerBridge; free(): void } {
  const { worker, release } = pool.indexes.lease();
  const free = (): void => {
    // If the worker is gone, so is the index.
    if (!release()) runAt({ pool, call: new Call(limits), worker }, "closeIndex", [id]).catch(() => {});
  };
  return { worker, free };
}

/** The page's hold on one open index, and the calls that are pending on it. */
export class IndexHandle {
  readonly #session: Session;
  readonly #id = ++lastId;
  readonly #lease: ReturnType<typeof placeIndex>;
  readonly #pending = new Set<Call>();
  #closed = false;

  /** `call` opens the index. If it fails it gives no index to close, so this closes itself, once that job is cancelled. */
  constructor(session: Session, call: Call) {
    call.throwIfStopped();
    this.#session = session;
    this.#lease = placeIndex(session, this.#id);
    forgotten ??= new FinalizationRegistry((free) => free());
    forgotten.register(this, this.#lease.free, this);
    call.over.then(() => call.stopped && this.close());
  }

  /** A call that is one job on the index. `prepare` runs at once: it checks and copies the arguments. */
  query<Name extends IndexJobName>(
    name: Name,
    options: JobOptions | undefined,
    prepare: (send: SourceSender) => [...IndexJobArguments<Name>],
  ): Promise<JobResult<Name>> {
    return this.#call(options, (call, send) => this.run(call, name, prepare(send)));
  }

  save(name: string, kind: StoredKind, options: JobOptions | undefined): Promise<StoredFile> {
    return this.#call(options, (call) => {
      checkName(name, "name");
      return this.#session.prepareWrite(call, name, kind, "saveIndex", [this.#id])(this.#place(call));
    });
  }

  /** The index's file comes over in parts, so that neither side stalls or holds a second copy. */
  toBlob(fileSize: number, options: JobOptions | undefined): Promise<Blob> {
    return this.#call(options, async (call) => {
      const parts: Blob[] = [];
      for (let at = 0; at < fileSize; at += BLOB_PART_BYTES) {
        call.report(at / fileSize, "writing");
        parts.push(new Blob([await this.run(call, "readIndexFile", [at, at + BLOB_PART_BYTES])]));
      }
      return new Blob(parts);
    });
  }

  run<Name extends IndexJobName>(
    call: Call,
    name: Name,
    args: IndexJobArguments<Name>,
  ): Promise<JobResult<Name>> {
    return runAt(this.#place(call), name, [this.#id, ...args] as unknown[] as JobArguments<Name>);
  }

  close(): void {
    this.#closed = true;
    forgotten?.unregister(this);
    for (const call of this.#pending) call.stop(indexClosed());
    this.#lease.free();
  }

  #place(call: Call): Place {
    return { pool: this.#session.pool, call, worker: this.#lease.worker };
  }

  #call<T>(
    options: JobOptions | undefined,
    work: (call: Call, send: SourceSender) => Promise<T>,
  ): Promise<T> {
    return this.#session.call(options, async (call, send) => {
      if (this.#closed) throw indexClosed();
      if (this.#lease.worker.ended) {
        throw new BbwtError("worker-failed", "The index was lost with its worker. Build or open it again.");
      }
      this.#pending.add(call);
      try {
        return await work(call, send);
      } finally {
        this.#pending.delete(call);
      }
    });
  }
}
