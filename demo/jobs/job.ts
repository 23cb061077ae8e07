import { signal } from "@preact/signals";
import type { Progress } from "bbwt";
import { explain } from "../text/problems.ts";
import { type Need, warningAbout } from "./fit.ts";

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
  /** The calls that `run` makes, for a warning beforehand. */
  needs: () => Need[] | Promise<Need[]>;
  run: (watch: Watch) => Promise<T>;
}

export type JobState<T> =
  | { is: "waiting" }
  | { is: "asking"; warning: string; proceed: () => void }
  | { is: "running"; progress: Progress; seconds: number }
  | { is: "done"; result: T; seconds: number }
  | { is: "failed"; problem: string }
  | { is: "cancelled" };

/** Jobs take turns, so that their memory does not add up and each one's clock is its own. */
let lastTurn: Promise<void> = Promise.resolve();
let running = false;
let nextId = 0;

addEventListener("beforeunload", (event) => {
  if (running) event.preventDefault();
});

/** One piece of long work. It starts by itself, unless it may not fit: then it asks first. */
export class Job<T> {
  readonly id = nextId++;
  readonly plan: Plan<T>;
  readonly state = signal<JobState<T>>({ is: "waiting" });
  readonly #stopper = new AbortController();

  constructor(plan: Plan<T>) {
    this.plan = plan;
    this.#check().catch((error) => this.#enter({ is: "failed", problem: explain(error) }));
  }

  get isOver(): boolean {
    return ["done", "failed", "cancelled"].includes(this.state.value.is);
  }

  get result(): T | undefined {
    const state = this.state.value;
    return state.is === "done" ? state.result : undefined;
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

  async #check(): Promise<void> {
    const proceed = (): void => {
      this.#enter({ is: "waiting" });
      lastTurn = lastTurn.then(() => this.#run());
    };
    const warning = await warningAbout(await this.plan.needs());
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
    running = true;
    try {
      const result = await this.plan.run({ signal: this.#stopper.signal, onProgress });
      // Work that was past its point of no return ends well in spite of a cancel.
      this.state.value = { is: "done", result, seconds: seconds() };
    } catch (error) {
      this.#enter({ is: "failed", problem: explain(error) });
    } finally {
      running = false;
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
