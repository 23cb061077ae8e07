/** One step of the inverse: it reads a letter at row `from` of the first column, and moves to its twin. */
export interface Step {
  from: number;
  /** Where the same occurrence of that letter stands in the last column. */
  to: number;
  byte: number;
  /** Which cycle it belongs to, from 0. Cycles spell the factors from last to first. */
  cycle: number;
  /** Whether `to` is the row where the cycle began. */
  closes: boolean;
}

/** The steps that invert `last`, which is a BBWT. There is one for each row. */
export function stepsOfInverse(last: Uint8Array): Step[] {
  // The sort is stable, so the k-th copy of a letter in one column is its k-th copy in the other.
  const twin = [...last.keys()].sort((a, b) => last[a] - last[b]);
  const visited = new Set<number>();
  const steps: Step[] = [];
  for (let first = 0, cycle = 0; first < last.length; first++) {
    if (visited.has(first)) continue;
    for (let from = first; !visited.has(from); from = twin[from]) {
      visited.add(from);
      const to = twin[from];
      steps.push({ from, to, byte: last[to], cycle, closes: to === first });
    }
    cycle++;
  }
  return steps;
}
