// The binary decisions that spell a symbol. The tree keeps the symbols in order, so that digits or capitals
// share their decisions, and is balanced by how many runs each symbol starts, so that the decisions are few.

import { damaged } from "./damage.ts";
import { AdaptiveBits, codePlainBits } from "./numbers.ts";
import type { BitCoder } from "./range-coder.ts";

/** Values of `SymbolTree.sides`. A symbol that is not below the node has 0. */
export const LEFT = 1;
export const RIGHT = 2;

/** Leaves are the nodes 0 to size − 1: the symbols. Inner nodes follow in preorder, from the root at `size`. */
export interface SymbolTree {
  /** The byte that each symbol stands for, ascending. There are at least two. */
  readonly alphabet: Uint8Array;
  /** The children of node `size + i`, at 2i and 2i + 1. */
  readonly children: Int32Array;
  /** The side of node `size + i` on which a symbol lies, at `symbol * size + i`. */
  readonly sides: Uint8Array;
}

/** Chooses and writes the tree for `bytes`. */
export function encodeTree(coder: BitCoder, bytes: Uint8Array): SymbolTree {
  const runs = countRuns(bytes);
  // A tree needs two leaves.
  if (runs.filter(Boolean).length < 2) runs[bytes[0] ^ 1] = 1;
  const alphabet = codeAlphabet(coder, runs);
  const before = new Uint32Array(alphabet.length + 1);
  for (const [symbol, byte] of alphabet.entries()) before[symbol + 1] = before[symbol] + runs[byte];
  return codeShape(coder, alphabet, (from, to) => {
    const imbalance = (split: number): number => Math.abs(2 * before[split] - before[from] - before[to]);
    let split = from + 1;
    while (split + 1 < to && imbalance(split + 1) < imbalance(split)) split++;
    return split;
  });
}

export function decodeTree(coder: BitCoder): SymbolTree {
  const alphabet = codeAlphabet(coder, new Uint32Array(256));
  if (alphabet.length < 2) throw damaged("a block's alphabet has fewer than two symbols");
  return codeShape(coder, alphabet, () => 0);
}

function countRuns(bytes: Uint8Array): Uint32Array {
  const runs = new Uint32Array(256);
  for (let at = 0, last = -1; at < bytes.length; at++) {
    const byte = bytes[at];
    runs[byte] += -((byte ^ last) & 0x1ff) >>> 31;
    last = byte;
  }
  return runs;
}

function codeAlphabet(coder: BitCoder, runs: Uint32Array): Uint8Array {
  const bits = new AdaptiveBits(2);
  const alphabet: number[] = [];
  for (let byte = 0, present = 0; byte < 256; byte++) {
    present = bits.codeBit(coder, present, runs[byte] > 0 ? 1 : 0);
    if (present) alphabet.push(byte);
  }
  return Uint8Array.from(alphabet);
}

/** `choose` gives the first symbol on the right of the node that spans the symbols `from` to `to`. */
function codeShape(
  coder: BitCoder,
  alphabet: Uint8Array,
  choose: (from: number, to: number) => number,
): SymbolTree {
  const size = alphabet.length;
  const children = new Int32Array(2 * size);
  const sides = new Uint8Array(size * size);
  let innerNodes = 0;
  const codeNode = (from: number, to: number): number => {
    if (to - from === 1) return from;
    const inner = innerNodes++;
    const split =
      from + 1 + codePlainBits(coder, 32 - Math.clz32(to - from - 2), choose(from, to) - from - 1);
    if (split >= to) throw damaged("a block's symbol tree has an empty branch");
    for (let symbol = from; symbol < to; symbol++)
      sides[symbol * size + inner] = symbol < split ? LEFT : RIGHT;
    children[2 * inner] = codeNode(from, split);
    children[2 * inner + 1] = codeNode(split, to);
    return size + inner;
  };
  codeNode(0, size);
  return { alphabet, children, sides };
}
