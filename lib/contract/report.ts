/** Hears how far a piece of work has come, from 0 to 1. Cheap, but not for inner loops. */
export type Report = (fraction: number, phase: string) => void;

/** For work that nobody watches. */
export const silent: Report = () => {};

/** The report of work that may start again. It waits at the highest fraction so far. */
export function rising(report: Report): Report {
  if (report === silent) return silent;
  let highest = 0;
  return (fraction, phase) => {
    highest = Math.max(highest, fraction);
    report(highest, phase);
  };
}

/** The report of a step that makes up `from` to `to` of the whole, under `phase` if one is given. */
export function portion(report: Report, from: number, to: number, phase?: string): Report {
  if (report === silent) return silent;
  return (fraction, ownPhase) => report(from + (to - from) * fraction, phase ?? ownPhase);
}
