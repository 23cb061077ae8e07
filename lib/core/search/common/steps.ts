/**
 * A query that yields its progress, from 0 to 1, after each short step. Between steps the index may
 * answer other queries, and the rest of this one may be dropped.
 */
export type Steps<T> = Generator<number, T, void>;

/** `steps` as the part from `from` to `to` of a longer query. */
export function* stage<T>(steps: Steps<T>, from: number, to: number): Steps<T> {
  for (;;) {
    const step = steps.next();
    if (step.done) return step.value;
    yield from + (to - from) * step.value;
  }
}

/** A linear pass over this many items is a short step. */
const STEP_ITEMS = 1 << 16;

/** Runs a pass over `from..to`, a short step at a time. */
export function* inSteps(from: number, to: number, pass: (from: number, to: number) => void): Steps<void> {
  for (let at = from; at < to; at += STEP_ITEMS) {
    pass(at, Math.min(to, at + STEP_ITEMS));
    yield (at - from) / (to - from);
  }
}

/** Runs a query to its end, without a pause. */
export function finish<T>(steps: Steps<T>): T {
  for (;;) {
    const step = steps.next();
    if (step.done) return step.value;
  }
}
