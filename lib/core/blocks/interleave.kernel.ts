import { copyBytes, type int, least, type View } from "../runtime/portable.ts";
import { gapMask, placeOfGap, placeOfSymbol, type RankTable } from "./rank-table.kernel.ts";

/** A merge by gaps under way. Both buffers have room for `copyBytes` to overrun. */
export interface Interleaving {
  /** The next row of the table, and how many other rows come before it, but for its overflows from `overflow` on. */
  row: int;
  pending: int;
  overflow: int;
  input: View;
  inputAt: int;
  inputEnd: int;
  output: View;
  outputAt: int;
  outputEnd: int;
}

/** Goes on until the output is full or more input is needed. The overflows are sorted, and end with a row past the last. */
export function interleave(table: RankTable, state: Interleaving): void {
  const input = state.input;
  const output = state.output;
  const inputEnd = state.inputEnd;
  const outputEnd = state.outputEnd;
  const records = table.records;
  const half = table.half;
  const mask = gapMask(table);
  const width = 1 << table.gapBits;
  let overflowRow = table.overflows[state.overflow];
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
    if (row === overflowRow) {
      overflowRow = table.overflows[++state.overflow];
      pending = mask + 1;
      continue;
    }
    output.setUint8(outputAt++, records.getUint8(symbol++));
    gap += width;
    if (++row === halfEnd) {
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
