import { sortKeys } from "../../../arrays/key-sort.kernel.ts";
import type { KeySorter } from "../../../arrays/key-sort.ts";

/** For fewer keys, a call into WebAssembly costs more than it saves. */
const KERNEL_FROM = 64;

export function sortRange(sorter: KeySorter, from: number, to: number): void {
  if (to - from < KERNEL_FROM) sortKeys(sorter, from, to);
  else sorter.sort(from, to);
}

/** Sorts the first `count` items stably, by a whole number of up to 53 bits. */
export function sortItems(sorter: KeySorter, count: number, keyOf: (item: number) => number): void {
  const { keys, items } = sorter;
  for (const unit of [1, 2 ** 32]) {
    // A store keeps the low 32 bits of the whole part.
    for (let i = 0; i < count; i++) keys[i] = keyOf(items[i]) / unit;
    sortRange(sorter, 0, count);
  }
}
