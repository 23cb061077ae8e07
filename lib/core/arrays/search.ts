/** The first place in `from..to` of some ascending numbers whose number is above `value`, or else `to`. */
export function firstAbove(
  numbers: Uint32Array | Float64Array,
  value: number,
  from = 0,
  to = numbers.length,
): number {
  while (from < to) {
    const middle = from + ((to - from) >>> 1);
    if (numbers[middle] > value) to = middle;
    else from = middle + 1;
  }
  return from;
}
