// Single queries that are made at once travel to the worker together.
//
// Making one costs a promise and little more. They are sent in batches, and each answer is a task of its
// own, so the page never stalls on a long row of them. The worker gives up on a query that would keep its
// batch waiting, and that one is sent again alone, where it tells its progress.

import type { JobOptions } from "../../contract/types.ts";

const BATCH_QUERIES = 1 << 10;
const BATCH_BYTES = 1 << 17;
/** The next batch goes when the last one is answered, or after this long. */
const PATIENCE_MS = 20;

/** Has the worker answer some queries. The answer to one that it gave up on is `undefined`. */
export type Send<Item, Answer> = (
  items: Item[],
  options: JobOptions,
  quickOnly: boolean,
) => Promise<(index: number) => Answer | undefined>;

/** One call, until it settles. */
interface Query<Item, Answer> extends Pick<JobOptions, "signal" | "onProgress"> {
  readonly item: Item;
  /** About how many bytes it takes to send, or to answer. */
  readonly bytes: number;
  readonly resolve: (answer: Answer) => void;
  readonly reject: (reason: unknown) => void;
  /** The job that it is part of. That stops when all of its queries have been aborted. */
  job: { stopper: AbortController; wanted: number } | undefined;
}

/** The queries of one kind on one index. */
export class QueryBatcher<Item, Answer> {
  readonly #send: Send<Item, Answer>;
  #waiting: Query<Item, Answer>[] = [];
  /** One listener serves all queries with the same signal: adding many to one takes quadratic time. */
  readonly #watched = new Map<AbortSignal, { queries: Set<Query<Item, Answer>>; listener: () => void }>();

  constructor(send: Send<Item, Answer>) {
    this.#send = send;
  }

  /** `options` have been checked. */
  ask(item: Item, bytes: number, { signal, onProgress }: JobOptions): Promise<Answer> {
    signal?.throwIfAborted();
    return new Promise((resolve, reject) => {
      const query = { item, bytes, signal, onProgress, resolve, reject, job: undefined };
      if (signal) this.#watch(signal, query);
      if (this.#waiting.push(query) === 1) queueMicrotask(() => this.#sendWaiting());
    });
  }

  async #sendWaiting(): Promise<void> {
    const waiting = this.#waiting;
    this.#waiting = [];
    for (let next = 0; next < waiting.length; ) {
      const batch: Query<Item, Answer>[] = [];
      for (let bytes = 0; next < waiting.length && batch.length < BATCH_QUERIES; next++) {
        const query = waiting[next];
        if (query.signal?.aborted) continue;
        bytes += query.bytes;
        if (bytes > BATCH_BYTES && batch.length > 0) break;
        batch.push(query);
      }
      if (batch.length === 0) return;
      const answered = this.#run(batch);
      if (next === waiting.length) return;
      await Promise.race([answered, new Promise((resolve) => setTimeout(resolve, PATIENCE_MS))]);
    }
  }

  /** Settles the queries of a batch, or sends them on alone. */
  async #run(batch: Query<Item, Answer>[]): Promise<void> {
    const isAlone = batch.length === 1;
    const job = { stopper: new AbortController(), wanted: batch.length };
    for (const query of batch) query.job = job;
    const options = { signal: job.stopper.signal, onProgress: isAlone ? batch[0].onProgress : undefined };
    try {
      const answerTo = await this.#send(
        batch.map(({ item }) => item),
        options,
        !isAlone,
      );
      for (const [index, query] of batch.entries()) {
        if (query.signal?.aborted) continue;
        const answer = answerTo(index);
        if (answer === undefined) this.#run([query]);
        else this.#resolve(query, answer, !isAlone);
      }
    } catch (error) {
      for (const query of batch) this.#reject(query, error);
    }
  }

  #resolve(query: Query<Item, Answer>, answer: Answer, reportsEnd: boolean): void {
    const { onProgress } = query;
    try {
      if (reportsEnd) onProgress?.({ fraction: 1, phase: "done" });
      this.#unwatch(query);
      query.resolve(answer);
    } catch (error) {
      this.#reject(query, error);
    }
  }

  #reject(query: Query<Item, Answer>, reason: unknown): void {
    this.#unwatch(query);
    query.reject(reason);
  }

  #watch(signal: AbortSignal, query: Query<Item, Answer>): void {
    let watched = this.#watched.get(signal);
    if (!watched) {
      const queries = new Set<Query<Item, Answer>>();
      const listener = (): void => {
        this.#watched.delete(signal);
        for (const { reject, job } of queries) {
          reject(signal.reason);
          if (job && --job.wanted === 0) job.stopper.abort(signal.reason);
        }
      };
      signal.addEventListener("abort", listener, { once: true });
      watched = { queries, listener };
      this.#watched.set(signal, watched);
    }
    watched.queries.add(query);
  }

  #unwatch(query: Query<Item, Answer>): void {
    const { signal } = query;
    const watched = signal && this.#watched.get(signal);
    if (!watched?.queries.delete(query) || watched.queries.size > 0) return;
    signal?.removeEventListener("abort", watched.listener);
    this.#watched.delete(signal as AbortSignal);
  }
}
