import { bbwt, bwt, circularSuffixArray, lyndonFactorization, suffixArray } from "bbwt/core";

/** One copy of a Lyndon factor. */
export interface Factor {
  /** Its place among the distinct factors, which picks its colour. So equal factors look alike. */
  distinct: number;
  start: number;
  bytes: Uint8Array;
}

export type PositionType = "L" | "S" | "S*";

/** All that the Learn view shows about a short text. Positions count from 0. */
export interface Lesson {
  text: Uint8Array;
  factors: Factor[];
  /** The factor of each position. */
  factorAt: Factor[];
  types: PositionType[];
  csa: number[];
  bbwt: Uint8Array;
  /** The suffix array and the BWT of the text followed by `END`. */
  ordinary: { starts: number[]; last: number[] };
}

/** The `$` of the ordinary BWT, which is smaller than every byte. */
export const END = -1;

export function lessonOf(text: Uint8Array): Lesson {
  const factors = factorsOf(text);
  const { bytes, primaryIndex } = bwt(text);
  return {
    text,
    factors,
    factorAt: factors.flatMap((factor) => Array.from(factor.bytes, () => factor)),
    types: factors.flatMap((factor) => typesOf(factor.bytes)),
    csa: [...circularSuffixArray(text)],
    bbwt: bbwt(text),
    ordinary: {
      starts: [text.length, ...suffixArray(text)],
      last: [...bytes].toSpliced(primaryIndex, 0, END),
    },
  };
}

function factorsOf(text: Uint8Array): Factor[] {
  const { starts, lengths, counts } = lyndonFactorization(text);
  const factors: Factor[] = [];
  lengths.forEach((length, distinct) => {
    for (let copy = 0; copy < counts[distinct]; copy++) {
      const start = starts[distinct] + copy * length;
      factors.push({ distinct, start, bytes: text.subarray(start, start + length) });
    }
  });
  return factors;
}

/** A Lyndon word's first position is S*, and its last is L unless it is also the first. */
function typesOf(factor: Uint8Array): PositionType[] {
  const isS = new Array<boolean>(factor.length).fill(false);
  for (let at = factor.length - 2; at >= 0; at--) {
    isS[at] = factor[at] === factor[at + 1] ? isS[at + 1] : factor[at] < factor[at + 1];
  }
  return isS.map((s, at) => (at === 0 || (s && !isS[at - 1]) ? "S*" : s ? "S" : "L"));
}

export function countRuns(symbols: ArrayLike<number>): number {
  return Array.from(symbols).filter((symbol, at) => symbol !== symbols[at - 1]).length;
}
