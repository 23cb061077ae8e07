/** Backward steps in a table of bases (base-table.ts). Its rows are fewer than 2^31. */
import { countOnes, type Ints, type int } from "../../runtime/portable.ts";

export const BASE_BLOCK_WORDS: int = 8;

/** Where the words of the 32 rows start that hold `row`. */
export function baseBlockOf(row: int): int {
  return (row >>> 5) * BASE_BLOCK_WORDS;
}

/** C[base] + rank(base, row), for the base that has `digit`. */
export function stepByBase(ranks: Ints, row: int, digit: int): int {
  const at = baseBlockOf(row) + 2 * digit;
  return ranks[at] + countOnes(ranks[at + 1] & ~(-1 << (row & 31)));
}
