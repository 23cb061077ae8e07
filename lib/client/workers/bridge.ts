import { expose, transfer, wrap } from "comlink";
import { BbwtError } from "../../contract/errors.ts";
import { reasonOf } from "../../contract/failures.ts";
import {
  buffersOf,
  type HostApi,
  type JobOutcome,
  type JobRequest,
  PROTOCOL_VERSION,
  type Services,
  type WorkerApi,
} from "../../contract/protocol.ts";
import { keepProcessAlive } from "../../platform/node.ts";
import type { Call } from "./call.ts";
import { noteWorker, watchLifeLock } from "./page-locks.ts";

/** Start-up is timed in ticks, so that a page that was blocked or frozen does not blame its worker. */
const START_TICK_MS = 1000;
const START_TICKS = 10;

const LOADING_ADVICE =
  'If a Content Security Policy forbids blob: workers, pass createWorker. It must return a new Worker that runs "bbwt/worker".';

/** The client's side of one job. */
export interface JobHost {
  call: Call;
  services: Services;
  onProgress: ((fraction: number, phase: string) => void) | undefined;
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
  /** Resolves once the worker listens, and rejects if it ends before that. */
  readonly started: Promise<void>;
  readonly #worker: Worker;
  readonly #remote: WorkerApi;
  readonly #life = new AbortController();
  readonly #jobs = new Map<number, JobHost>();
  /** What rejects each request whose answer is still due, and how many of those are jobs that wait for their reader. */
  readonly #awaited = new Set<(reason: unknown) => void>();
  #blocked = 0;
  #startTimer: ReturnType<typeof setInterval> | undefined;
  #lastId = 0;

  constructor(createWorker: () => Worker) {
    this.#worker = spawn(createWorker);
    this.#remote = wrap(this.#worker) as unknown as WorkerApi;
    this.started = new Promise((resolve, reject) => {
      const host: HostApi = {
        ready: (version, lifeLock) => void this.#greet(version, lifeLock).then(resolve),
        progress: (job, ...progress) => this.#jobs.get(job)?.onProgress?.(...progress),
        ask: (job, service, args) => this.#answer(job, service, args),
      };
      expose(host, this.#worker);
      this.#life.signal.addEventListener("abort", () => reject(this.#life.signal.reason));
    });
    this.started.catch(() => {});
    this.#watchForErrors();
    this.#timeStart();
  }

  /** Whether the worker is gone, and takes no more jobs. */
  get ended(): boolean {
    return this.#life.signal.aborted;
  }

  get isBusy(): boolean {
    return this.#jobs.size > 0;
  }

  /** Runs a job, and rejects only if the worker is lost. The buffers in its arguments are moved, so they must be our own. */
  async run(work: Omit<JobRequest, "id" | "watched">, host: JobHost): Promise<JobOutcome> {
    const { call } = host;
    call.throwIfStopped();
    const id = ++this.#lastId;
    const request = transfer({ ...work, id, watched: !!host.onProgress }, buffersOf(work.args));
    const cancel = (): void => void this.tell((api) => api.cancel(id));
    call.onStop.add(cancel);
    this.#jobs.set(id, host);
    try {
      return await this.#request((api) => api.run(request));
    } finally {
      this.#jobs.delete(id);
      call.onStop.delete(cancel);
    }
  }

  /** Sends a message that cannot fail. Resolves when the worker has answered or ended. */
  tell(send: (api: WorkerApi) => unknown): Promise<unknown> {
    return this.#request(send).catch(() => {});
  }

  /** Ends the worker, which frees its memory, and rejects its jobs with `reason`. */
  end(reason?: unknown): void {
    if (this.ended) return;
    this.#life.abort(reason);
    clearInterval(this.#startTimer);
    this.#worker.terminate();
    for (const reject of this.#awaited) reject(reason);
  }

  #request<T>(send: (api: WorkerApi) => T | Promise<T>): Promise<T> {
    return new Promise((resolve, reject) => {
      this.#life.signal.throwIfAborted();
      this.#awaited.add(reject);
      this.#holdProcess();
      this.started
        .then(() => send(this.#remote))
        .then(resolve, (cause: unknown) => {
          reject(workerFailed(`A job could not be sent to the worker (${reasonOf(cause)}).`, { cause }));
        })
        .then(() => {
          this.#awaited.delete(reject);
          this.#holdProcess();
        });
    });
  }

  /** In Node, a worker keeps the process alive only while it has work that somebody waits for. */
  #holdProcess(): void {
    keepProcessAlive(this.#worker, this.#awaited.size > this.#blocked);
  }

  async #answer(id: number, service: keyof Services, args: unknown[]): Promise<[unknown]> {
    const job = this.#jobs.get(id);
    if (!job) throw new Error("The job is over.");
    if (service === "push") this.#blocked++;
    this.#holdProcess();
    try {
      const answer = await (job.services[service] as (...args: unknown[]) => unknown)(...args);
      return transfer([answer], buffersOf(answer));
    } catch (error) {
      // A job that is over no longer needs the answer.
      if (this.#jobs.has(id)) job.call.stop(error);
      throw new Error("The call has stopped.");
    } finally {
      if (service === "push") this.#blocked--;
      this.#holdProcess();
    }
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
    this.#holdProcess();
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
