// `bbwt` and `inverseBbwt`, to any destination, by the first plan that the runtime allows.

import type { BbwtError } from "../../lib/contract/errors.ts";
import type { ByteFile, Scratch } from "../../lib/contract/io.ts";
import type { Limits, SentSource } from "../../lib/contract/protocol.ts";
import { portion } from "../../lib/contract/report.ts";
import type { Bytes } from "../../lib/contract/types.ts";
import { inverseInSweeps } from "../../lib/core/external/inverse/inverse.ts";
import { bbwtInBlocks } from "../../lib/core/external/sort/bbwt.ts";
import type { Workspace } from "../../lib/core/runtime/workspace.ts";
import { heapBytesFor } from "../../lib/core/sais/memory.ts";
import { bbwt } from "../../lib/core/transforms/bbwt.ts";
import { allocate, release } from "../../lib/memory/allocate.ts";
import { memoryScratch } from "../../lib/memory/files.ts";
import { MAX_SIZE_RATIO, NO_SCRATCH, needsMemory } from "../../lib/plans/limits.ts";
import {
  checkSize,
  leastMemoryWithoutScratch,
  type Method,
  type Plan,
  plansFor,
  type Task,
} from "../../lib/plans/plans.ts";
import type { Job } from "../job.ts";
import type { ScratchSpace } from "../scratch.ts";
import {
  type Input,
  inputOf,
  isRefusal,
  isStorageRefusal,
  memoryInput,
  type StreamPolicy,
} from "../sources/input.ts";
import { withSource } from "../sources/open.ts";
import type { Destination } from "./destinations.ts";
import { TEXT_READ_SHARE } from "./in-memory.ts";
import { invertTogether } from "./invert-together.ts";
import { blockHelper } from "./sort-apart.ts";
import { WRITE_FROM } from "./to-store.ts";

export function transformByPlan<Result>(
  job: Job,
  transform: Task["transform"],
  source: SentSource,
  destination: Destination<Result>,
): Promise<Result> {
  const task = { transform, destination: destination.name };
  return withSource(job, source, async (open) => {
    const copySpace = job.scratch.part();
    const policy = new Admission(task, job.limits);
    const input = await inputOf(open, copySpace, policy, portion(job.report, 0, TEXT_READ_SHARE));
    return new Attempts(job, task, input, copySpace, destination).run(policy.plans(input.size), policy);
  });
}

/** What the limits allow for an input, as its size shows. */
class Admission implements StreamPolicy {
  readonly #task: Task;
  readonly #limits: Limits;
  /** Why a stream that is too long for one piece is in memory all the same. */
  #failure: BbwtError | undefined;

  constructor(task: Task, limits: Limits) {
    this.#task = task;
    this.#limits = limits;
  }

