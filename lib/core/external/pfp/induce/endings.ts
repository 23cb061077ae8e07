import { Growing } from "../../../arrays/growing.ts";
import { KeySorter } from "../../../arrays/key-sort.ts";
import type { Workspace } from "../../../runtime/workspace.ts";
import type { Level } from "../parse/level.ts";
import { WINDOW_BYTES } from "../parse/phrases.kernel.ts";

/** The entries of a dictionary in *slots*, so that the phrases that share a tail are neighbours. */
export interface Endings {
  entries: Uint32Array;
  /** For each slot and one more, how many symbols of its body it shares with the slot before, after the same trigger. */
  shared: Uint32Array;
}

/** Sorts the phrases from their ends, four bytes at a time. None is a suffix of another. Roots come last, and share nothing. */
export function sortByEndings({ phrases, isRoot, stride }: Level, workspace: Workspace): Endings {
  const { view, starts, count } = phrases;
  const entries = workspace.allocate(Uint32Array, count);
  const shared = workspace.allocate(Uint32Array, count + 1);
  const sorter = new KeySorter(count, workspace);
  const { keys, items } = sorter;
  let phraseCount = 0;
  for (let entry = 0, roots = 0; entry < count; entry++)
    items[isRoot.items[entry] ? count - ++roots : phraseCount++] = entry;

  const pending = new Growing(Uint32Array, workspace);
  const put = (from: number, to: number, depth: number): void => {
    if (to - from < 2) return;
    pending.push(depth);
    pending.push(to);
    pending.push(from);
  };
  const take = (): number => pending.items[--pending.length];
  for (put(0, phraseCount, 0); pending.length > 0; ) {
    const from = take();
    const to = take();
    const depth = take();
    for (let slot = from; slot < to; slot++) {
      const at = starts[items[slot] + 1] - depth - 4;
      keys[slot] = at >= 0 ? view.getUint32(at, true) : view.getUint32(0, true) << (-8 * at);
    }
    sorter.sort(from, to);
    let first = from;
    for (let slot = from + 1; slot < to; slot++) {
      if (keys[slot] === keys[first]) continue;
      const common = depth + (Math.clz32(keys[slot] ^ keys[first]) >>> 3);
      shared[slot] = Math.max(0, common - WINDOW_BYTES) / stride;
      put(first, slot, depth + 4);
      first = slot;
    }
    put(first, to, depth + 4);
  }
  entries.set(items);
  pending.release();
  sorter.release();
  return { entries, shared };
}
