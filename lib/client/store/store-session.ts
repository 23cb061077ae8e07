import type { StoredFile, StoredKind } from "../../contract/types.ts";
import { siteDataCleared } from "../../store/failures.ts";
import { Files, type FillDraft, type Naming } from "../../store/files.ts";
import { Folder } from "../../store/folder.ts";
import { sweepScratch } from "../../store/scratch.ts";
import type { WorkerBridge } from "../workers/bridge.ts";
import type { Call } from "../workers/call.ts";
import type { Place } from "../workers/dispatch.ts";
import { locksMeet } from "../workers/page-locks.ts";
import type { Resident } from "../workers/resident.ts";
import { WriteOrder } from "./write-order.ts";

/** How often a write looks whether the site's data was cleared under it. Its worker may be stuck then. */
const CLEAR_CHECK_MS = 500;

/** One client's use of the store. It changes and removes nothing unless the page's locks meet those of other tabs. */
export class StoreSession {
  readonly order = new WriteOrder(() => this.files());
  readonly #namespace: string;
  readonly #probe: Resident;
  /** The calls that are filling a draft. */
  readonly #writing = new Set<Call>();
  #clearCheck: ReturnType<typeof setInterval> | undefined;
  #swept: Promise<Files> | undefined;

  /** `probe` lends a worker to test the page's locks with, if no other has started. */
  constructor(namespace: string, probe: Resident) {
    this.#namespace = namespace;
    this.#probe = probe;
  }

  /** The store's files. The first use clears away what an earlier page left unfinished. */
  files(): Promise<Files> {
    this.#swept ??= Folder.of(this.#namespace)
      .then(async (folder) => {
        const files = new Files(this.#namespace, folder);
        await Promise.all([files.sweep(() => this.#locksMeet()), this.sweepScratch()]);
        return files;
      })
      .catch((error: unknown) => {
        this.#swept = undefined;
        throw error;
      });
    return this.#swept;
  }

  sweepScratch(): Promise<void> {
    return sweepScratch(() => this.#locksMeet());
  }

  /** It counts as a write. */
  async delete(call: Call, name: string): Promise<void> {
    const naming = this.order.enter(name, call);
    const files = await this.files();
    await this.#checkLocks();
    return files.delete(name, naming);
  }

  /** The name changes only after the point of no return, so a call that rejects has left it as it was. */
  async write(
    { call, worker }: Place,
    name: string,
    kind: StoredKind,
    naming: Naming,
    fill: FillDraft,
  ): Promise<StoredFile> {
    const files = await this.files();
    await this.#checkLocks(worker);
    return files.write(name, kind, naming, async (draft) => {
      this.#watch(call);
      // Whatever a write says of a file that was cleared away, the clearing is the cause.
      const size = await fill(draft).finally(() => this.#stopIfCleared([call]));
      call.complete();
      return size;
    });
  }

  #watch(call: Call): void {
    this.#writing.add(call);
    this.#clearCheck ??= setInterval(() => this.#stopIfCleared(this.#writing), CLEAR_CHECK_MS);
    call.over.then(() => {
      this.#writing.delete(call);
      if (this.#writing.size > 0) return;
      clearInterval(this.#clearCheck);
      this.#clearCheck = undefined;
    });
  }

  async #stopIfCleared(calls: Iterable<Call>): Promise<void> {
    if (!(await this.#locksMeet())) for (const call of calls) call.stop(siteDataCleared());
  }

  async #checkLocks(worker?: WorkerBridge): Promise<void> {
    if (!(await this.#locksMeet(worker))) throw siteDataCleared();
  }

  /** If no worker has shown that yet, `worker` does, or else one that is started for it. */
  #locksMeet(worker?: WorkerBridge): Promise<boolean> {
    const probe = async (): Promise<void> => {
      const lease = this.#probe.lease();
      await lease.worker.started.finally(lease.release);
    };
    // Calls that need no worker do not fail for the lack of one.
    return locksMeet(() => worker?.started ?? probe().catch(() => {}));
  }
}
