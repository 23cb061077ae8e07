// The shape of a tree with four children to a node. Entry 4 × node + digit names a child: a symbol,
// NO_CHILD, or FIRST_NODE + the child's number. Node 0 is the root, and children follow their parent.

import { damaged } from "../search/index-file.ts";

/** The 256 bytes, and a terminator for collections that use them all. */
export const ALPHABET_SIZE = 257;
export const NO_CHILD = 257;
export const FIRST_NODE = 258;

interface Subtree {
  weight: number;
  symbol: number;
  children?: Subtree[];
}

/** The Huffman tree for symbols that occur `counts[symbol]` times. It has a root even without symbols. */
export function huffmanShape(counts: Uint32Array): Uint32Array<ArrayBuffer> {
  const forest: Subtree[] = Array.from(counts, (weight, symbol) => ({ weight, symbol })).filter(
    ({ weight }) => weight > 0,
  );
  // A merge turns four trees into one, so the spare places must go to the first merge.
  while (forest.length < 4 || forest.length % 3 !== 1) forest.push({ weight: 0, symbol: NO_CHILD });
  while (forest.length > 1) {
    const children = forest.sort((a, b) => a.weight - b.weight).splice(0, 4);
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

/** For each symbol, the entries of `shape` that lead to it from the root. None if it does not occur. */
export function symbolPaths(shape: Uint32Array): number[][] {
  const paths: number[][] = Array.from({ length: ALPHABET_SIZE }, () => []);
  const nodePaths: number[][] = [[]];
  for (const [entry, child] of shape.entries()) {
    const path = [...nodePaths[entry >>> 2], entry];
    if (child >= FIRST_NODE) nodePaths.push(path);
    else if (child !== NO_CHILD) paths[child] = path;
  }
  return paths;
}

/** Refuses a stored shape that is not a tree numbered level by level, with each symbol at most once. */
export function checkShape(shape: Uint32Array): void {
  const seen = new Set<number>();
  let nodes = 1;
  const fits = (child: number, entry: number): boolean => {
    if (entry >= nodes * 4) return false;
    if (child >= FIRST_NODE) return child === FIRST_NODE + nodes++;
    return child === NO_CHILD || (!seen.has(child) && Boolean(seen.add(child)));
  };
  if (shape.length > ALPHABET_SIZE * 4 || !shape.every(fits) || shape.length !== nodes * 4) {
    throw damaged("its symbols do not form a tree");
  }
}
