// Algorithms say how many of their own units are done. Only this file turns that into a fraction.

/** Hears that `done` of `total` units of a step are done. Cheap, but not for inner loops. */
export type Report = (phase: string, done: number, total: number) => void;

/** For work that nobody watches. */
export const silent: Report = () => {};

/** A report for somebody who wants a fraction, from 0 to 1. A `total` may be a guess that `done` passes. */
export function asFraction(listen: (fraction: number, phase: string) => void): Report {
  return (phase, done, total) => listen(total > 0 ? Math.min(done / total, 1) : 0, phase);
}

/** The report of work that may start again. It waits at the highest fraction so far. */
export function rising(report: Report): Report {
  if (report === silent) return silent;
  let highest = 0;
  return asFraction((fraction, phase) => {
    highest = Math.max(highest, fraction);
    report(phase, highest, 1);
  });
}

/** The report of a step that makes up `from` to `to` of the whole, under `phase` if one is given. */
export function portion(report: Report, from: number, to: number, phase?: string): Report {
  if (report === silent) return silent;
  return asFraction((fraction, ownPhase) => report(phase ?? ownPhase, from + (to - from) * fraction, 1));
}
