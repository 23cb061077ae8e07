/** Where a round cuts the cycles of LF. Each cut starts a segment, and gives it its number. */
import { imul, type int } from "../../runtime/portable.ts";

/** Each of the chunks `firstChunk..endChunk` has `cutsPerChunk` cuts, at rows that `seed` picks. */
export interface Cuts {
  firstChunk: int;
  endChunk: int;
  cutsPerChunk: int;
  seed: int;
}

/** Odd factors that shuffle offsets, and their inverses modulo 2^16. */
const FIRST_FACTOR = 0x9e35;
const FIRST_INVERSE = 0x441d;
const SECOND_FACTOR = 0x6b4d;
const SECOND_INVERSE = 0xc585;

/** Picks one of many shuffles of a chunk's offsets. */
function keyOf(seed: int, chunk: int): int {
  const key = imul(chunk + seed, 0x2c1b3c6d);
  return imul(key ^ (key >>> 15), 0x297a2d39);
}

/** The place to which its chunk's shuffle takes an offset. The cuts are those that it takes to the first places. */
export function placeInShuffle(seed: int, chunk: int, offset: int, chunkBits: int): int {
  const mask = (1 << chunkBits) - 1;
  const key = keyOf(seed, chunk);
  const mixed = imul(offset ^ (key >>> 16), FIRST_FACTOR) & mask;
  return imul((mixed ^ (mixed >>> ((chunkBits + 1) >> 1))) + (key >>> 8), SECOND_FACTOR) & mask;
}

/** The offset of a chunk's cut number `place`: the shuffle, undone. */
export function cutAt(seed: int, chunk: int, place: int, chunkBits: int): int {
  const mask = (1 << chunkBits) - 1;
  const key = keyOf(seed, chunk);
  const mixed = (imul(place, SECOND_INVERSE) - (key >>> 8)) & mask;
  return (imul(mixed ^ (mixed >>> ((chunkBits + 1) >> 1)), FIRST_INVERSE) ^ (key >>> 16)) & mask;
}

/** The segment of a chunk's cut number `place`, or -1 if there is no such cut. */
export function segmentOf(cuts: Cuts, chunk: int, place: int): int {
  if (place >= cuts.cutsPerChunk || chunk < cuts.firstChunk || chunk >= cuts.endChunk) return -1;
  return imul(chunk - cuts.firstChunk, cuts.cutsPerChunk) + place;
}
