import type { LyndonFactorization } from "bbwt";

const MAX_BARS = 96;

/** The lengths of any number of factors, cut down to what a plot can show. */
export interface FactorProfile {
  /** The number of factors, copies included. */
  count: number;
  /** How many neighbouring factors share a bar. */
  perBar: number;
  /** The longest factor of each bar, in the order of the text. */
  bars: number[];
}

export function profileFactors({ lengths, counts }: LyndonFactorization): FactorProfile {
  const count = counts.reduce((sum, copies) => sum + copies, 0);
  const perBar = Math.max(1, Math.ceil(count / MAX_BARS));
  const bars = new Array<number>(Math.ceil(count / perBar)).fill(0);
  for (let index = 0, first = 0; index < lengths.length; first += counts[index++]) {
    for (let bar = Math.floor(first / perBar); bar * perBar < first + counts[index]; bar++) {
      bars[bar] = Math.max(bars[bar], lengths[index]);
    }
  }
  return { count, perBar, bars };
}
