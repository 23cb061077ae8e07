// The shape of a tree with `arity` children to a node, which is four in an index. Entry arity × node + digit
// names a child: a symbol, NO_CHILD, or FIRST_NODE + the child's number. Node 0 is the root, and children
// follow their parent.

import { ALPHABET_SIZE, FIRST_NODE, NO_CHILD } from "./wavelet-tree.kernel.ts";

interface Subtree {
  weight: number;
  symbol: number;
  children?: Subtree[];
}

/** The Huffman tree for symbols that occur `counts[symbol]` times. It has a root even without symbols. */
export function huffmanShape(counts: Uint32Array, arity = 4): Uint32Array<ArrayBuffer> {
  const forest: Subtree[] = Array.from(counts, (weight, symbol) => ({ weight, symbol })).filter(
    ({ weight }) => weight > 0,
  );
  // A merge turns `arity` trees into one, so the spare places must go to the first merge.
  while (forest.length < arity || forest.length % (arity - 1) !== 1)
    forest.push({ weight: 0, symbol: NO_CHILD });
  while (forest.length > 1) {
    const children = forest.sort((a, b) => a.weight - b.weight).splice(0, arity);
    forest.push({
      weight: children.reduce((sum, { weight }) => sum + weight, 0),
      symbol: NO_CHILD,
      children,
    });
  }
  const shape: number[] = [];
  for (const node of forest) {
    for (const child of node.children ?? []) {
      shape.push(child.children ? FIRST_NODE + forest.push(child) - 1 : child.symbol);
    }
  }
  return Uint32Array.from(shape);
}

/** Calls `visit` for each symbol and each node above it, with the digit that leads from that node towards it. */
function forEachEdge(
  shape: Uint32Array,
  arity: number,
  visit: (symbol: number, node: number, digit: number) => void,
): void {
  // The entry that names each node. The root has none.
  const parents = [-1];
  for (const [entry, child] of shape.entries()) {
    if (child >= FIRST_NODE) parents.push(entry);
    else if (child !== NO_CHILD)
      for (let at = entry; at >= 0; at = parents[Math.floor(at / arity)])
        visit(child, Math.floor(at / arity), at % arity);
  }
}

/** Entry `node × ALPHABET_SIZE + symbol` is the digit that leads from the node towards the symbol, or else 0. */
export function digitsByNode(shape: Uint32Array, arity = 4): Uint8Array {
  const digits = new Uint8Array((shape.length / arity) * ALPHABET_SIZE);
  forEachEdge(shape, arity, (symbol, node, digit) => {
    digits[node * ALPHABET_SIZE + symbol] = digit;
  });
  return digits;
}

/** For each node, how many of the column's symbols lie below it. */
export function nodeLengths(shape: Uint32Array, counts: Uint32Array, arity = 4): Uint32Array<ArrayBuffer> {
  const lengths = new Uint32Array(shape.length / arity);
  forEachEdge(shape, arity, (symbol, node) => {
    lengths[node] += counts[symbol];
  });
  return lengths;
}

/** Whether a stored shape is a tree numbered level by level, with each symbol at most once. */
export function isTree(shape: Uint32Array): boolean {
  const seen = new Set<number>();
  let nodes = 1;
  const fits = (child: number, entry: number): boolean => {
    if (entry >= nodes * 4) return false;
    if (child >= FIRST_NODE) return child === FIRST_NODE + nodes++;
    return child === NO_CHILD || (!seen.has(child) && Boolean(seen.add(child)));
  };
  return shape.length <= ALPHABET_SIZE * 4 && shape.every(fits) && shape.length === nodes * 4;
}
