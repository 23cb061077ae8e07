// Finds long repeats. The transform pays for every symbol of a second copy, in bits and in time;
// a reference to the first copy costs a few bytes. What is found here is the encoder's choice, not the format's.

import { allocate, release } from "../../memory/allocate.ts";
import { countBytes } from "../arrays/counting.ts";
import { inChunks } from "../runtime/chunks.ts";
import type { Workspace } from "../runtime/workspace.ts";
import { MIN_REPEAT } from "./repeats.ts";

/** The bytes that the rolling hash covers. */
const WINDOW = 32;
/** About one place in 2^this is a landmark. The window before it decides, so copies have the same landmarks. */
const LANDMARK_BITS = 4;
/** A short period may hold no landmark, so one is forced after this many places. */
const MAX_LANDMARK_GAP = 64;
/** How many changed bytes a repeat may step over, to resume at the same distance. */
const MAX_CHANGE = 16;
/** Copies of a landmark are counted up to this, which is also the mask of the count. */
const MAX_COPIES = 31;
/** A repeat this long is always taken: at worst it saves time. */
const SURE_LENGTH = 2048;
/** The runs that a second copy needs to pay: in a block of few letters, and in any other. */
const MIN_LETTER_RUNS = 20;
const MIN_RUNS = 80;

/** The repeats of `block`, as repeats.ts lists them, in linear time. */
export function findRepeats(block: Uint8Array, workspace: Workspace): Uint32Array {
  const finder = new RepeatFinder(block, hasFewEvenLetters(block, workspace));
  inChunks(block.length, (from, to) => finder.scan(from, to));
  return finder.finish();
}

/**
 * Whether a few bytes, about equally common, make up the block, as in DNA. Context tells little there,
 * so short repeats pay. In text the model predicts most of a short repeat anyway.
 */
function hasFewEvenLetters(block: Uint8Array, workspace: Workspace): boolean {
  const counts = countBytes(block, workspace).sort().subarray(-8);
  const common = counts.reduce((sum, count) => sum + count, 0);
  return common >= 0.9 * block.length && counts[7] <= 0.42 * block.length;
}

class RepeatFinder {
  private readonly block: Uint8Array;
  private readonly fewLetters: boolean;
  private readonly slotBits: number;
  /** Two entries a landmark: its hash, with how often it has come in the low bits; and its latest position. */
  private readonly landmarks: Int32Array;
  private readonly repeats: Uint32Array;
  private count = 0;
  /** The end of the last repeat. */
  private covered = 0;
  /** The end of the last comparison. Landmarks up to it are only recorded. */
  private compared = 0;

  constructor(block: Uint8Array, fewLetters: boolean) {
    this.block = block;
    this.fewLetters = fewLetters;
    this.slotBits = Math.max(1, 32 - Math.clz32((block.length - 1) >> LANDMARK_BITS));
    this.landmarks = allocate(Int32Array, 2 << this.slotBits);
    this.repeats = allocate(Uint32Array, 3 * Math.floor(block.length / MIN_REPEAT));
  }

  scan(from: number, to: number): void {
    const { block, landmarks, slotBits } = this;
    let hash = 0;
    for (let at = Math.max(0, from - WINDOW); at < from; at++) hash = roll(hash, block[at]);
    for (let at = from + 1, lastLandmark = from; at <= to; at++) {
      const before = hash;
      hash = roll(hash, block[at - 1]);
      // The hash stands still in a run, whose cheapest source is the byte before.
      if (hash === before) {
        if (at > this.compared) this.follow(at, 1);
        continue;
      }
      const mixed = mix(hash);
      if (!isLandmark(mixed) && at - lastLandmark < MAX_LANDMARK_GAP) continue;
      lastLandmark = at;
      const slot = slotOf(mixed, slotBits);
      const copies = copiesIn(landmarks[slot], hash);
      if (copies > 0 && at > this.compared) this.follow(at, at - landmarks[slot + 1]);
      landmarks[slot] = (hash & ~MAX_COPIES) | Math.min(copies + 1, MAX_COPIES);
      landmarks[slot + 1] = at;
    }
  }

  finish(): Uint32Array {
    const repeats = allocate(Uint32Array, this.count);
    repeats.set(this.repeats.subarray(0, this.count));
    release(this.landmarks, this.repeats);
    return repeats;
  }

  /** Takes the repeat round `at` if it pays, and those that resume it after a few changed bytes. */
  private follow(at: number, distance: number): void {
    const { block, repeats } = this;
    // Looking back no further than a repeat that is sure to pay keeps the time linear.
    const earliest = Math.max(this.covered, distance, this.compared - SURE_LENGTH);
    let start = at;
    while (start > earliest && block[start - 1] === block[start - 1 - distance]) start--;
    let end = matchEnd(block, at, distance);
    this.compared = end;
    if (!this.pays(start, end)) return;
    const minResumed = this.fewLetters ? MIN_REPEAT : WINDOW;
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

  /**
   * Whether the model would spend more on this stretch than a reference costs. It spends on each run,
   * and the less the more copies it has seen: the lines of a log are best left to it.
   */
  private pays(start: number, end: number): boolean {
    const { block, landmarks, slotBits } = this;
    if (end - start >= SURE_LENGTH) return true;
    if (end - start < (this.fewLetters ? WINDOW : MIN_RUNS)) return false;
    let runs = 0;
    let sampled = 0;
    let novelty = 0;
    for (let at = start, hash = 0; at < end; at++) {
      if (block[at] !== block[at - 1]) runs++;
      hash = roll(hash, block[at]);
      if (at - start < WINDOW - 1 || !isLandmark(mix(hash))) continue;
      sampled++;
      novelty += 1 / Math.max(1, copiesIn(landmarks[slotOf(mix(hash), slotBits)], hash));
    }
    if (this.fewLetters) return runs >= MIN_LETTER_RUNS;
    return sampled > 0 && runs * novelty >= MIN_RUNS * sampled;
  }
}

/** Each byte is shifted out of the hash by the `WINDOW` after it. */
function roll(hash: number, byte: number): number {
  return ((hash << 1) + Math.imul(byte + 1, 0x2c9277b5)) | 0;
}

function matchEnd(block: Uint8Array, from: number, distance: number): number {
  let end = from;
  while (end < block.length && block[end] === block[end - distance]) end++;
  return end;
}

function mix(hash: number): number {
  return Math.imul(hash ^ (hash >>> 15), 0x9e3779b1);
}

function isLandmark(mixed: number): boolean {
  return mixed >>> (32 - LANDMARK_BITS) === 0;
}

function slotOf(mixed: number, slotBits: number): number {
  return ((mixed << LANDMARK_BITS) >>> (32 - slotBits)) << 1;
}

/** How often the landmark with `hash` has come, by its slot's `entry`. */
function copiesIn(entry: number, hash: number): number {
  return (entry ^ hash) & ~MAX_COPIES ? 0 : entry & MAX_COPIES;
}
