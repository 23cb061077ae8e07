import { allocate, release } from "../../contract/memory.ts";

const INSERTION_LIMIT = 24;
const MAX_DIGIT_BITS = 11;
const digitCounts = /* @__PURE__ */ new Uint32Array(1 << MAX_DIGIT_BITS);

/** Buffers of 32-bit keys and their items, and a stable linear-time sort of any range of them. */
export class KeySorter {
  readonly keys: Uint32Array;
  readonly items: Uint32Array;
  private readonly spareKeys: Uint32Array;
  private readonly spareItems: Uint32Array;

  constructor(capacity: number) {
    this.keys = allocate(Uint32Array, capacity);
    this.items = allocate(Uint32Array, capacity);
    this.spareKeys = allocate(Uint32Array, capacity);
    this.spareItems = allocate(Uint32Array, capacity);
  }

  sort(from: number, to: number): void {
    if (to - from > INSERTION_LIMIT) this.sortRoughly(from, to);
    insertionSort(this.keys, this.items, from, to);
  }

  release(): void {
    release(this.keys, this.items, this.spareKeys, this.spareItems);
  }

  /** Radix sort from the highest bit that differs, until every key is close to its place. */
  private sortRoughly(from: number, to: number): void {
    const { keys } = this;
    const width = differingBits(keys, from, to);
    if (width === 0) return;
    const digitBits = Math.min(width, MAX_DIGIT_BITS, 32 - Math.clz32(to - from));
    const shift = width - digitBits;
    const largest = this.distribute(from, to, shift, (1 << digitBits) - 1);
    if (shift === 0 || largest <= INSERTION_LIMIT) return;
    for (let first = from; first + INSERTION_LIMIT < to; ) {
      const prefix = keys[first] >>> shift;
      let end = first + INSERTION_LIMIT;
      if (keys[end] >>> shift !== prefix) {
        // Too short to need sorting, as is each bucket that ends before `end`.
        const last = keys[end] >>> shift;
        for (first = end; keys[first - 1] >>> shift === last; ) first--;
        continue;
      }
      while (end < to && keys[end] >>> shift === prefix) end++;
      this.sortRoughly(first, end);
      first = end;
    }
  }

  /** One counting sort by a digit. Returns a bound, at most twice too high, on the largest bucket. */
  private distribute(from: number, to: number, shift: number, mask: number): number {
    const { keys, items, spareKeys, spareItems } = this;
    for (let digit = 0; digit <= mask; digit++) digitCounts[digit] = 0;
    for (let i = from; i < to; i++) {
      const key = keys[i];
      digitCounts[(key >>> shift) & mask]++;
      spareKeys[i] = key;
      spareItems[i] = items[i];
    }
    let largest = 0;
    for (let digit = 0, start = from; digit <= mask; digit++) {
      const count = digitCounts[digit];
      digitCounts[digit] = start;
      start += count;
      largest |= count;
    }
    for (let i = from; i < to; i++) {
      const key = spareKeys[i];
      const target = digitCounts[(key >>> shift) & mask]++;
      keys[target] = key;
      items[target] = spareItems[i];
    }
    return largest >>> 0;
  }
}

/** The number of low bits above which all these keys agree. */
function differingBits(keys: Uint32Array, from: number, to: number): number {
  const first = keys[from];
  let differences = 0;
  for (let i = from + 1; i < to; i++) differences |= keys[i] ^ first;
  return 32 - Math.clz32(differences);
}

function insertionSort(keys: Uint32Array, items: Uint32Array, from: number, to: number): void {
  for (let i = from + 1; i < to; i++) {
    const key = keys[i];
    if (keys[i - 1] <= key) continue;
    const item = items[i];
    let j = i;
    do {
      keys[j] = keys[j - 1];
      items[j] = items[j - 1];
    } while (--j > from && keys[j - 1] > key);
    keys[j] = key;
    items[j] = item;
  }
}
