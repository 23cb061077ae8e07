/** How much memory a step may take. */
export interface Budget {
  /** What the step's optional tables and buffers should stay within. It sizes them by this. */
  readonly tableBytes: number;
  /** How large an array it would still grant for certain, if it refuses any. */
  readonly spareBytes?: number;
  /** Hears of each new array, and throws to refuse it. */
  charge?(array: ArrayBufferView): void;
  refund?(array: ArrayBufferView): void;
}

export const UNLIMITED: Budget = { tableBytes: Number.POSITIVE_INFINITY };

/** What a budget throws to refuse an array. */
export class OverBudget extends Error {}

/** `outer`, with at most `tableBytes` for tables. */
export function withTables(outer: Budget, tableBytes: number): Budget {
  return {
    tableBytes: Math.min(outer.tableBytes, tableBytes),
    charge: (array) => outer.charge?.(array),
    refund: (array) => outer.refund?.(array),
  };
}

/** Refuses the array that would take the resident memory past a limit. */
export class HardLimit implements Budget {
  readonly tableBytes: number;
  /** The arrays that were charged and not refunded, for the caller to free after a refusal. */
  readonly arrays = new Set<ArrayBufferView>();
  private readonly limit: number;
  private readonly outer: Budget;
  /** A heap's pages stay resident once touched, so it costs as much as its highest array ever reached. */
  private heapBytes = 0;
  private ownBufferBytes = 0;

  /** `held` are the arrays that exist already, and count against the limit too. `outer` goes on to hold. */
  constructor(limit: number, held: ArrayBufferView[], outer: Budget = UNLIMITED) {
    this.tableBytes = outer.tableBytes;
    this.outer = outer;
    this.limit = limit;
    for (const array of held) this.count(array);
  }

  get spareBytes(): number {
    return this.limit - this.heapBytes - this.ownBufferBytes;
  }

  charge(array: ArrayBufferView): void {
    this.arrays.add(array);
    this.count(array);
    if (this.heapBytes + this.ownBufferBytes > this.limit) throw new OverBudget();
    this.outer.charge?.(array);
  }

  refund(array: ArrayBufferView): void {
    if (this.arrays.delete(array) && array.byteOffset === 0) this.ownBufferBytes -= array.byteLength;
    this.outer.refund?.(array);
  }

  /** An array with a buffer of its own starts at offset 0, and one in a heap never does. */
  private count({ byteOffset, byteLength }: ArrayBufferView): void {
    if (byteOffset === 0) this.ownBufferBytes += byteLength;
    else this.heapBytes = Math.max(this.heapBytes, byteOffset + byteLength);
  }
}
