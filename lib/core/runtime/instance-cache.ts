import { Instance } from "./instance.ts";

/** A larger instance is left to the collector after one use. */
const KEEP_UP_TO_BYTES = 2 ** 28;

/**
 * Keeps one instance for the next call, until the collector wants its memory.
 *
 * A `WeakRef` holds its target until the current task ends, so a synchronous loop keeps every instance
 * that was ever the spare. Therefore the spare is replaced only by a larger one, and sizes are powers of
 * two: together, all earlier spares are smaller than the last.
 */
export class InstanceCache {
  private spare: WeakRef<Instance> | undefined;

  /** An instance whose arena has at least `bytes`, unless the runtime refuses. */
  take(bytes: number): Instance | undefined {
    if (bytes > KEEP_UP_TO_BYTES) return Instance.start(bytes);
    const spare = this.spare?.deref();
    this.spare = undefined;
    if (spare && spare.size >= bytes) return spare;
    return Instance.start(2 ** Math.ceil(Math.log2(bytes)));
  }

  /** Takes back an instance whose arena is empty. */
  giveBack(instance: Instance): void {
    if (instance.size <= KEEP_UP_TO_BYTES) this.spare ??= new WeakRef(instance);
  }
}
