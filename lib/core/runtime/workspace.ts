/**
 * All that a step of the engine is handed besides its data. Workspaces are immutable and share nothing
 * unless one is derived from another, so any number of sorts can be under way side by side.
 *
 * Who owns an array:
 * 1. Whoever allocates an array owns it, and releases it through the same workspace or one derived from it.
 * 2. An argument is borrowed: when the function ends, by return or by throw, it is as it was. With
 *    `consume`, the function owns it, and may overwrite or free its whole buffer. A function that fills
 *    an argument says so.
 * 3. A result belongs to the caller. It lies in the caller's heap if the caller has one open, and
 *    otherwise has a buffer of its own.
 * 4. Closing a heap frees all that was allocated in it, but for what `copyOut` has passed to the caller.
 * 5. Any allocation may throw, for lack of memory or of budget, and so may any report of progress. So a
 *    step that marks a borrowed array for a while takes the marks off in a `finally`.
 */
import { portion, type Report, silent } from "../../contract/report.ts";
import { type Allocator, type ArrayType, allocate, release } from "../../memory/allocate.ts";
import { type ArrayLikeOf, copyOf, type IntegerArray } from "../../memory/arrays.ts";
import { type Budget, UNLIMITED } from "./budget.ts";
import type { Instance, Kernels } from "./instance.ts";
import { InstanceCache } from "./instance-cache.ts";
import * as javaScriptKernels from "./kernels.ts";
import type { Resumable } from "./resumable.ts";
import { DEFAULT_TUNING, type Tuning } from "./tuning.ts";

/** Whether a function may use up its input, to save memory. It never changes the result. */
export interface Ownership {
  consume?: boolean;
}

export interface WorkspaceSettings {
  report?: Report;
  tuning?: Tuning;
  budget?: Budget;
  /** Where heaps come from. Workspaces that share it reuse each other's pages. */
  instances?: InstanceCache;
}

/** An open heap: the memory of a WebAssembly instance, or with a `depth` above 0 a scope within it. */
interface Heap {
  instance: Instance;
  depth: number;
}

export class Workspace implements Allocator {
  readonly report: Report;
  readonly tuning: Tuning;
  readonly budget: Budget;
  /** The engine's loops: as WebAssembly on arrays in the heap, and otherwise as JavaScript. */
  readonly kernels: Kernels;
  private readonly instances: InstanceCache;
  private readonly heap: Heap | undefined;

  constructor(settings: WorkspaceSettings = {}, heap?: Heap) {
    this.report = settings.report ?? silent;
    this.tuning = settings.tuning ?? DEFAULT_TUNING;
    this.budget = settings.budget ?? UNLIMITED;
    this.instances = settings.instances ?? new InstanceCache();
    this.heap = heap;
    this.kernels = heap?.instance.kernels ?? javaScriptKernels;
  }

  /** The same workspace, with some settings changed. */
  with(changes: WorkspaceSettings): Workspace {
    return this.derive(changes, this.heap);
  }

  /** The workspace of a step that makes up `from` to `to` of the progress, under `phase` if one is given. */
  stage(from: number, to: number, phase?: string): Workspace {
    return this.report === silent ? this : this.with({ report: portion(this.report, from, to, phase) });
  }

  /** A zeroed array: in the heap while one is open and has a gap for it, and otherwise in a buffer of its own. */
  allocate<T extends ArrayBufferView>(type: ArrayType<T>, length: number): T {
    const array = this.heap?.instance.arena.allocate(type, length, this.heap.depth) ?? allocate(type, length);
    this.budget.charge?.(array);
    return array;
  }

  release(...arrays: ArrayBufferView[]): void {
    for (const array of arrays) {
      this.budget.refund?.(array);
      if (this.isInHeap(array)) this.heap?.instance.arena.release(array);
      else release(array);
    }
  }

  get hasHeap(): boolean {
    return this.heap !== undefined;
  }

  isInHeap(array: ArrayBufferView): boolean {
    return array.buffer === this.heap?.instance.arena.buffer;
  }

  /** Runs synchronous `work` between `openHeap` and `closeHeap`. */
  withHeap<R>(bytes: number, work: (workspace: Workspace) => R): R {
    const inner = this.openHeap(bytes);
    try {
      return work(inner);
    } finally {
      inner.closeHeap();
    }
  }

  /** `withHeap`, for work that may wait. */
  *inHeap<R>(bytes: number, work: (workspace: Workspace) => Resumable<R>): Resumable<R> {
    const inner = this.openHeap(bytes);
    try {
      return yield* work(inner);
    } finally {
      inner.closeHeap();
    }
  }

  /**
   * A workspace that allocates in a WebAssembly memory of `bytes`, of which only the touched pages are
   * resident. If this one has a heap already, it is a scope within that. It has no heap if `bytes` is 0,
   * or if the runtime refuses one, and then works all the same.
   */
  openHeap(bytes: number): Workspace {
    if (this.heap) return this.derive({}, { ...this.heap, depth: this.heap.depth + 1 });
    const size = Math.min(bytes, this.tuning.maxHeapBytes);
    const instance = size > 0 ? this.instances.take(size) : undefined;
    return instance ? this.derive({}, { instance, depth: 0 }) : this;
  }

  /** To be called once, on what `openHeap` returned. */
  closeHeap(): void {
    if (!this.heap) return;
    const { instance, depth } = this.heap;
    instance.arena.releaseFrom(depth);
    if (depth === 0) this.instances.giveBack(instance);
  }

  /** The array where kernels can reach it: itself, or a copy in the heap. */
  copyIn<T extends IntegerArray>(array: T, { consume }: Ownership = {}): T {
    if (!this.heap || this.isInHeap(array)) return array;
    const copy = copyOf(array, this);
    if (consume) this.release(array);
    return copy as IntegerArray as T;
  }

  /**
   * Passes an array that was allocated here to whoever opened the heap: itself, if it can outlive
   * `closeHeap`, or else a copy. The copy overwrites `reusable` if that is given, whose pages are mapped already.
   */
  copyOut<T extends IntegerArray>(array: T, reusable?: T): ArrayLikeOf<T> {
    const { heap } = this;
    let result: IntegerArray = array;
    if (heap && heap.depth > 0) heap.instance.arena.keep(array, heap.depth - 1);
    else if (this.isInHeap(array)) {
      reusable?.set(array);
      result = reusable ?? copyOf(array);
    }
    return result as ArrayLikeOf<T>;
  }

  private derive(changes: WorkspaceSettings, heap: Heap | undefined): Workspace {
    const { report, tuning, budget, instances } = this;
    return new Workspace({ report, tuning, budget, instances, ...changes }, heap);
  }
}
