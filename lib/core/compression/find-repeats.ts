// Finds long repeats. The transform pays for every symbol of a second copy, in bits and in time;
// a reference to the first copy costs a few bytes. What is found here is the encoder's choice, not the format's.

import { allocate, release } from "../../contract/memory.ts";
import { countBytes, inChunks } from "../symbols.ts";
import { MIN_REPEAT } from "./repeats.ts";

/** About one place in 2^this is an anchor. The 32 bytes before it decide, so copies have the same anchors. */
const ANCHOR_BITS = 4;
/** A short period may hold no anchor, so one is forced after this many places. */
const MAX_ANCHOR_GAP = 64;
/** How many changed bytes a repeat may step over, to resume at the same distance. */
const MAX_CHANGE = 16;

/** The repeats of `block`, as repeats.ts lists them, in linear time. */
export function findRepeats(block: Uint8Array): Uint32Array {
  const finder = new RepeatFinder(block);
  inChunks(block.length, (from, to) => finder.scan(from, to));
  return finder.finish();
}

/**
 * Whether a few bytes, about equally common, make up the block, as in DNA. Context tells little there,
 * so short repeats pay. In text the model predicts most of a short repeat anyway.
 */
function hasFewEvenLetters(block: Uint8Array): boolean {
  const counts = countBytes(block).sort().subarray(-8);
  const common = counts.reduce((sum, count) => sum + count, 0);
  return common >= 0.9 * block.length && counts[7] <= 0.42 * block.length;
}

class RepeatFinder {
  private readonly block: Uint8Array;
  /** The weight of a repeat that is worth a distance of its own. */
  private readonly minWeight: number;
  /** The length of a repeat that is worth taking at the last one's distance. */
  private readonly minResumed: number;
  private readonly slotBits: number;
  /** Pairs of an anchor's hash and its position. */
  private readonly anchors: Int32Array;
  private readonly repeats: Uint32Array;
  private count = 0;
  /** The end of the last repeat. */
  private covered = 0;
  /** The end of the last comparison. Anchors up to it are only recorded, which keeps the time linear. */
  private compared = 0;

  constructor(block: Uint8Array) {
    const short = hasFewEvenLetters(block);
    this.block = block;
    this.minWeight = short ? 22 : 112;
    this.minResumed = short ? MIN_REPEAT : 32;
    this.slotBits = Math.max(1, 32 - Math.clz32((block.length - 1) >> ANCHOR_BITS));
    this.anchors = allocate(Int32Array, 2 << this.slotBits);
    this.repeats = allocate(Uint32Array, 3 * Math.floor(block.length / MIN_REPEAT));
  }

  scan(from: number, to: number): void {
    const { block, anchors, slotBits } = this;
    let hash = 0;
    for (let at = Math.max(0, from - 32); at < from; at++) hash = roll(hash, block[at]);
    for (let at = from + 1, lastAnchor = from; at <= to; at++) {
      const before = hash;
      hash = roll(hash, block[at - 1]);
      // The hash stands still in a run, whose cheapest source is the byte before.
      if (hash === before) {
        if (at > this.compared) this.follow(at, 1);
        continue;
      }
      const mixed = Math.imul(hash ^ (hash >>> 15), 0x9e3779b1);
      if (mixed >>> (32 - ANCHOR_BITS) !== 0 && at - lastAnchor < MAX_ANCHOR_GAP) continue;
      lastAnchor = at;
      const slot = ((mixed << ANCHOR_BITS) >>> (32 - slotBits)) << 1;
      if (anchors[slot] === hash && anchors[slot + 1] > 0 && at > this.compared) {
        this.follow(at, at - anchors[slot + 1]);
      }
      anchors[slot] = hash;
      anchors[slot + 1] = at;
    }
  }

  finish(): Uint32Array {
    const repeats = allocate(Uint32Array, this.count);
    repeats.set(this.repeats.subarray(0, this.count));
    release(this.anchors, this.repeats);
    return repeats;
  }

  /** Takes the repeat round `at` if it is long enough, and those that resume it after a few changed bytes. */
  private follow(at: number, distance: number): void {
    const { block, repeats, minResumed } = this;
    const earliest = Math.max(this.covered, distance);
    let start = at;
    while (start > earliest && block[start - 1] === block[start - 1 - distance]) start--;
    let end = matchEnd(block, at, distance);
    this.compared = end;
    if (!weighsAtLeast(block, start, end, this.minWeight)) return;
    while (end - start >= minResumed) {
      repeats[this.count++] = start - this.covered;
      repeats[this.count++] = end - start;
      repeats[this.count++] = distance;
      this.covered = end;
      this.compared = end;
      do {
        start = end + 1;
        end = matchEnd(block, start, distance);
      } while (end - start < minResumed && end - this.covered < MAX_CHANGE);
    }
  }
}

/** Each byte is shifted out of the hash by the 32 after it. */
function roll(hash: number, byte: number): number {
  return ((hash << 1) + Math.imul(byte + 1, 0x2c9277b5)) | 0;
}

function matchEnd(block: Uint8Array, from: number, distance: number): number {
  let end = from;
  while (end < block.length && block[end] === block[end - distance]) end++;
  return end;
}

/** A stretch weighs 1 for each run in it, and 1/32 for each byte: the model makes short work of runs. */
function weighsAtLeast(block: Uint8Array, start: number, end: number, least: number): boolean {
  if (end - start < least) return false;
  let weight = (end - start) >> 5;
  for (let at = start + 1; at < end && weight < least; at++) if (block[at] !== block[at - 1]) weight++;
  return weight >= least;
}
