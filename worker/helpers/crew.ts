// A job's side of its helpers. Messages go by way of the page, which only passes them on. A
// MessageChannel would be direct, but Firefox copies the buffers that are sent through one.

import { type Remote, transfer } from "comlink";
import { buffersOf, type HostApi, valueOfOutcome } from "../../lib/contract/protocol.ts";
import type { Report } from "../../lib/contract/report.ts";
import type { TaskArguments, TaskName, TaskResult } from "./tasks.ts";

/** Another worker, which serves one job until that job ends. If it dies or cannot start, the call fails. */
export interface Helper {
  /** Runs a task of `tasks.ts`. Tasks start in the order of the calls, once it is running. The buffers in `args` are moved. */
  run<Name extends TaskName>(
    name: Name,
    args: TaskArguments<Name>,
    report?: Report,
  ): Promise<TaskResult<Name>>;
}

/** The helpers of one job. */
export class Crew {
  readonly #host: Remote<HostApi>;
  readonly #job: number;
  readonly #helpers: Helper[] = [];
  /** Who listens to each running task, by its ticket. */
  readonly #reports = new Map<number, Report | undefined>();
  #lastTicket = 0;

  constructor(host: Remote<HostApi>, job: number) {
    this.#host = host;
    this.#job = job;
  }

  /** The first `count` helpers. Those that the job has not had yet begin to start. */
  hire(count: number): Helper[] {
    while (this.#helpers.length < count) this.#helpers.push(this.#start(this.#helpers.length));
    return this.#helpers.slice(0, count);
  }

  report(ticket: number, fraction: number, phase: string): void {
    this.#reports.get(ticket)?.(fraction, phase);
  }

  #start(helper: number): Helper {
    // If it cannot start, the page fails the call.
    this.#host.startHelper(this.#job, helper).catch(() => {});
    return {
      run: async <Name extends TaskName>(name: Name, args: TaskArguments<Name>, report?: Report) => {
        const ticket = ++this.#lastTicket;
        this.#reports.set(ticket, report);
        const request = transfer({ helper, ticket, name, args }, buffersOf(args));
        const outcome = await this.#host.delegate(this.#job, request);
        this.#reports.delete(ticket);
        return valueOfOutcome(outcome) as TaskResult<Name>;
      },
    };
  }
}
