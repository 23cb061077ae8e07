import { copyBytes, type int, least, type View } from "../runtime/portable.ts";
import { gapMask, gapOf, type RankTable, symbolAt } from "./rank-table.kernel.ts";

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
  let row = state.row;
  let pending = state.pending;
  let inputAt = state.inputAt;
  let outputAt = state.outputAt;
  while (true) {
    const count = least(pending, least(inputEnd - inputAt, outputEnd - outputAt));
    copyBytes(input, inputAt, output, outputAt, count);
    inputAt += count;
    outputAt += count;
    pending -= count;
    if (pending > 0 || outputAt === outputEnd) break;
    if (row === table.overflows[state.overflow]) {
      state.overflow++;
      pending = gapMask(table) + 1;
    } else {
      output.setUint8(outputAt++, table.records.getUint8(symbolAt(table, row)));
      pending = gapOf(table, ++row);
    }
  }
  state.row = row;
  state.pending = pending;
  state.inputAt = inputAt;
  state.outputAt = outputAt;
}
