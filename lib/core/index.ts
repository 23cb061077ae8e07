/** The public entry `bbwt/core`: the engine as synchronous functions, with their arguments checked. */
import { checkInteger, checkObject, classOf, wrongType } from "../contract/arguments.ts";
import { BytesList, type PackedList, StringList } from "../contract/lists.ts";
import { checkOptions } from "../contract/options.ts";
import type {
  Bwt,
  Ebwt,
  LyndonFactorization,
  RunLengths,
  Stats,
  Symbols,
  SymbolsLike,
} from "../contract/results.ts";
import { packStrings } from "./arrays/pack-strings.ts";
import type { CompressOptions, DecompressOptions } from "./compression/whole.ts";
import * as codec from "./compression/whole.ts";
import * as factors from "./lyndon/factorization.ts";
import { Workspace } from "./runtime/workspace.ts";
import * as bijective from "./transforms/bbwt.ts";
import * as ordinary from "./transforms/bwt.ts";
import * as extended from "./transforms/ebwt.ts";
import * as runs from "./transforms/runs.ts";
import * as measures from "./transforms/stats.ts";
import * as arrays from "./transforms/suffix-arrays.ts";
import * as derived from "./transforms/text-arrays.ts";

export { BbwtError, type BbwtErrorCode } from "../contract/errors.ts";
export type { List, PackedList } from "../contract/lists.ts";
export type {
  Bwt,
  Ebwt,
  LyndonFactorization,
  RunLengths,
  Stats,
  Symbols,
  SymbolsLike,
} from "../contract/results.ts";
export type { CompressOptions, DecompressOptions };

/** All calls share it, and so its one spare WebAssembly instance. */
const workspace = /* @__PURE__ */ new Workspace();

/** The bijective Burrows-Wheeler transform: as many symbols as the text, in an array of its type. */
export function bbwt<T extends Symbols>(text: T): SymbolsLike<T> {
  return bijective.bbwt(checkSymbols(text, "text"), workspace);
}

/** The one text whose BBWT is `bytes`. Any symbols are the BBWT of some text. */
export function inverseBbwt<T extends Symbols>(bytes: T): SymbolsLike<T> {
  return bijective.inverseBbwt(checkSymbols(bytes, "bytes"), workspace);
}

/** The Lyndon factors of the text, with one entry for each distinct factor. */
export function lyndonFactorization(text: Symbols): LyndonFactorization {
  return factors.lyndonFactorization(checkSymbols(text, "text"), workspace);
}

/** Where each rotation of each Lyndon factor starts, in the order of their infinite repetitions. */
export function circularSuffixArray(text: Symbols): Uint32Array<ArrayBuffer> {
  return arrays.circularSuffixArray(checkSymbols(text, "text"), workspace);
}

/** Where each suffix starts, in lexicographic order. */
export function suffixArray(text: Symbols): Uint32Array<ArrayBuffer> {
  return arrays.suffixArray(checkSymbols(text, "text"), workspace);
}

/** For each row of `suffixArray`, the length of the prefix that it shares with the row above. The first is 0. */
export function lcpArray(text: Symbols): Uint32Array<ArrayBuffer> {
  return derived.lcpArray(checkSymbols(text, "text"), workspace);
}

/** For each position, the length of the longest Lyndon word that starts there. */
export function lyndonArray(text: Symbols): Uint32Array<ArrayBuffer> {
  return derived.lyndonArray(checkSymbols(text, "text"), workspace);
}

/** The runs of equal symbols, such as those of a transform. */
export function runLengths<T extends Symbols>(symbols: T): RunLengths<SymbolsLike<T>> {
  return runs.runLengths(checkSymbols(symbols, "symbols"), workspace);
}

/** The ordinary BWT of the text + `$`, with the `$` taken out, and the row where it stood. */
export function bwt<T extends Symbols>(text: T): Bwt<SymbolsLike<T>> {
  return ordinary.bwt(checkSymbols(text, "text"), workspace);
}

/** The text that `bwt` was given. A `primaryIndex` that no text could give is `invalid-input`. */
export function inverseBwt<T extends Symbols>(transform: Bwt<T>): SymbolsLike<T> {
  checkObject(transform, "transform ({ bytes, primaryIndex })");
  const { bytes, primaryIndex } = transform;
  if (typeof primaryIndex !== "number") throw wrongType("primaryIndex", "a number", primaryIndex);
  return ordinary.inverseBwt({ bytes: checkSymbols(bytes, "bytes"), primaryIndex }, workspace);
}

/** The text's length, alphabet size and factor counts, and the runs in its BBWT and BWT. */
export function stats(text: Symbols): Stats {
  return measures.stats(checkSymbols(text, "text"), workspace);
}

/**
 * The least k ≥ 1 for which k BBWTs give the text again, or `undefined` if k exceeds `limit`
 * (1,000,000 by default). It runs k transforms, and k grows very fast with the length of the text.
 */
export function bbwtOrder(text: Symbols, options: { limit?: number } = {}): number | undefined {
  checkOptions(options);
  const { limit = 1_000_000 } = options;
  if (limit !== Number.POSITIVE_INFINITY) checkInteger(limit, "options.limit");
  return measures.bbwtOrder(checkSymbols(text, "text"), limit, workspace);
}

/** The extended BWT of some strings, with what it takes to get each one back. `names` is empty: no file is read. */
export function ebwt(strings: Iterable<Uint8Array>): Ebwt & { names: PackedList<string> } {
  const names = new StringList({ bytes: new Uint8Array(0), ends: new Uint32Array(0) });
  return { ...extended.ebwt(packStrings(strings), workspace, { consume: true }), names };
}

/** The strings that `ebwt` was given, in their order and rotation. */
export function inverseEbwt(transform: {
  bytes: Uint8Array;
  rows: Uint32Array;
  lengths: Uint32Array;
}): PackedList<Uint8Array<ArrayBuffer>> {
  checkObject(transform, "transform ({ bytes, rows, lengths })");
  const { bytes, rows, lengths } = transform;
  if (classOf(bytes) !== "Uint8Array") throw wrongType("bytes", "a Uint8Array", bytes);
  if (classOf(rows) !== "Uint32Array") throw wrongType("rows", "a Uint32Array", rows);
  if (classOf(lengths) !== "Uint32Array") throw wrongType("lengths", "a Uint32Array", lengths);
  return new BytesList(extended.inverseEbwt({ bytes, rows, lengths }, workspace));
}

/** For each row of the eBWT, where its rotation starts in the strings laid end to end. */
export function conjugateArray(strings: Iterable<Uint8Array>): Uint32Array<ArrayBuffer> {
  return extended.conjugateArray(packStrings(strings), workspace, { consume: true });
}

/** Compresses `bytes`. Later releases may compress to other bytes, and will still read these. */
export function compress(bytes: Uint8Array, options: CompressOptions = {}): Uint8Array<ArrayBuffer> {
  return codec.compress(bytes, options, workspace);
}

/**
 * Restores what `compress` was given. Throws a `BbwtError`: `invalid-input` for foreign or damaged data,
 * `unsupported` for a later format, and `too-large` past `maxOutputSize`.
 */
export function decompress(bytes: Uint8Array, options: DecompressOptions = {}): Uint8Array<ArrayBuffer> {
  return codec.decompress(bytes, options, workspace);
}

function checkSymbols<T extends Symbols>(symbols: T, name: string): T {
  if (!["Uint8Array", "Uint16Array", "Uint32Array"].includes(classOf(symbols))) {
    throw wrongType(name, "a Uint8Array, Uint16Array or Uint32Array", symbols);
  }
  return symbols;
}
