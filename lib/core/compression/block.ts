// One block to a payload and back: remove long repeats, transform the literals, and code them.

import { allocate, release } from "../../memory/allocate.ts";
import { copyOf, grow } from "../../memory/arrays.ts";
import type { Workspace } from "../runtime/workspace.ts";
import { bbwt, inverseBbwt } from "../transforms/bbwt.ts";
import { damaged } from "./damage.ts";
import { findRepeats } from "./find-repeats.ts";
import { isNoise } from "./noise.ts";
import { FINISH_BYTES, RangeDecoder, RangeEncoder } from "./range-coder.ts";
import { countLiterals, decodeRepeats, encodeRepeats, removeRepeats, restoreRepeats } from "./repeats.ts";
import { STRIDE, withRunModel } from "./run-model.ts";
import { decodeTree, encodeTree } from "./symbol-tree.ts";

/** The payload is the block. */
export const STORED = 0;
/** The payload is the code of the repeats, and then the literals as they are. */
export const REPEATS = 1;
/** The payload is the code of the repeats and of the transformed literals. */
export const MODELLED = 2;

/** The share of the time after which a block is transformed, and on the way back after which its code is read. */
const SORTED = 0.4;
const DECODED = 0.75;

/**
 * Writes the shortest payload that it finds for `block` to the start of `output`, which is as long as `block`.
 * Any but a stored payload is shorter than the block.
 */
export function encodePayload(
  block: Uint8Array,
  output: Uint8Array,
  workspace: Workspace,
): { method: number; length: number } {
  const repeats = findRepeats(block, workspace);
  const coder = new RangeEncoder(output);
  encodeRepeats(coder, repeats);
  const unmodelledLength = coder.length + FINISH_BYTES + countLiterals(repeats, block.length);
  const limit = Math.min(unmodelledLength, block.length);
  if (encodeLiterals(coder, removeRepeats(block, repeats), limit, workspace)) {
    return { method: MODELLED, length: coder.length };
  }
  if (unmodelledLength >= block.length) {
    output.set(block);
    return { method: STORED, length: block.length };
  }
  const repeatsOnly = new RangeEncoder(output);
  encodeRepeats(repeatsOnly, repeats);
  repeatsOnly.finish();
  const literals = removeRepeats(block, repeats);
  output.set(literals, repeatsOnly.length);
  release(literals);
  return { method: REPEATS, length: unmodelledLength };
}

/** Finishes the code with `literals`, which it frees. Gives up if the code would not be shorter than `limit`. */
function encodeLiterals(
  coder: RangeEncoder,
  literals: Uint8Array<ArrayBuffer>,
  limit: number,
  workspace: Workspace,
): boolean {
  if (isNoise(literals)) {
    release(literals);
    return false;
  }
  const symbols = bbwt(literals, workspace.stage(0, SORTED, "compressing"), { consume: true });
  const tree = encodeTree(coder, symbols);
  withRunModel(coder, tree, symbols.length, workspace, (code) => {
    for (let from = 0; from < symbols.length && coder.length < limit; from += STRIDE) {
      workspace.stage(SORTED, 1).report("compressing", from, symbols.length);
      code(symbols.subarray(from, from + STRIDE));
    }
  });
  coder.finish();
  release(symbols);
  return coder.length < limit;
}

/** The block of `length` bytes that a payload stands for, in a new array. Any payload ends in that or an error. */
export function decodePayload(
  method: number,
  payload: Uint8Array,
  length: number,
  workspace: Workspace,
): Uint8Array<ArrayBuffer> {
  if (method === STORED) return copyOf(payload);
  const coder = new RangeDecoder(payload);
  const repeats = decodeRepeats(coder, length);
  const literalCount = countLiterals(repeats, length);
  if (method === REPEATS) {
    const literals = coder.finish();
    if (literals.length !== literalCount) throw damaged("a block has the wrong number of literals");
    return restoreRepeats(literals, repeats, length);
  }
  const literals = decodeLiterals(coder, literalCount, payload.length, workspace);
  if (repeats.length === 0) return literals;
  const block = restoreRepeats(literals, repeats, length);
  release(literals, repeats);
  return block;
}

function decodeLiterals(
  coder: RangeDecoder,
  count: number,
  payloadLength: number,
  workspace: Workspace,
): Uint8Array<ArrayBuffer> {
  const tree = decodeTree(coder);
  // It grows as data turns up, so that a length in a header cannot claim memory.
  let symbols = allocate(Uint8Array, Math.min(count, 16 * payloadLength));
  withRunModel(coder, tree, count, workspace, (code) => {
    for (let from = 0; from < count; from += STRIDE) {
      workspace.stage(0, DECODED).report("decompressing", from, count);
      const to = Math.min(count, from + STRIDE);
      symbols = grow(symbols, to, count);
      code(symbols.subarray(from, to));
    }
  });
  if (coder.finish().length > 0) throw damaged("a block's code is followed by more bytes");
  return inverseBbwt(symbols, workspace.stage(DECODED, 1, "decompressing"), { consume: true });
}
