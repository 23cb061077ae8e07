import { expose, type Remote, transfer, wrap } from "comlink";
import { BbwtError } from "../../contract/errors.ts";
import { reasonOf } from "../../contract/failures.ts";
import {
  buffersOf,
  type HostApi,
  type JobOutcome,
  PROTOCOL_VERSION,
  type TaskRequest,
  valueOfOutcome,
  type WorkerApi,
} from "../../contract/protocol.ts";
import type { Report } from "../../contract/report.ts";
import type { Bytes } from "../../contract/types.ts";
import type { JobArguments, JobName, JobResult } from "../../plans/jobs.ts";
import { keepProcessAlive } from "../../platform/node.ts";
import { noteWorker, watchLifeLock } from "../store/page-locks.ts";
import type { Call } from "./call.ts";

/** How long a worker stays warm. Only ending it gives all of its memory back. */
export const IDLE_MS = 4000;

/** Start-up is timed in ticks, so that a page that was blocked or frozen does not blame its worker. */
const START_TICK_MS = 1000;
const START_TICKS = 10;

const LOADING_ADVICE =
  'If a Content Security Policy forbids blob: workers, pass createWorker. It must return a new Worker that runs "bbwt/worker".';

/** Where a worker's jobs get their helpers. It ends with that worker. */
export interface HelperSource {
  lendTo(call: Call): JobHelpers;
  end(): void;
}

/** The helpers of one job, by their numbers. These reject only if a helper dies or cannot start. */
export interface JobHelpers {
  start(helper: number): Promise<void>;
  run(task: TaskRequest, report: Report): Promise<JobOutcome>;
  /** The job is over. */
  giveBack(succeeded: boolean): void;
}

interface RunningJob {
  call: Call;
  report: Report;
  reject: (reason: unknown) => void;
  /** How many pieces of its result are waiting for their reader. */
  unread: number;
  helpers?: JobHelpers | undefined;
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
  /** Whether a job has left so much memory in it that the next call should get a new one. */
  isSpent = false;
  readonly #helperSource: HelperSource | undefined;
  readonly #worker: Worker;
  readonly #remote: Remote<WorkerApi>;
  readonly #life = new AbortController();
  readonly #jobs = new Map<number, RunningJob>();
  readonly #ready: Promise<void>;
  #startTimer: ReturnType<typeof setInterval> | undefined;
  #lastId = 0;

