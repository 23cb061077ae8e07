/**
 * The last column of a transform, with rank. This is all that an index, or an inverse that keeps no
 * LF mapping, knows of the column, so any rank structure can stand behind it.
 *
 * Below, C[c] is the number of symbols less than c, and rank(c, row) the number of c's before `row`.
 *
 * A rank in a large column waits for memory. So both operations take many rows, in place, and overlap
 * their cache misses. Any `count` is allowed, and a few hundred rows are enough for full speed.
 */
export interface RankedColumn {
  /** The number of rows. */
  readonly length: number;

  /**
   * The LF mapping. For each i below `count`, `symbols[i]` becomes the symbol c that ends `rows[i]`,
   * and `rows[i]` becomes C[c] + rank(c, rows[i]): the row of the rotation that starts one symbol earlier.
   */
  lf(rows: Uint32Array, symbols: Uint16Array, count: number): void;

  /**
   * The backward step, for `count` ranges of rows. Range i is from `ranges[2i]` to before `ranges[2i + 1]`.
   * With c = `symbols[i]`, each of its two ends becomes C[c] + rank(c, end): the range of the rotations
   * that are c followed by one of its own. The symbol need not occur, and `symbols` is not changed.
   */
  backwardStep(ranges: Uint32Array, symbols: Uint16Array, count: number): void;
}
