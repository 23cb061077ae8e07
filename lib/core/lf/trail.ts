/** The only loops of a walk that touch the mapping, and so the ones that wait for memory. */

/** Replaces `next[row]` once a row is walked, or is a start. No row has this number. */
export const WALKED = 0xffffffff;
/** How many walkers go through a round together. */
export const BATCH = 128;
/** The steps of a round. Loops that read the trail are unrolled for it. */
export const ROUND_STEPS = 4;

/**
 * Where walker i of a batch is after j steps of the round, at `j * BATCH + i`. One that has come to a
 * start stays there. An array that is a constant compiles to far shorter loops, and one walk runs at a time.
 */
export const trail: Uint32Array = /* @__PURE__ */ new Uint32Array(BATCH * (ROUND_STEPS + 1));
/** Keeps the compiler from dropping the loads of `prefetch`. */
const sink = /* @__PURE__ */ new Int32Array(1);

/** Completes the trail of `count` walkers from its first rows, and marks the rows that they leave. */
export function layTrail(next: Uint32Array, count: number): void {
  for (let at = 0; at < ROUND_STEPS * BATCH; at += BATCH) {
    prefetch(next, at, at + count);
    follow(next, at, at + count);
  }
}

/** The misses of one step, in a loop so short that they overlap. */
function prefetch(next: Uint32Array, from: number, to: number): void {
  let sum = 0;
  for (let i = from; i + 8 <= to; i += 8) {
    sum ^= next[trail[i]] ^ next[trail[i + 1]] ^ next[trail[i + 2]] ^ next[trail[i + 3]];
    sum ^= next[trail[i + 4]] ^ next[trail[i + 5]] ^ next[trail[i + 6]] ^ next[trail[i + 7]];
  }
  sink[0] = sum;
}

function follow(next: Uint32Array, from: number, to: number): void {
  for (let i = from; i < to; i++) {
    const row = trail[i];
    const after = next[row];
    next[row] = WALKED;
    trail[i + BATCH] = after === WALKED ? row : after;
  }
}

/** The first row from `row` on that is not walked, or `to`. */
export function firstUnwalked(next: Uint32Array, row: number, to: number): number {
  for (; row + 8 <= to; row += 8) {
    const low = next[row] & next[row + 1] & next[row + 2] & next[row + 3];
    if (low !== ~0 || (next[row + 4] & next[row + 5] & next[row + 6] & next[row + 7]) !== ~0) break;
  }
  while (row < to && next[row] === WALKED) row++;
  return row;
}
