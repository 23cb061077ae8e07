import { portion, type Report } from "../../../contract/report.ts";

/** What a `Report` hears. */
export type Step = Parameters<Report>;

/**
 * A query that yields its progress after each short step. Between steps the index may
 * answer other queries, and the rest of this one may be dropped.
 */
export type Steps<T> = Generator<Step, T, void>;

/** `steps` as the part from `from` to `to` of a longer query. */
export function* stage<T>(steps: Steps<T>, from: number, to: number): Steps<T> {
  const heard: Step[] = [];
  const report = portion((...step) => heard.push(step), from, to);
  for (;;) {
    const step = steps.next();
    if (step.done) return step.value;
    report(...step.value);
    yield heard.pop() as Step;
  }
}

/** A linear pass over this many items is a short step. */
const STEP_ITEMS = 1 << 16;

/** Runs a pass over `0..length`, a short step at a time. */
export function* inSteps(
  phase: string,
  length: number,
  pass: (from: number, to: number) => void,
): Steps<void> {
  for (let at = 0; at < length; at += STEP_ITEMS) {
    pass(at, Math.min(length, at + STEP_ITEMS));
    yield [phase, at, length];
  }
}

/** Runs a query to its end, without a pause. */
export function finish<T>(steps: Steps<T>): T {
  for (;;) {
    const step = steps.next();
    if (step.done) return step.value;
  }
}
