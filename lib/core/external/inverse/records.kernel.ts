/** The record of a segment that has been decoded. It takes the slot of its walker. */
import { type Ints, type int, scratch } from "../../runtime/portable.ts";

export const RECORD_WORDS: int = 8;
/** The segment at whose cut it stopped. */
export const NEXT: int = 0;
export const LENGTH: int = 1;
/** Its least row, and how many steps led there. */
export const LEAST_CHUNK: int = 2;
export const LEAST_OFFSET: int = 3;
export const LEAST_STEP: int = 4;
/** Its own number + 1, until it is in its place. From then on this word and those after it are 0. */
export const OWNER: int = 5;

// While the cycles are sorted, each is known by its *leader*, the segment with its least row.
/** The rows are split into as many ranges as there are records. This heads a range's list of leaders, + 1. */
export const FIRST_LEADER: int = 5;
export const NEXT_LEADER: int = 6;
export const IS_SEEN: int = 7;

/**
 * Once a record is placed, its step i has decoded the byte at `END - 1 - i` of the text. Before step `WRAP`,
 * which is 0 in all but a few, `WRAPPED_END` holds instead: those steps are the last of the cycle.
 * A place is two words: units of 2^`UNIT_BITS` bytes, and a few units' bytes more or less.
 */
export const END: int = 0;
export const WRAPPED_END: int = 2;
export const WRAP: int = 4;
export const UNIT_BITS: int = 24;
/** The word to which its length moves. A host's still counts the segments that it absorbed. */
export const STEPS: int = 7;

/** So many records have their cache misses at once. */
const SWAP_LANES: int = 128;
const swapPlaces = /* @__PURE__ */ scratch(SWAP_LANES + 1);

/** Swaps each record in the slots `from..to` into the slot of its number, until those hold no other's. */
export function sortRecords(records: Ints, from: int, to: int): void {
  for (let open = 0; open > 0 || from < to; ) {
    for (; open < SWAP_LANES && from < to; from++) swapPlaces[open++] = from * RECORD_WORDS;
    let touched = 0;
    for (let lane = 0; lane < open; lane++) {
      const owner = records[swapPlaces[lane] + OWNER];
      touched ^= records[(owner === 0 ? 0 : owner - 1) * RECORD_WORDS];
    }
    swapPlaces[SWAP_LANES] = touched;
    for (let lane = open - 1; lane >= 0; lane--) {
      const place = swapPlaces[lane];
      const own = (records[place + OWNER] - 1) * RECORD_WORDS;
      if (own < 0) {
        swapPlaces[lane] = swapPlaces[--open];
        continue;
      }
      records[place + OWNER] = 0;
      for (let word = 0; word <= OWNER; word++) {
        const other = records[own + word];
        records[own + word] = records[place + word];
        records[place + word] = other;
      }
    }
  }
}
