/**
 * The steps of probes (probes.ts), in a table of bases. Each lane reads its letters from a *window*, a copy of
 * a stretch of its query. A lane *rests* when a step fails, when it has taken all its steps, or at a letter that is no base.
 */
import type { Bytes, Ints, int } from "../../runtime/portable.ts";
import { baseBlockOf, stepByBase } from "./base-steps.kernel.ts";

// The words of a lane.
export const LANE_FROM: int = 0;
export const LANE_TO: int = 1;
/** Where its next letter lies in the windows, and what is added to that with each step: −1 on the plus strand, else 1. */
export const LANE_CURSOR: int = 2;
export const LANE_STRIDE: int = 3;
/** The steps that it may still take. */
export const LANE_LEFT: int = 4;
/** The digit of its next letter. */
export const LANE_DIGIT: int = 5;
export const PROBE_WORDS: int = 8;

export const NO_BASE: int = 4;

export interface ProbeLanes {
  ranks: Ints;
  kmers: Ints;
  k: int;
  rows: int;
  /** For each letter, and then for each complement. */
  digits: Bytes;
  windows: Bytes;
  lanes: Ints;
  /** Two lists of lanes, as the places of their words, and their lengths. */
  moving: Ints;
  movingCount: int;
  resting: Ints;
  restingCount: int;
}

/**
 * Starts the lanes from `started` on in the list of those that move, and takes steps until `wanted` lanes rest, or
 * for `rounds`. Returns the rounds that it took. A lane whose `LANE_TO` is 0 has matched no letter yet.
 */
export function moveProbes(probes: ProbeLanes, started: int, wanted: int, rounds: int): int {
  startProbes(probes, started);
  let done = 0;
  for (; done < rounds && probes.restingCount < wanted; done++) {
    touchRanks(probes);
    stepProbes(probes);
  }
  return done;
}

function digitOfLetter(digits: Bytes, windows: Bytes, cursor: int, stride: int): int {
  return digits[windows[cursor] + ((stride + 1) << 7)];
}

/** A new probe takes its first k steps from the table, if those letters are bases, occur, and are not its last. */
function startProbes(probes: ProbeLanes, started: int): void {
  const lanes = probes.lanes;
  const moving = probes.moving;
  const digits = probes.digits;
  const windows = probes.windows;
  const k = probes.k;
  for (let at = started; at < probes.movingCount; at++) {
    const lane = moving[at];
    let code = -1;
    if (lanes[lane + LANE_TO] === 0 && lanes[lane + LANE_LEFT] > k) {
      const stride = lanes[lane + LANE_STRIDE];
      let odd = 0;
      code = 0;
      for (let letter = 0, cursor = lanes[lane + LANE_CURSOR]; letter < k; letter++, cursor += stride) {
        const digit = digitOfLetter(digits, windows, cursor, stride);
        code |= digit << (2 * letter);
        odd |= digit;
      }
      if (odd >= NO_BASE) code = -1;
    }
    lanes[lane + LANE_DIGIT] = code;
  }
  let touched = 0;
  for (let at = started; at < probes.movingCount; at++) {
    const code = lanes[moving[at] + LANE_DIGIT];
    touched ^= probes.kmers[2 * (code & ~(code >> 31))];
  }
  lanes[PROBE_WORDS - 1] = touched;
  for (let at = started; at < probes.movingCount; at++) {
    const lane = moving[at];
    const code = lanes[lane + LANE_DIGIT];
    if (code >= 0 && probes.kmers[2 * code] < probes.kmers[2 * code + 1]) {
      lanes[lane + LANE_FROM] = probes.kmers[2 * code];
      lanes[lane + LANE_TO] = probes.kmers[2 * code + 1];
      lanes[lane + LANE_CURSOR] += k * lanes[lane + LANE_STRIDE];
      lanes[lane + LANE_LEFT] -= k;
    } else if (lanes[lane + LANE_TO] === 0) lanes[lane + LANE_TO] = probes.rows;
    lanes[lane + LANE_DIGIT] = digitOfLetter(
      digits,
      windows,
      lanes[lane + LANE_CURSOR],
      lanes[lane + LANE_STRIDE],
    );
  }
}

/** So that the cache misses overlap. The result is stored, in a spare word, only so that the loads are kept. */
function touchRanks(probes: ProbeLanes): void {
  const ranks = probes.ranks;
  const lanes = probes.lanes;
  const moving = probes.moving;
  let touched = 0;
  for (let at = probes.movingCount - 1; at >= 0; at--)
    touched ^=
      ranks[baseBlockOf(lanes[moving[at] + LANE_FROM])] ^ ranks[baseBlockOf(lanes[moving[at] + LANE_TO])];
  lanes[PROBE_WORDS - 1] = touched;
}

/** One step of each lane, with no branch that nothing could predict: a lane is written to both lists, and one grows. */
function stepProbes(probes: ProbeLanes): void {
  const ranks = probes.ranks;
  const lanes = probes.lanes;
  const moving = probes.moving;
  const resting = probes.resting;
  const digits = probes.digits;
  const windows = probes.windows;
  const count = probes.movingCount;
  let kept = 0;
  let rested = probes.restingCount;
  for (let at = 0; at < count; at++) {
    const lane = moving[at];
    const from = lanes[lane + LANE_FROM];
    const to = lanes[lane + LANE_TO];
    const digit = lanes[lane + LANE_DIGIT];
    const low = stepByBase(ranks, from, digit & 3);
    const high = stepByBase(ranks, to, digit & 3);
    // All ones if the step is taken.
    const taken = ((low - high) & (digit - NO_BASE)) >> 31;
    const stride = lanes[lane + LANE_STRIDE];
    const cursor = lanes[lane + LANE_CURSOR] + (stride & taken);
    const left = lanes[lane + LANE_LEFT] + taken;
    lanes[lane + LANE_FROM] = from ^ ((from ^ low) & taken);
    lanes[lane + LANE_TO] = to ^ ((to ^ high) & taken);
    lanes[lane + LANE_CURSOR] = cursor;
    lanes[lane + LANE_LEFT] = left;
    lanes[lane + LANE_DIGIT] = digitOfLetter(digits, windows, cursor, stride);
    const goesOn = (taken & -left) >>> 31;
    moving[kept] = lane;
    resting[rested] = lane;
    kept += goesOn;
    rested += 1 - goesOn;
  }
  probes.movingCount = kept;
  probes.restingCount = rested;
}
