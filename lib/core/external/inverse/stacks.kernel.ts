/**
 * Stacks of entries, in pages of one pool. A walker's whole state moves from stack to stack, so it is read and
 * written in order. In a record of its own, it would miss the cache at every step.
 */
import type { Ints, int, View } from "../../runtime/portable.ts";

export const SLOT_BYTES: int = 32;

export interface Stacks {
  pool: View;
  /** A page has 2^this many bytes. */
  pageBits: int;
  /** For each stack, where in the pool its top entry ends; 0 if it is empty. */
  tops: Ints;
  /** For each page, its stack's top before it was added, or the next free page. */
  links: Ints;
  freePage: int;
}

/** Where a new entry on top of a stack starts. */
export function pushSlot(stacks: Stacks, stack: int): int {
  let top = stacks.tops[stack];
  if ((top & ((1 << stacks.pageBits) - 1)) === 0) top = addPage(stacks, top);
  stacks.tops[stack] = top + SLOT_BYTES;
  return top;
}

function addPage(stacks: Stacks, top: int): int {
  const page = stacks.freePage;
  stacks.freePage = stacks.links[page];
  stacks.links[page] = top;
  return page << stacks.pageBits;
}

/** Takes whole pages off a stack, and lists where their entries start: `most` at most. Returns how many there are. */
export function popSlots(stacks: Stacks, stack: int, slots: Ints, most: int): int {
  const pageBits = stacks.pageBits;
  let top = stacks.tops[stack];
  let count = 0;
  while (top !== 0 && count + (1 << pageBits) / SLOT_BYTES <= most) {
    const page = (top - 1) >>> pageBits;
    for (let at = page << pageBits; at < top; at += SLOT_BYTES) slots[count++] = at;
    top = stacks.links[page];
  }
  stacks.tops[stack] = top;
  return count;
}

/** Frees the pages of what `popSlots` listed. They are the next to be used, while they are in the cache. */
export function freeSlots(stacks: Stacks, slots: Ints, count: int): void {
  const pageBits = stacks.pageBits;
  for (let end = count; end > 0; ) {
    const last = slots[end - 1];
    const page = last >>> pageBits;
    stacks.links[page] = stacks.freePage;
    stacks.freePage = page;
    end -= (last - (page << pageBits)) / SLOT_BYTES + 1;
  }
}