  /** The plans for `size` bytes. If there is none, it throws. */
  plans(size: number): Plan[] {
    checkSize(this.#task, size);
    const limits = this.#limits;
    const memoryBytes = limits.memoryBytes - (this.#failure ? size : 0);
    const plans = [...plansFor(this.#task, size, { ...limits, memoryBytes })];
    if (plans.length > 0) return plans;
    throw this.#failure ? this.explain(size, this.#failure) : needsMemory(size / MAX_SIZE_RATIO, limits);
  }

  isSpilled(size: number): boolean {
    return this.plans(size)[0].method.name !== "whole";
  }

  keepAnyway(size: number, failure: BbwtError): void {
    this.#failure = failure;
    this.plans(size);
  }

  /** The error for a call whose plans have all been refused, the first of them with `refusal`. */
  explain(size: number, refusal: BbwtError): BbwtError {
    if (refusal.code !== "unsupported" || this.#task.destination === "store") return refusal;
    const needed = leastMemoryWithoutScratch(this.#task, size) + (this.#failure ? size : 0);
    return needsMemory(needed, this.#limits, NO_SCRATCH);
  }
}

/** Tries plans on one input. */
class Attempts<Result> {
  readonly #job: Job;
  readonly #task: Task;
  readonly #copySpace: ScratchSpace;
  readonly #destination: Destination<Result>;
  #input: Input;
  /** Whether the input has been used up, or a stream's reader has got bytes. No other plan can follow. */
  #isCommitted = false;

  constructor(job: Job, task: Task, input: Input, copySpace: ScratchSpace, destination: Destination<Result>) {
    this.#job = job;
    this.#task = task;
    this.#input = input;
    this.#copySpace = copySpace;
    this.#destination = destination;
  }

  async run(plans: Plan[], admission: Admission): Promise<Result> {
    let refusal: BbwtError | undefined;
    let hasStorage = true;
    for (const [index, plan] of plans.entries()) {
      if (plan.scratchBytes > 0 && !hasStorage) continue;
      const later = plans.slice(index + 1);
      const space = this.#job.scratch.part();
      this.#job.hold(plan.memoryBytes);
      try {
        const { method } = plan;
        if (method.name === "whole") {
          await this.#prepareOnePiece();
          if (this.#task.transform === "inverseBbwt") return await this.#invertInOnePiece(method.workers);
          return await this.#sortInOnePiece(plan, later.length > 0);
        }
        const hasSmaller = later.some(({ memoryBytes }) => memoryBytes < plan.memoryBytes);
        if (hasSmaller && isHeapRefused(method.plan.memoryBytes, this.#job.workspace)) continue;
        return await this.#bounded(method, plan.scratchBytes > 0 ? space : memoryScratch);
      } catch (error) {
        if (!isRefusal(error) || this.#isCommitted) throw error;
        if (isStorageRefusal(error)) hasStorage = false;
        refusal ??= error;
        await space.clear();
      }
    }
    throw admission.explain(this.#input.size, refusal as BbwtError);
  }

  async #prepareOnePiece(): Promise<void> {
    const reading = portion(this.#job.report, 0, TEXT_READ_SHARE);
    if (this.#input.place === "scratch") {
      // The result may need the quota that the stream's copy takes.
      this.#input = memoryInput(await this.#input.whole(reading));
      await this.#copySpace.clear();
    }
    reading(0, "reading");
    await this.#destination.reserve?.(this.#input.size);
  }

  async #invertInOnePiece(workers: number): Promise<Result> {
    const { workspace, report } = this.#job;
    const { blob } = this.#input;
    const column = blob ?? (await this.#input.whole(report));
    const end = this.#destination.name === "memory" ? 1 : WRITE_FROM;
    // An input in memory is overwritten only when nothing more can be refused.
    const createText = (length: number): Bytes => (blob ? allocate(Uint8Array, length) : (column as Bytes));
    const text = await invertTogether(
      column,
      this.#job.helpers(workers - 1),
      workspace.stage(0, end),
      createText,
    );
    this.#isCommitted = true;
    const result = await this.#destination.take(text, portion(report, end, 1));
    if (result !== text) release(text);
    return result;
  }

  async #sortInOnePiece(plan: Plan, hasFallback: boolean): Promise<Result> {
    const { workspace, report } = this.#job;
    const { place } = this.#input;
    const text = await this.#input.whole(portion(report, 0, TEXT_READ_SHARE));
    // The only copy of an input is given up only where no allocation will be refused.
    const consume = place === "file" || !hasFallback || isHeapGranted(plan.memoryBytes, workspace);
    this.#isCommitted = consume && place !== "file";

    const isCopiedOut = this.#destination.name === "memory";
    // With the heap held open, the result is written from where it was made.
    const heap = workspace.openHeap(isCopiedOut ? 0 : heapBytesFor(text, 0, workspace));
    try {
      const working = heap.stage(TEXT_READ_SHARE, isCopiedOut ? 1 : WRITE_FROM);
      const result = bbwt(text, working, { consume });
      this.#isCommitted = true;
      return await this.#destination.take(result, portion(report, WRITE_FROM, 1));
    } catch (error) {
      if (consume) release(text);
      throw error;
    } finally {
      heap.closeHeap();
    }
  }

  #bounded(method: Exclude<Method, { name: "whole" }>, scratch: Scratch): Promise<Result> {
    const input = this.#input;
    const { workspace } = this.#job;
    const work = async (result: ByteFile): Promise<void> => {
      const working = workspace.stage(input.place === "file" ? 0 : TEXT_READ_SHARE, 1);
      if (method.name === "blocks") {
        const helper =
          method.isHelped && input.blob ? blockHelper(this.#job, input.blob, method.plan) : undefined;
        await bbwtInBlocks(input, result, method.plan, working, { helper });
      } else await inverseInSweeps(input, result, scratch, method.plan, working);
      this.#isCommitted = true;
    };
    return this.#destination.fill(input.size, scratch, work);
  }
}

export function isHeapGranted(bytes: number, workspace: Workspace): boolean {
  return workspace.withHeap(bytes, (heap) => heap.hasHeap);
}

/** Whether the runtime has WebAssembly, but not this much. A smaller plan there beats this one in JavaScript. */
export function isHeapRefused(bytes: number, workspace: Workspace): boolean {
  return !isHeapGranted(bytes, workspace) && isHeapGranted(1, workspace);
}
