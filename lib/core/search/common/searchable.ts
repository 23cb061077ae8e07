// All that queries know of an index, whatever its kind of column.

import type { Packed } from "../../../contract/lists.ts";
import type { ArrayType } from "../../../memory/allocate.ts";
import { grow } from "../../../memory/arrays.ts";
import type { Rows } from "../../rank/rows.ts";
import type { Steps } from "./steps.ts";

export type { Rows };

/** The positions from `start` to before `end`, which are to be decoded to `target` in the result. */
export interface Passage {
  readonly start: number;
  readonly end: number;
  readonly target: number;
  /** The end of the text or record that holds them, and the row whose last symbol comes just before that end. */
  readonly boundary: { readonly position: number; readonly row: number };
}

export interface Searchable {
  /** The number of rows. */
  readonly length: number;
  /** The type of every array of rows or positions that it is given. */
  readonly Rows: ArrayType<Rows>;

  /**
   * The backward step, for `count` ranges. Range i is from `ranges[2i]` to before `ranges[2i + 1]`, and becomes that
   * of the rotations that are `symbols[i]` followed by one of its own. The symbol need not occur, and an empty
   * result need only have equal ends. A few hundred ranges at a time overlap their cache misses.
   */
  backwardStep(ranges: Rows, symbols: Uint16Array, count: number): void;

  /** Fills `positions` with those of some ranges' rows: range after range, and in any order within one. */
  locateRanges(ranges: Rows, positions: Rows): Steps<void>;

  /** Reads the rows that end in a symbol, from the first on. A column of runs has steps as quick as a table made of that. */
  marksOf?(symbol: number): { take(count: number): number };

  /** Writes the symbols of the passages into `bytes`. */
  decode(passages: Passage[], bytes: Uint8Array): Steps<void>;
}

export const NO_TERMINATOR = 2 ** 32 - 1;

/** What queries know of the records of a sequence index. */
export interface SearchedRecords {
  /** The symbol after each record, or `NO_TERMINATOR` if they are circular. */
  readonly terminator: number;
  /** Whether the letters of some files were made upper case. Patterns then match either case. */
  readonly upperCased: boolean;
  /** Whether the index was built with that option. Version 1 does not say. */
  readonly keepCase?: boolean | undefined;
  /** Where each record ends, after its terminator if it has one. */
  readonly ends: Rows;
  /** The lowest row of each record's own rotation. */
  readonly rows: Rows;
  /** A name for each record, or none at all. */
  readonly names: Packed;
  /** Entry i holds the records before `ends[i]`. Entries with equal names are one sample. */
  readonly samples?: { readonly names: Packed; readonly ends: Uint32Array } | undefined;
}

/** `grow`, which keeps the type of any array. */
export function growRows<T extends Rows>(rows: T, needed: number): T {
  return grow(rows as Uint32Array, needed) as T;
}

/** How often each byte occurs: the size of the range that a backward step from all rows leads to. */
export function countBytesIn(index: Searchable): Float64Array {
  const bytes = Uint16Array.from({ length: 256 }, (_, byte) => byte);
  const ranges = new index.Rows(2 * bytes.length);
  for (const byte of bytes) ranges[2 * byte + 1] = index.length;
  index.backwardStep(ranges, bytes, bytes.length);
  return Float64Array.from(bytes, (byte) => ranges[2 * byte + 1] - ranges[2 * byte]);
}
