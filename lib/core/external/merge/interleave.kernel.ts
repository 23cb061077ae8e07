import {
  copyBytes,
  copyVector,
  type int,
  least,
  OVERRUN,
  type View,
  type Words,
} from "../../runtime/portable.ts";

/** A merge by gaps under way. All buffers have room for 32 bytes more. */
export interface Interleaving {
  /** The table's rows `firstRow..endRow`, and their gaps of 2^`gapBits` bytes. */
  symbols: View;
  gaps: View;
  gapBits: int;
  firstRow: int;
  endRow: int;
  /** A row for each `gapLimit` other rows more. */
  overflows: Words;
  gapLimit: int;
  /** The next row of the table, and how many other rows come before it, but for its overflows from `overflow` on. */
  row: int;
  pending: int;
  overflow: int;
  /** Rows of the table, ascending. Those before `moved` now hold their merged rows. `base` is the merged row of `output[0]`. */
  rows: Words;
  moved: int;
  base: int;
  input: View;
  inputAt: int;
  inputEnd: int;
  output: View;
  outputAt: int;
  outputEnd: int;
}

/** The gap of the row at `index` of the buffers, but for its overflows. */
export function gapIn(gaps: View, index: int, gapBits: int): int {
  return gaps.getUint16(index << gapBits, true) & ((1 << (8 << gapBits)) - 1);
}

/**
 * Goes on until the output is full, or more input or rows are needed. The overflows are sorted. They and `rows`
 * end with a row past the last.
 */
export function interleave(state: Interleaving): void {
  const input = state.input;
  const output = state.output;
  const inputEnd = state.inputEnd;
  const outputEnd = state.outputEnd;
  const symbols = state.symbols;
  const gaps = state.gaps;
  const gapBits = state.gapBits;
  const end = state.endRow - state.firstRow;
  let stop = nextStop(state);
  let index = state.row - state.firstRow;
  let pending = state.pending;
  let inputAt = state.inputAt;
  let outputAt = state.outputAt;
  while (index < end) {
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
    if (index === stop) {
      const hasOverflow = state.firstRow + index === state.overflows[state.overflow];
      if (hasOverflow) state.overflow++;
      else state.rows[state.moved++] = state.base + outputAt;
      pending = hasOverflow ? state.gapLimit : 0;
      stop = nextStop(state);
      continue;
    }
    const most = least(stop, end) - index;
    // So many rows with short gaps reach the end of no buffer.
    const last = index + least(most - 1, least(inputEnd - inputAt, outputEnd - outputAt - 1) >>> 5);
    for (; index < last; index++) {
      const gap = gapIn(gaps, index + 1, gapBits);
      if (gap > OVERRUN) break;
      output.setUint8(outputAt, symbols.getUint8(index));
      copyVector(input, inputAt, output, outputAt + 1);
      inputAt += gap;
      outputAt += 1 + gap;
    }
    output.setUint8(outputAt++, symbols.getUint8(index++));
    pending = gapIn(gaps, index, gapBits);
  }
  state.row = state.firstRow + index;
  state.pending = pending;
  state.inputAt = inputAt;
  state.outputAt = outputAt;
}

/** Where in the buffers the next row is, or would be, that has an overflow or is to be moved. */
function nextStop(state: Interleaving): int {
  return least(state.overflows[state.overflow], state.rows[state.moved]) - state.firstRow;
}
