/** One array of a structure. The same bytes serve in memory and in a file. */
export type Section = Uint8Array<ArrayBuffer> | Uint32Array<ArrayBuffer> | Int32Array<ArrayBuffer>;

/** Hands out a file's sections in order, as views. A section must have `expected` items, if that is given. */
export interface SectionReader {
  bytes(expected?: number): Uint8Array<ArrayBuffer>;
  words(expected?: number): Uint32Array<ArrayBuffer>;
  /** Words as signed numbers, which keeps operations on their bits in 32-bit registers. */
  bits(expected: number): Int32Array<ArrayBuffer>;
  /** Refuses the file, for `cause`, unless `isSound`. */
  check(isSound: boolean, cause: string): void;
}

/** Whether no number is less than the one before it. */
export function ascends(numbers: Uint32Array): boolean {
  for (let at = 1; at < numbers.length; at++) if (numbers[at] < numbers[at - 1]) return false;
  return true;
}
