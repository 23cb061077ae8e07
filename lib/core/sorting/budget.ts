/** What keeps a sort of bytes within its memory, whatever the bytes are. */
import { release, type Watcher, withWatcher } from "../../memory/allocate.ts";
import type { Context } from "./tuning.ts";

/** The sorter's share of the 7 bytes per byte that `store.bbwt` may take. */
const BUDGET_PER_BYTE = 6.75;
/** The text and its two bitmaps. */
const HELD_PER_BYTE = 1.25;
/** A name, a row, and the bitmaps of all levels below. */
const HELD_PER_PHRASE = 8.4;
/** Tables of fixed size. */
const FIXED_BYTES = 1 << 21;

/** The context for sorting the phrases of `length` bytes. Deeper levels lie inside its arrays, and free their tables in turn. */
export function withinBudget(length: number, phraseCount: number, context: Context): Context {
  const left = length * (BUDGET_PER_BYTE - HELD_PER_BYTE) - phraseCount * HELD_PER_PHRASE;
  // A table that does not fit in WebAssembly comes on top of the pages that a smaller one left there.
  const mayOverflow = length * BUDGET_PER_BYTE > context.tuning.wasmRoom;
  return { ...context, tableBytes: mayOverflow ? left / 2 : left };
}

/**
 * Runs a step that the sort of `length` bytes can do without, while it holds the arrays `held`. If the step
 * would exceed the budget, all that it has allocated is freed, and the result is `undefined`.
 */
export function unlessOverBudget<R>(length: number, held: ArrayBufferView[], step: () => R): R | undefined {
  const account = new Account(FIXED_BYTES + length * BUDGET_PER_BYTE, held);
  try {
    return withWatcher(account, step);
  } catch (error) {
    if (!(error instanceof OverBudget)) throw error;
    release(...account.arrays);
    return undefined;
  }
}

class OverBudget extends Error {}

class Account implements Watcher {
  readonly arrays = new Set<ArrayBufferView>();
  private readonly limit: number;
  /** Arrays in the WebAssembly memory never start at 0. Its pages stay resident, up to the highest in use. */
  private top = 0;
  private ownBytes = 0;

  constructor(limit: number, held: ArrayBufferView[]) {
    this.limit = limit;
    for (const array of held) this.count(array);
  }

  allocated(array: ArrayBufferView): void {
    this.arrays.add(array);
    this.count(array);
    if (this.top + this.ownBytes > this.limit) throw new OverBudget();
  }

  released(array: ArrayBufferView): void {
    if (this.arrays.delete(array) && array.byteOffset === 0) this.ownBytes -= array.byteLength;
  }

  private count({ byteOffset, byteLength }: ArrayBufferView): void {
    if (byteOffset === 0) this.ownBytes += byteLength;
    else this.top = Math.max(this.top, byteOffset + byteLength);
  }
}
