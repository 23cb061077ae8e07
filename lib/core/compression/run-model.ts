// Sets up the model of run-model.kernel.ts in a heap, and passes a block through it a stride at a time.

import { copyOf } from "../../memory/arrays.ts";
import type { Workspace } from "../runtime/workspace.ts";
import { BY_FIRST, FIRST_GAIN, FIRST_WEIGHT } from "./head-model.kernel.ts";
import { log, MAX_LOGIT } from "./mixing.kernel.ts";
import { type BitCoder, CERTAIN } from "./range-coder.ts";
import {
  BY_HISTORY,
  BY_PAIR,
  EPOCH,
  FREQUENCIES,
  LONG_RUNS,
  type RunState,
  WINDOW,
} from "./run-model.kernel.ts";
import type { SymbolTree } from "./symbol-tree.ts";

/** Symbols coded in one call. */
export const STRIDE = 128 * EPOCH;

/** The tables for the largest alphabet, and a stride. */
const TABLE_BYTES = 2 ** 21;

/** Codes the block's next bytes, a whole stride unless they are its last. A decoder fills them in. */
export type CodeStride = (bytes: Uint8Array) => void;

/** Lets `use` code a block of `length` bytes, all of them in the tree's alphabet. */
export function withRunModel(
  coder: BitCoder,
  tree: SymbolTree,
  length: number,
  outer: Workspace,
  use: (code: CodeStride) => void,
): void {
  const { state } = coder;
  const { code } = state;
  outer.withHeap(length < outer.tuning.wasmFrom ? 0 : TABLE_BYTES + code.length, (workspace) => {
    const { kernels } = workspace;
    const model = createModel(coder, tree, workspace);
    const symbols = workspace.allocate(Uint8Array, WINDOW + Math.min(length, STRIDE));
    const byteOf = copyOf(tree.alphabet, workspace);
    const symbolOf = workspace.allocate(Uint8Array, 256);
    for (const [symbol, byte] of byteOf.entries()) symbolOf[byte] = symbol;
    state.code = workspace.copyIn(code);

    use((bytes) => {
      const end = WINDOW + bytes.length;
      symbols.set(bytes, WINDOW);
      kernels.translateBytes(symbols, WINDOW, end, symbolOf);
      kernels.codeSymbols(model, symbols, bytes.length);
      coder.checkLength();
      symbols.copyWithin(0, bytes.length, end);
      if (!state.isDecoder) return;
      kernels.translateBytes(symbols, WINDOW, end, byteOf);
      bytes.set(symbols.subarray(WINDOW, end));
    });

    if (!state.isDecoder) code.set(state.code.subarray(0, state.length));
    state.code = code;
  });
}

function createModel({ state }: BitCoder, tree: SymbolTree, workspace: Workspace): RunState {
  const size = tree.alphabet.length;
  const table = workspace
    .allocate(Int32Array, BY_PAIR + 2 * size * size)
    .fill(7 << 19, LONG_RUNS, BY_HISTORY);
  for (let count = 0; count <= WINDOW; count++)
    table[FREQUENCIES + count] = log(count + 1) - log(WINDOW + 1 - count);
  const heads = {
    coder: state,
    size,
    children: workspace.copyIn(tree.children),
    sides: workspace.copyIn(tree.sides),
    squash: workspace.copyIn(squashCurve()),
    table: workspace.allocate(Int32Array, BY_FIRST + size * size),
    fastGain: FIRST_GAIN,
    slowGain: FIRST_GAIN,
    fastWeight: FIRST_WEIGHT,
    slowWeight: FIRST_WEIGHT,
    rate: 0,
  };
  return {
    heads,
    table,
    weight: 6144,
    first: 0,
    second: 1,
    third: 0,
    repeats: 0,
    history: 0,
    average: 0,
    ranks: 0,
    epoch: 0,
  };
}

let curve: Int32Array | undefined;

/** The probability of each sum, at `squashIndex(sum)`. */
function squashCurve(): Int32Array {
  if (curve) return curve;
  curve = new Int32Array(2 * MAX_LOGIT + 1);
  for (let logit = 0, against = 2 ** 30; logit <= MAX_LOGIT; logit++, against -= against >> 8) {
    const probability = Number((BigInt(CERTAIN) << 30n) / BigInt(2 ** 30 + against));
    curve[MAX_LOGIT + logit] = probability;
    curve[MAX_LOGIT - logit] = CERTAIN - probability;
  }
  return curve;
}
