import {
  copyBytes,
  equalBits,
  type int,
  least,
  lowestBit,
  type View,
  type Words,
} from "../runtime/portable.ts";
import { gapMask, placeOfGap, placeOfSymbol, type RankTable } from "./rank-table.kernel.ts";

/** A merge by gaps under way. Both buffers have room for `copyBytes` to overrun. */
export interface Interleaving {
  /** The next row of the table, and how many other rows come before it, but for its overflows from `overflow` on. */
  row: int;
  pending: int;
  overflow: int;
  /** Rows of the table, ascending. Those before `moved` now hold their merged rows. `base` is the merged row of `output[0]`. */
  rows: Words;
  moved: int;
  base: int;
  /** Not 0 if most gaps are 0, so that it pays to look for runs of those. */
  isSparse: int;
  input: View;
  inputAt: int;
  inputEnd: int;
  output: View;
  outputAt: int;
  outputEnd: int;
}

/** Goes on until the output is full or more input is needed. The overflows are sorted. They and `rows` end with a row past the last. */
export function interleave(table: RankTable, state: Interleaving): void {
  const input = state.input;
  const output = state.output;
  const inputEnd = state.inputEnd;
  const outputEnd = state.outputEnd;
  const records = table.records;
  const half = table.half;
  const mask = gapMask(table);
  const width = 1 << table.gapBits;
  const isSparse = state.isSparse;
  let stopRow = nextStop(table, state);
  let row = state.row;
  let pending = state.pending;
  let inputAt = state.inputAt;
  let outputAt = state.outputAt;
  // The row's symbol and gap, which move on by one until the half of a record ends at `halfEnd`.
  let symbol = placeOfSymbol(table, row);
  let gap = placeOfGap(table, row);
  let halfEnd = row - (row % half) + half;
  while (true) {
    if (pending > inputEnd - inputAt || pending >= outputEnd - outputAt) {
      const count = least(inputEnd - inputAt, outputEnd - outputAt);
      copyBytes(input, inputAt, output, outputAt, count);
      inputAt += count;
      outputAt += count;
      pending -= count;
      break;
    }
    copyBytes(input, inputAt, output, outputAt, pending);
    inputAt += pending;
    outputAt += pending;
    if (row === stopRow) {
      const hasOverflow = row === table.overflows[state.overflow];
      if (hasOverflow) state.overflow++;
      else state.rows[state.moved++] = state.base + outputAt;
      pending = hasOverflow ? mask + 1 : 0;
      stopRow = nextStop(table, state);
      continue;
    }
    let run = 1;
    if (isSparse !== 0) {
      const zeroGaps = lowestBit(~equalBits(records, gap + width, 0) | (1 << 31)) >>> table.gapBits;
      run = least(least(1 + zeroGaps, halfEnd - row), least(stopRow - row, outputEnd - outputAt));
      copyBytes(records, symbol, output, outputAt, run);
    } else output.setUint8(outputAt, records.getUint8(symbol));
    outputAt += run;
    symbol += run;
    gap += run << table.gapBits;
    row += run;
    if (row === halfEnd) {
      symbol = placeOfSymbol(table, row);
      gap = placeOfGap(table, row);
      halfEnd += half;
    }
    pending = records.getUint16(gap, true) & mask;
  }
  state.row = row;
  state.pending = pending;
  state.inputAt = inputAt;
  state.outputAt = outputAt;
}

/** The next row that has an overflow or is to be moved. */
function nextStop(table: RankTable, state: Interleaving): int {
  return least(table.overflows[state.overflow], state.rows[state.moved]);
}
