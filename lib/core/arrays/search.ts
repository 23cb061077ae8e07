/** The index of the first of some ascending numbers that is above `value`, or else their length. */
export function firstAbove(numbers: Uint32Array | Float64Array, value: number): number {
  let from = 0;
  let to = numbers.length;
  while (from < to) {
    const middle = from + ((to - from) >>> 1);
    if (numbers[middle] > value) to = middle;
    else from = middle + 1;
  }
  return from;
}
