import { blockSizeOf, maxOutputSizeOf } from "../contract/compression.ts";
import { BbwtError } from "../contract/errors.ts";
import type { JobArguments, JobName, JobResult, WritingJobName } from "../contract/jobs.ts";
import { checkJobOptions } from "../contract/options.ts";
import type { Destination, Limits } from "../contract/protocol.ts";
import type {
  CompressOptions,
  DecompressOptions,
  JobOptions,
  SequenceOptions,
  StoredFile,
  StoredKind,
} from "../contract/types.ts";
import { limitsOf } from "../plans/limits.ts";
import type { FillDraft } from "../store/files.ts";
import { hasScratchFiles } from "../store/layout.ts";
import { sendSequences } from "./sources/sequences.ts";
import { SourceSender } from "./sources/sources.ts";
import type { StoreSession } from "./store/store-session.ts";
import { Call } from "./workers/call.ts";
import { type Place, runAt, withPlace } from "./workers/dispatch.ts";
import { Pool } from "./workers/pool.ts";

export type WritingOptions = CompressOptions & DecompressOptions & SequenceOptions;

type LoadStore = () => Promise<{ StoreSession: typeof StoreSession }>;

/** The checked and copied arguments of a job whose result may go to any destination. */
export function argumentsOf<Name extends WritingJobName>(
  name: Name,
  destination: Destination,
  send: SourceSender,
  source: unknown,
  options: WritingOptions | undefined,
): JobArguments<Name> {
  const isInMemory = destination === "memory";
  const ofText = () => [isInMemory ? send.text(source) : send.file(source)];
  const byName = {
    put: ofText,
    bbwt: ofText,
    inverseBbwt: ofText,
    ebwt: () => [sendSequences(send, source, options)],
    compress: () => [options?.blockSize === undefined ? undefined : blockSizeOf(options), send.file(source)],
    decompress: () => [
      maxOutputSizeOf(options ?? {}, isInMemory ? undefined : "proportional"),
      send.file(source),
    ],
  };
  return byName[name]() as JobArguments<Name>;
}

function closedError(): BbwtError {
  return new BbwtError("closed", "The client is closed. Make a new one with createClient().");
}

/** What the methods of one client share. */
export class Session {
  readonly limits: Limits;
  readonly pool: Pool;
  readonly #namespace: string;
  readonly #load: LoadStore;
  readonly #pending = new Set<Call>();
  #store: Promise<StoreSession> | undefined;
  #isClosed = false;

  constructor(namespace: string, createWorker: () => Worker, limits: Limits, load: LoadStore) {
    this.#namespace = namespace;
    this.#load = load;
    this.limits = limits;
    this.pool = new Pool(createWorker, limits, () => this.sweepScratch());
  }

  /** A call, which settles whatever its `work` does. The part before its first `await` runs now: that is where inputs are copied. */
  async call<T>(
    given: JobOptions | undefined,
    work: (call: Call, send: SourceSender) => Promise<T>,
  ): Promise<T> {
    const options = given ?? {};
    checkJobOptions(options);
    const { signal } = options;
    const call = new Call(limitsOf(options, this.limits), options);
    if (this.#isClosed) throw closedError();
    signal?.throwIfAborted();

    const send = new SourceSender(call, (name) => this.store().then((store) => store.order.read(name, call)));
    const abort = (): void => call.stop(signal?.reason);
    signal?.addEventListener("abort", abort);
    this.#pending.add(call);
    try {
      const value = await new Promise<T>((resolve, reject) => {
        call.onStop.add(reject);
        work(call, send).then(resolve, reject);
      });
      call.complete();
      return value;
    } catch (error) {
      call.stop(error);
      for (const stream of call.streams) stream.cancel(error);
      throw error;
    } finally {
      signal?.removeEventListener("abort", abort);
      this.#pending.delete(call);
    }
  }

  /** A call that is one job, with its result in memory. `prepare` runs at once: it checks and copies the arguments. */
  job<Name extends JobName>(
    name: Name,
    options: JobOptions | undefined,
    prepare: (send: SourceSender) => JobArguments<Name>,
  ): Promise<JobResult<Name>> {
    return this.call(options, (call, send) => this.run(call, name, prepare(send)));
  }

  /** Runs one of a call's jobs. Its result goes to the call's stream if there is one, and otherwise into memory. */
  run<Name extends JobName>(call: Call, name: Name, args: JobArguments<Name>): Promise<JobResult<Name>> {
    const target = call.push && ({ destination: "stream" } as const);
    return withPlace(this.pool, call, name, (place) => runAt(place, name, args, target));
  }

  /** Gives a write its place among the client's writes to `name` now, and returns the function that makes it. */
  prepareWrite<Name extends WritingJobName | "saveIndex">(
    call: Call,
    name: string,
    kind: StoredKind,
    job: Name,
    args: JobArguments<Name>,
  ): (place: Place) => Promise<StoredFile> {
    const entered = this.store().then((store) => ({ store, naming: store.order.enter(name, call) }));
    entered.catch((error: unknown) => call.stop(error));
    return async (place) => {
      const { store, naming } = await entered;
      const fill: FillDraft = async (file) =>
        (await runAt(place, job, args, { destination: "store", file })).size;
      return store.write(place, name, kind, naming, fill);
    };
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

  /** Rejects every call, pending or yet to come, with `closed`. */
  close(): void {
    this.#isClosed = true;
    for (const call of this.#pending) call.stop(closedError());
    this.pool.close();
  }
}
