import { checkName } from "../../contract/arguments.ts";
import { BbwtError } from "../../contract/errors.ts";
import type { JobOptions, StoredFile, StoredKind } from "../../contract/types.ts";
import type { IndexJobArguments, IndexJobName, JobArguments, JobResult } from "../../plans/jobs.ts";
import type { SourceSender } from "../sources/sources.ts";
import type { Call } from "../workers/call.ts";
import type { Session } from "../workers/session.ts";
import { indexClosed, type Lease } from "./index-host.ts";

const BLOB_PART_BYTES = 1 << 23;

/** Frees an index that the app dropped without closing it. */
let forgotten: FinalizationRegistry<Lease> | undefined;

/** The page's hold on one open index, and the calls that are pending on it. */
export class IndexHandle {
  readonly #session: Session;
  readonly #lease: Lease;
  readonly #pending = new Set<Call>();
  #closed = false;

  constructor(session: Session) {
    this.#session = session;
    this.#lease = session.indexHost.lease();
    forgotten ??= new FinalizationRegistry((lease) => lease.release());
    forgotten.register(this, this.#lease, this);
  }

  /** A call that is one job on the index. `prepare` runs at once: it checks and copies the arguments. */
  query<Name extends IndexJobName>(
    name: Name,
    options: JobOptions | undefined,
    prepare: (send: SourceSender) => [...IndexJobArguments<Name>],
  ): Promise<JobResult<Name>> {
    return this.#call(options, (call) => this.run(call, name, prepare(this.#session.sender(call))));
  }

  save(name: string, kind: StoredKind, options: JobOptions | undefined): Promise<StoredFile> {
    return this.#call(options, (call) => {
      checkName(name, "name");
      return this.#session.writeNow(call, name, kind, (draft) => this.run(call, "index.save", [draft]));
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
    const { worker, id } = this.#lease;
    return worker.run(call, name, [id, ...args] as unknown[] as JobArguments<Name>);
  }

  close(): void {
    this.#closed = true;
    forgotten?.unregister(this);
    for (const call of this.#pending) call.stop(indexClosed());
    this.#lease.release();
  }

  #call<T>(options: JobOptions | undefined, work: (call: Call) => Promise<T>): Promise<T> {
    return this.#session.calls.run(options, async (call) => {
      if (this.#closed) throw indexClosed();
      if (this.#lease.worker.ended) {
        throw new BbwtError("worker-failed", "The index was lost with its worker. Build or open it again.");
      }
      this.#pending.add(call);
      try {
        return await work(call);
      } finally {
        this.#pending.delete(call);
      }
    });
  }
}
