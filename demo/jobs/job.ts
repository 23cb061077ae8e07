import { signal } from "@preact/signals";
import type { Progress } from "bbwt";
import { hold } from "../shelf/claims.ts";
import { type Input, nameOfAll, sizeOfAll } from "../shelf/shelf.ts";
import type { ViewId } from "../shell/route.ts";
import { explain, Remediable, type Remedy } from "../text/problems.ts";
import { forecast, type Need } from "./fit.ts";

/** The SDK's `JobOptions`, with both always given. */
export interface Watch {
  signal: AbortSignal;
  onProgress: (progress: Progress) => void;
}

export interface Plan<T> {
  /** What is done, such as "Transform". */
  action: string;
  /** The name of what it is done to. */
  subject: string;
  /** The bytes that speed is measured by. */
  size: number;
  /** The files that it reads. Deleting one waits for the job. */
  inputs: Input[];
  /** For light work that has a worker of its own, and so need not wait its turn. */
  atOnce?: boolean;
  /** The calls that `run` makes, for a warning beforehand. It throws if the job should not run at all. */
  needs: () => Need[] | Promise<Need[]>;
  run: (watch: Watch) => Promise<T>;
  /** Starts the same work anew, after a cancel. */
  again?: () => void;
}

/** The part of a plan that follows from its inputs. */
export function on(inputs: Input[]): Pick<Plan<unknown>, "subject" | "size" | "inputs"> {
  return { subject: nameOfAll(inputs), size: sizeOfAll(inputs), inputs };
}

export type JobState<T> =
  | { is: "waiting" }
  | { is: "asking"; warning: string; proceed: () => void }
  | { is: "running"; progress: Progress; seconds: number }
  | { is: "done"; result: T; seconds: number }
  | { is: "failed"; problem: string; remedy?: Remedy }
  | { is: "cancelled" };

/** Jobs take turns, so that their memory does not add up and each one's clock is its own. */
let lastTurn: Promise<void> = Promise.resolve();
let lastCheck: Promise<unknown> = Promise.resolve();
let running = 0;
let nextId = 0;

/** The jobs that the views' tabs tell of. */
export const followed = signal<Job<unknown>[]>([]);

addEventListener("beforeunload", (event) => {
  if (running > 0) event.preventDefault();
});

/** One piece of long work. It starts by itself, unless it may not fit: then it asks first. */
export class Job<T> {
  readonly id = nextId++;
  /** The view that shows it. */
  readonly view: ViewId;
  readonly plan: Plan<T>;
  readonly state = signal<JobState<T>>({ is: "waiting" });
  /** Whether it has to trade time for memory. */
  readonly isSlower = signal(false);
  readonly #stopper = new AbortController();

  constructor(view: ViewId, plan: Plan<T>) {
    this.view = view;
    this.plan = plan;
    for (const input of plan.inputs) if (!(input instanceof File)) hold(input.name, this.ended);
    this.#check().catch((error) => this.#fail(error));
    followed.value = [...followed.value, this];
  }

  is(state: JobState<T>["is"]): boolean {
    return this.state.value.is === state;
  }

  get isOver(): boolean {
    return this.is("done") || this.is("failed") || this.is("cancelled");
  }

  get result(): T | undefined {
    const state = this.state.value;
    return state.is === "done" ? state.result : undefined;
  }

  /** How much of it lies behind. */
  get fraction(): number {
    const state = this.state.value;
    return state.is === "running" ? state.progress.fraction : Number(this.isOver);
  }

  /** Resolves when it is over, however it ends. */
  get ended(): Promise<void> {
    return new Promise((resolve) => {
      this.state.subscribe(() => this.isOver && resolve());
    });
  }

  cancel(): void {
    this.#enter({ is: "cancelled" });
    this.#stopper.abort();
  }

  #enter(state: JobState<T>): void {
    if (!this.isOver) this.state.value = state;
  }

  #fail(error: unknown): void {
    const remedy = error instanceof Remediable ? error.remedy : undefined;
    this.#enter({ is: "failed", problem: explain(error), remedy });
  }

  async #check(): Promise<void> {
    const proceed = (): void => {
      this.#enter({ is: "waiting" });
      if (this.plan.atOnce) this.#run();
      else lastTurn = lastTurn.then(() => this.#run());
    };
    // Checks take turns too, or a quick one would let its job overtake.
    const checked = lastCheck.then(async () => forecast(await this.plan.needs()));
    lastCheck = checked.catch(() => {});
    const { warning, isSlower = false } = await checked;
    this.isSlower.value = isSlower;
    if (warning) this.#enter({ is: "asking", warning, proceed });
    else proceed();
  }

  async #run(): Promise<void> {
    if (this.isOver) return;
    const startedAt = performance.now();
    const seconds = (): number => (performance.now() - startedAt) / 1000;
    const onProgress = (progress: Progress): void =>
      this.#enter({ is: "running", progress, seconds: seconds() });
    onProgress({ fraction: 0, phase: "starting" });
    running++;
    try {
      const result = await this.plan.run({ signal: this.#stopper.signal, onProgress });
      // Work that was past its point of no return ends well in spite of a cancel.
      this.state.value = { is: "done", result, seconds: seconds() };
    } catch (error) {
      this.#fail(error);
    } finally {
      running--;
    }
  }
}

/** The watch of a step that makes up `from` to `to` of a job. */
export function step({ signal, onProgress }: Watch, from: number, to: number, label: string): Watch {
  return {
    signal,
    onProgress: ({ fraction, phase }) =>
      onProgress({ fraction: from + (to - from) * fraction, phase: phase ? `${label}: ${phase}` : label }),
  };
}

/** A list of jobs with one more. It starts afresh once none of them is left to do. */
export function joined<T>(jobs: Job<T>[], job: Job<T>): Job<T>[] {
  return jobs.every(({ isOver }) => isOver) ? [job] : [...jobs, job];
}
