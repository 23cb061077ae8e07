/** Gives a whole number below its argument. */
export type Random = (below: number) => number;

/** A linear congruential generator, read by its high bits. Its seed is fixed, so a sample never changes. */
export function seededRandom(): Random {
  let state = 1994;
  return (below) => {
    state = (Math.imul(state, 1664525) + 1013904223) >>> 0;
    return Math.floor((state / 2 ** 32) * below);
  };
}

/** Favours the first items, as real words and addresses do. */
export function pickSkewed<T>(random: Random, items: readonly T[]): T {
  return items[random(1 + random(items.length))];
}
