import { checkName } from "../contract/arguments.ts";
import type { JobArguments, JobName, JobResult, WritingJobName } from "../contract/jobs.ts";
import type { Limits } from "../contract/protocol.ts";
import type { JobOptions, StoredFile, StoredKind } from "../contract/types.ts";
import { hasScratchFiles } from "../store/layout.ts";
import { SourceSender } from "./sources/sources.ts";
import type { StoreSession } from "./store/store-session.ts";
import { type Call, Calls } from "./workers/call.ts";
import { type Place, withPlace } from "./workers/dispatch.ts";
import { Pool } from "./workers/pool.ts";

/** Checks and copies a job's arguments. It runs at once, within the call. */
export type Prepare<Name extends JobName> = (send: SourceSender) => JobArguments<Name>;

type LoadStore = () => Promise<{ StoreSession: typeof StoreSession }>;

/** What the methods of one client share. */
export class Session {
  readonly calls: Calls;
  readonly pool: Pool;
  readonly #namespace: string;
  readonly #load: LoadStore;
  #store: Promise<StoreSession> | undefined;

  constructor(namespace: string, createWorker: () => Worker, limits: Limits, load: LoadStore) {
    this.#namespace = namespace;
    this.#load = load;
    this.calls = new Calls(limits);
    this.pool = new Pool(createWorker, limits, () => this.sweepScratch());
  }

  sender(call: Call): SourceSender {
    return new SourceSender(call, (name) => this.store().then((store) => store.read(call, name)));
  }

  /** A call that is one job, with its result in memory. */
  job<Name extends JobName>(
    name: Name,
    options: JobOptions | undefined,
    prepare: Prepare<Name>,
  ): Promise<JobResult<Name>> {
    return this.calls.run(options, (call) => this.run(call, name, prepare(this.sender(call))));
  }

  /** Runs one of a call's jobs. Its result goes to the call's stream if there is one, and otherwise into memory. */
  run<Name extends JobName>(call: Call, name: Name, args: JobArguments<Name>): Promise<JobResult<Name>> {
    const destination = call.push ? "stream" : "memory";
    return withPlace(this.pool, call, name, (place) => place.run(name, args, { destination }));
  }

  /** A call that stores the result of one job under `name`. */
  write<Name extends WritingJobName>(
    name: string,
    kind: StoredKind,
    job: Name,
    options: JobOptions | undefined,
    prepare: Prepare<Name>,
  ): Promise<StoredFile> {
    return this.calls.run(options, (call) => {
      checkName(name, "name");
      const args = prepare(this.sender(call));
      const write = this.prepareWrite(call, name, kind);
      return withPlace(this.pool, call, job, (place) => write(place, job, args));
    });
  }

  /** Gives a write its place among the client's writes to `name` now, and returns the function that makes it. */
  prepareWrite(call: Call, name: string, kind: StoredKind) {
    const prepared = this.store().then((store) => store.prepareWrite(call, name, kind));
    prepared.catch((error: unknown) => call.stop(error));
    return async <Name extends WritingJobName | "saveIndex">(
      place: Place,
      job: Name,
      args: JobArguments<Name>,
    ): Promise<StoredFile> =>
      (await prepared)(
        async (file) => (await place.run(job, args, { destination: "store", file })).size,
        place.worker,
      );
  }

  /** All calls wait on one promise, so they reach the store in the order in which they were made. */
  store(): Promise<StoreSession> {
    this.#store ??= this.#load().then(
      ({ StoreSession }) => new StoreSession(this.#namespace, this.pool.indexes),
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
    this.pool.close();
  }
}
