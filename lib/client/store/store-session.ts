import type { StoredFile, StoredKind } from "../../contract/types.ts";
import { siteDataCleared } from "../../store/failures.ts";
import { Files, type FillDraft, type Naming } from "../../store/files.ts";
import { sweepScratch } from "../../store/scratch.ts";
import type { WorkerBridge } from "../workers/bridge.ts";
import type { Call } from "../workers/call.ts";
import type { Session } from "../workers/session.ts";
import { locksMeet } from "./page-locks.ts";
import { WriteOrder } from "./write-order.ts";

/** How often a write looks whether the site's data was cleared under it. Its worker may be stuck then. */
const CLEAR_CHECK_MS = 500;

/** `worker` is the one that the write has to itself, if any. */
type Write = (fill: FillDraft, worker?: WorkerBridge) => Promise<StoredFile>;

/** One client's use of the store. It changes and removes nothing unless the page's locks meet those of other tabs. */
export class StoreSession {
  readonly order = new WriteOrder();
  readonly #session: Session;
  #swept: Promise<Files> | undefined;

  constructor(session: Session) {
    this.#session = session;
  }

  /** The store's files. The first use clears away what an earlier page left unfinished. */
  files(): Promise<Files> {
    this.#swept ??= Files.open(this.#session.namespace)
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

  /** Gives a write its place among those to `name`, and returns the function that makes it. */
  prepareWrite(call: Call, name: string, kind: StoredKind): Write {
    const naming = this.order.enter(name, call);
    return (fill, worker) => this.#write(call, name, kind, naming, fill, worker);
  }

  /** It counts as a write. */
  async delete(call: Call, name: string): Promise<void> {
    const naming = this.order.enter(name, call);
    const files = await this.files();
    await this.#checkLocks();
    return files.delete(name, naming);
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
      const lease = this.#session.indexHost.lease();
      await lease.worker.started().finally(lease.release);
    };
    // Calls that need no worker do not fail for the lack of one.
    return locksMeet(() => worker?.started() ?? probe().catch(() => {}));
  }
}