  constructor(createWorker: () => Worker, helperSource?: HelperSource) {
    this.#helperSource = helperSource;
    this.#worker = spawn(createWorker);
    this.#remote = wrap<WorkerApi>(this.#worker);
    this.#ready = new Promise((resolve) => {
      const host: HostApi = {
        ready: (version, lifeLock) => void this.#greet(version, lifeLock).then(resolve),
        progress: (job, fraction, phase) => this.#jobs.get(job)?.report(fraction, phase),
        pull: (job, stream) => this.#pull(job, stream),
        push: (job, bytes) => this.#push(job, bytes),
        startHelper: (job, helper) => this.#withHelpers(job, (helpers) => helpers.start(helper)),
        delegate: (job, task) => this.#delegate(job, task),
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

  /** Resolves once the worker listens, and rejects if it ends before that. */
  started(): Promise<void> {
    const { signal } = this.#life;
    return new Promise((resolve, reject) => {
      signal.throwIfAborted();
      const ended = (): void => reject(signal.reason);
      signal.addEventListener("abort", ended);
      this.#ready.then(resolve).then(() => signal.removeEventListener("abort", ended));
    });
  }

  /** Runs a job for `call`. The buffers in `args` are moved to the worker, so they must be our own. */
  async run<Name extends JobName>(
    call: Call,
    name: Name,
    args: JobArguments<Name>,
  ): Promise<JobResult<Name>> {
    const preparing = call.prepareSources();
    if (preparing) await preparing;
    const report: Report = (fraction, phase) => call.report(fraction, phase);
    const outcome = await this.attempt(call, name, args, report);
    if ("value" in outcome && outcome.isSpent) this.isSpent = true;
    return valueOfOutcome(outcome) as JobResult<Name>;
  }

  /** Like `run`, but the job's own failure is part of the outcome. */
  async attempt<Name extends JobName>(
    call: Call,
    name: Name,
    args: JobArguments<Name>,
    report: Report,
  ): Promise<JobOutcome> {
    this.#life.signal.throwIfAborted();
    call.signal.throwIfAborted();
    const id = ++this.#lastId;
    const request = transfer({ id, name, args, limits: call.limits, watched: call.watched }, buffersOf(args));
    // Nobody waits for the answer: if there is none, the worker is gone, and its job too.
    const cancel = (): void => void this.#ready.then(() => this.#remote.cancel(id)).catch(() => {});
    call.signal.addEventListener("abort", cancel);
    let outcome: JobOutcome | undefined;
    try {
      outcome = await new Promise<JobOutcome>((resolve, reject) => {
        this.#jobs.set(id, { call, report, reject, unread: 0 });
        this.#holdProcess();
        this.#ready
          .then<JobOutcome>(() => this.#remote.run(request))
          .then(resolve, (cause: unknown) => {
            reject(workerFailed(`A job could not be sent to the worker (${reasonOf(cause)}).`, { cause }));
          });
      });
      return outcome;
    } finally {
      this.#jobs.get(id)?.helpers?.giveBack(outcome !== undefined && "value" in outcome);
      this.#jobs.delete(id);
      this.#holdProcess();
      call.signal.removeEventListener("abort", cancel);
    }
  }

  /** Ends the worker, which frees its memory, and rejects its jobs with `reason`. */
  end(reason?: unknown): void {
    if (this.ended) return;
    this.#life.abort(reason);
    clearInterval(this.#startTimer);
    this.#worker.terminate();
    this.#helperSource?.end();
    for (const { reject } of this.#jobs.values()) reject(reason);
  }

  /** In Node, a worker keeps the process alive only while it has work that somebody waits for. */
  #holdProcess(): void {
    // Only a worker with a single job has a reader.
    const [job] = this.#jobs.values();
    keepProcessAlive(this.#worker, job?.unread === 0);
  }

  async #greet(version: number, lifeLock: string | undefined): Promise<void> {
    if (version !== PROTOCOL_VERSION) {
      return this.end(
        workerFailed('The worker script is from another release. Host the "bbwt/worker" of this one.'),
      );
    }
    // No event tells of a worker that was terminated or closed itself, but its lock comes free.
    const died = (): void => this.end(workerFailed("The worker was ended from outside. Try again."));
    const isLockSeen =
      lifeLock === undefined || (await watchLifeLock(lifeLock, this.#life.signal, died).catch(() => true));
    // The page's locks are apart from the worker's, unless it has died already. Then its start times out.
    if (!isLockSeen) await this.#remote.ping();
    noteWorker(isLockSeen);
    clearInterval(this.#startTimer);
    this.#startTimer = undefined;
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

  async #push(id: number, bytes: Bytes): Promise<void> {
    const job = this.#jobs.get(id);
    if (!job) return;
    job.unread++;
    this.#holdProcess();
    await job.call.push?.(bytes);
    job.unread--;
    this.#holdProcess();
  }

  async #delegate(job: number, task: TaskRequest): Promise<JobOutcome> {
    const report: Report = (fraction, phase) => this.#remote.taskProgress(job, task.ticket, fraction, phase);
    const outcome = await this.#withHelpers(job, (helpers) => helpers.run(task, report));
    return transfer(outcome, "value" in outcome ? buffersOf(outcome.value) : []);
  }

  /** A helper that fails stops the call at once, unless the job no longer needs it. */
  async #withHelpers<T>(id: number, use: (helpers: JobHelpers) => Promise<T>): Promise<T> {
    const job = this.#jobs.get(id);
    if (!job || !this.#helperSource) throw new Error("The job can have no helpers.");
    job.helpers ??= this.#helperSource.lendTo(job.call);
    try {
      return await use(job.helpers);
    } catch (error) {
      this.#jobs.get(id)?.call.stop(error);
      throw new Error("A helper failed.");
    }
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
