import type { PackedList } from "./lists.ts";

/** The arrays that the engine reads: each element is one symbol, of any value. */
export type Symbols = Uint8Array | Uint16Array | Uint32Array;

/** A new array of the same element type as `T`. */
export type SymbolsLike<T extends Symbols> = T extends Uint8Array
  ? Uint8Array<ArrayBuffer>
  : T extends Uint16Array
    ? Uint16Array<ArrayBuffer>
    : Uint32Array<ArrayBuffer>;

/** A text's Lyndon factors, from first to last, with one entry for each distinct factor. */
export interface LyndonFactorization {
  /** Where the factor's first copy starts. */
  starts: Uint32Array<ArrayBuffer>;
  /** The length of one copy. */
  lengths: Uint32Array<ArrayBuffer>;
  /** How many copies stand side by side. */
  counts: Uint32Array<ArrayBuffer>;
}

/** The ordinary BWT, as libdivsufsort gives it. */
export interface Bwt<T extends Symbols = Uint8Array<ArrayBuffer>> {
  /** The BWT of the text followed by `$`, with the `$` taken out. */
  bytes: T;
  /** The row where the `$` stood. */
  primaryIndex: number;
}

/** The extended BWT of a collection of strings, with all that its inverse needs. */
export interface Ebwt<T extends Symbols = Uint8Array<ArrayBuffer>> {
  /** The last symbol of every rotation of every string, in ω-order. */
  bytes: T;
  /** The row of each string's own rotation; 0 for an empty string. */
  rows: Uint32Array<ArrayBuffer>;
  /** The length of each string. */
  lengths: Uint32Array<ArrayBuffer>;
}

/** The runs of equal symbols, from first to last. */
export interface RunLengths<T extends Symbols = Uint8Array<ArrayBuffer>> {
  /** The symbol of each run. */
  symbols: T;
  /** The length of each run. */
  lengths: Uint32Array<ArrayBuffer>;
}

/** Counts that describe a text. */
export interface Stats {
  /** The number of symbols. */
  length: number;
  /** The number of distinct symbols. */
  alphabetSize: number;
  /** The number of Lyndon factors, copies included. */
  factors: number;
  /** The number of distinct Lyndon factors. */
  distinctFactors: number;
  /** The number of runs of equal symbols in the BBWT. */
  bbwtRuns: number;
  /** The number of runs of equal symbols in the ordinary BWT, without its `$`. */
  bwtRuns: number;
}

/** Records, as they were read. */
export interface NamedSequences {
  /** The letters of each record. */
  sequences: PackedList<Uint8Array<ArrayBuffer>>;
  /** The name of each record. Empty if no file was read. */
  names: PackedList<string>;
}
