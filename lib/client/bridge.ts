import { expose, type Remote, transfer, wrap } from "comlink";
import { BbwtError } from "../contract/errors.ts";
import { reasonOf } from "../contract/failures.ts";
import type { Packed } from "../contract/lists.ts";
import {
  buffersOf,
  type HostApi,
  type JobOutcome,
  PROTOCOL_VERSION,
  type WorkerApi,
} from "../contract/protocol.ts";
import type { Report } from "../contract/report.ts";
import type { Bytes } from "../contract/types.ts";
import type { JobArguments, JobName, JobResult } from "../operations/jobs.ts";
import type { Call } from "./call.ts";
import { Helpers } from "./helpers.ts";

/** Start-up is timed in ticks, so that a page that was blocked or frozen does not blame its worker. */
const START_TICK_MS = 1000;
const START_TICKS = 10;

const LOADING_ADVICE =
  'If a Content Security Policy forbids blob: workers, pass createWorker. It must return a new Worker that runs "bbwt/worker".';

interface RunningJob {
  call: Call;
  report: Report;
  reject: (reason: unknown) => void;
  helpers?: Helpers;
}

function workerFailed(message: string, options?: { cause: unknown }): BbwtError {
  return new BbwtError("worker-failed", message, options);
}

/**
 * One worker, from its start to its end. It takes any number of jobs at once, and each settles:
 * Comlink alone would leave them pending when the worker fails to load or dies.
 */
export class WorkerBridge {
  /** Whether the worker was given up because it never answered. */
  timedOut = false;
  readonly #createWorker: () => Worker;
  readonly #worker: Worker;
  readonly #remote: Remote<WorkerApi>;
  readonly #life = new AbortController();
  readonly #jobs = new Map<number, RunningJob>();
  readonly #ready: Promise<void>;
  #startTimer: ReturnType<typeof setInterval> | undefined;
  #lastId = 0;

  constructor(createWorker: () => Worker) {
    this.#createWorker = createWorker;
    this.#worker = spawn(createWorker);
    this.#remote = wrap<WorkerApi>(this.#worker);
    this.#ready = new Promise((resolve) => {
      const host: HostApi = {
        ready: (version, lifeLock) => {
          this.#greet(version, lifeLock);
          resolve();
        },
        progress: (job, fraction, phase) => this.#jobs.get(job)?.report(fraction, phase),
        pull: (job, stream) => this.#pull(job, stream),
        delegate: (job, batch, share) => this.#delegate(job, batch, share),
      };
      expose(host, this.#worker);
    });
    this.#watchForErrors();
    this.#timeStart();
  }

  /** Whether the worker is gone, and takes no more jobs. */
  get ended(): boolean {
    return this.#life.signal.aborted;
  }

  /** Runs a job for `call`. The buffers in `args` are moved to the worker, so they must be our own. */
  async run<Name extends JobName>(
    call: Call,
    name: Name,
    args: JobArguments<Name>,
    report: Report = (fraction, phase) => call.report(fraction, phase),
  ): Promise<JobResult<Name>> {
    this.#life.signal.throwIfAborted();
    call.signal.throwIfAborted();
    const id = ++this.#lastId;
    const request = transfer({ id, name, args, limits: call.limits, watched: call.watched }, buffersOf(args));
    // Nobody waits for the answer: if there is none, the worker is gone, and its job too.
    const cancel = (): void => void this.#ready.then(() => this.#remote.cancel(id)).catch(() => {});
    call.signal.addEventListener("abort", cancel);
    const outcome = await new Promise<JobOutcome>((resolve, reject) => {
      this.#jobs.set(id, { call, report, reject });
      this.#ready
        .then<JobOutcome>(() => this.#remote.run(request))
        .then(resolve, (cause: unknown) => {
          reject(workerFailed(`A job could not be sent to the worker (${reasonOf(cause)}).`, { cause }));
        });
    }).finally(() => {
      this.#jobs.get(id)?.helpers?.end();
      this.#jobs.delete(id);
      call.signal.removeEventListener("abort", cancel);
    });
    if ("value" in outcome) return outcome.value as JobResult<Name>;

    const { code, message, ...options } = outcome.error;
    throw new BbwtError(code, message, options);
  }

  /** Ends the worker, which frees its memory, and rejects its jobs with `reason`. */
  end(reason?: unknown): void {
    if (this.ended) return;
    this.#life.abort(reason);
    clearInterval(this.#startTimer);
    this.#worker.terminate();
    for (const { reject } of this.#jobs.values()) reject(reason);
  }

  #greet(version: number, lifeLock: string | undefined): void {
    clearInterval(this.#startTimer);
    this.#startTimer = undefined;
    if (version !== PROTOCOL_VERSION) {
      this.end(
        workerFailed('The worker script is from another release. Host the "bbwt/worker" of this one.'),
      );
    } else if (lifeLock !== undefined) {
      // No event tells of a worker that was terminated or closed itself, but its lock comes free.
      const died = (): void => this.end(workerFailed("The worker was ended from outside. Try again."));
      navigator.locks?.request(lifeLock, { signal: this.#life.signal }, died).catch(() => {});
    }
  }

  #watchForErrors(): void {
    this.#worker.addEventListener("error", (event) => {
      event.preventDefault();
      const detail = event.message ? ` (${event.message})` : "";
      const message =
        this.#startTimer === undefined
          ? `The worker crashed${detail}. Try again.`
          : `The worker failed to load${detail}. ${LOADING_ADVICE}`;
      this.end(workerFailed(message));
    });
    this.#worker.addEventListener("messageerror", () => {
      this.end(workerFailed("The worker's answer was lost, perhaps for lack of memory. Try again."));
    });
  }

  #timeStart(): void {
    let ticks = 0;
    this.#startTimer = setInterval(() => {
      if (++ticks < START_TICKS) return;
      this.timedOut = true;
      const seconds = (START_TICKS * START_TICK_MS) / 1000;
      this.end(workerFailed(`The worker did not start within ${seconds} s. ${LOADING_ADVICE}`));
    }, START_TICK_MS);
  }

  async #pull(job: number, stream: number): Promise<Bytes | undefined> {
    const call = this.#jobs.get(job)?.call;
    try {
      const bytes = await call?.streams[stream].pull();
      return bytes && transfer(bytes, [bytes.buffer]);
    } catch (error) {
      call?.stop(error);
      throw new Error("The stream failed.");
    }
  }

  async #delegate(id: number, batch: object, share: number): Promise<Packed> {
    const job = this.#jobs.get(id);
    if (!job) throw new Error("The job is over.");
    job.helpers ??= new Helpers(job.call, () => new WorkerBridge(this.#createWorker));
    const result = await job.helpers.run(batch, share);
    return transfer(result, buffersOf(result));
  }
}

function spawn(createWorker: () => Worker): Worker {
  let worker: Worker;
  try {
    worker = createWorker();
  } catch (cause) {
    if (cause instanceof BbwtError) throw cause;
    throw workerFailed(`The worker could not be made (${reasonOf(cause)}). ${LOADING_ADVICE}`, { cause });
  }
  if (typeof worker?.terminate !== "function") throw new TypeError("createWorker must return a Worker.");
  return worker;
}
