/** The loops of sort-block.ts, which explains the codes. */
import { bitAt } from "../../arrays/bits.kernel.ts";
import type { Bytes, Ints, int, Words } from "../../runtime/portable.ts";

/** How many neighbouring symbols share the escape. */
export const ESCAPED = 4;

export interface Renaming {
  /** The first byte of the target. */
  split: int;
  /** The first of the escaped symbols, which is also the first byte of their codes. */
  escape: int;
  /** The second byte of its code. The others' follow it. */
  firstDigit: int;
}

/** Writes the code of `symbol` so that it ends at `end`, and returns where it starts. */
export function putCode(renaming: Renaming, symbol: int, codes: Bytes, end: int): int {
  const digit = symbol - renaming.escape;
  if ((digit & -ESCAPED) === 0) {
    codes[end - 1] = renaming.firstDigit + digit;
    codes[end - 2] = renaming.escape;
    return end - 2;
  }
  codes[end - 1] = symbol - ((~digit >> 31) & (ESCAPED - 1));
  return end - 1;
}

/** Writes the codes of the positions `from..to` so that they end at `end`, and returns where they start. */
export function encodeBlock(
  renaming: Renaming,
  text: Bytes,
  above: Ints,
  from: int,
  to: int,
  codes: Bytes,
  end: int,
): int {
  const split = renaming.split;
  for (let i = to - 1; i >= from; i--) {
    const byte = text[i];
    end = putCode(renaming, byte + 1 + 2 * (((split - byte) >>> 31) | bitAt(above, i)), codes, end);
  }
  return end;
}

/** A renamed block's column on its way back to bytes. */
export interface Decoding {
  renaming: Renaming;
  sorted: Bytes;
  /** For each digit, the next row that starts with it: LF of its next occurrence in `sorted`. */
  digitRows: Words;
  /** The byte for each symbol. */
  bytes: Bytes;
  column: Bytes;
  length: int;
  /** The row in `column` of the block's first position, which ends in symbol 0. */
  firstRow: int;
}

/** Appends the rows `from..to` to the column, but for those that start inside a code. */
export function decodeBlock(decoding: Decoding, from: int, to: int): void {
  const sorted = decoding.sorted;
  const digitRows = decoding.digitRows;
  const bytes = decoding.bytes;
  const column = decoding.column;
  const escapeByte = decoding.renaming.escape;
  const firstDigit = decoding.renaming.firstDigit;
  let length = decoding.length;
  for (let row = from; row < to; row++) {
    const code = sorted[row];
    if (code === escapeByte) continue;
    let symbol = code + (((escapeByte - code) >> 31) & (ESCAPED - 1));
    const digit = code - firstDigit;
    if ((digit & -ESCAPED) === 0) {
      if (sorted[digitRows[digit]] === escapeByte) symbol = escapeByte + digit;
      digitRows[digit]++;
    }
    if (symbol === 0) decoding.firstRow = length;
    column[length++] = bytes[symbol];
  }
  decoding.length = length;
}
