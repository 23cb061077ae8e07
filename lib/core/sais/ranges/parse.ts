/** Steps 2 and 3 of the paper on one range of a text's positions, with a dictionary of its own. */
import { ownBuffers } from "../../../memory/allocate.ts";
import { copyOf } from "../../../memory/arrays.ts";
import { type Bits, copyBits, countBits, createBits, listBits, setBit } from "../../arrays/bits.ts";
import { viewOf } from "../../arrays/symbols.ts";
import type { Cycles } from "../../lyndon/cycles.ts";
import { OverBudget } from "../../runtime/budget.ts";
import { inChunks } from "../../runtime/chunks.ts";
import type { Workspace } from "../../runtime/workspace.ts";
import { type ByteLevel, classifyBytes } from "../classify/lms.ts";
import { numberSubstrings } from "../name/dictionary.ts";
import { REQUEST_WORDS } from "./parse.kernel.ts";

/** Chained cycles of bytes, and the positions whose rows are wanted. */
export interface Text extends Cycles<Uint8Array> {
  requested?: Bits;
}

/**
 * A range of a text, which can be parsed by itself. Where it was cut from the rest, it has a *stub*: a substring
 * that is not the text's. One at the start holds the first byte of the cycle that was cut, and one at the end
 * the byte that closes the range.
 */
export interface TextRange extends Text {
  stubsBefore: number;
  stubsAfter: number;
}

export interface Parse {
  /** For each distinct substring a guard, its bytes and its closing byte. */
  dictionary: Uint8Array;
  /** By number: where a substring's first byte is, and how often it occurs. */
  begins: Uint32Array;
  frequencies: Uint32Array;
  /** The number of each substring of the range, packed. */
  numbers: Uint8Array;
  /** Set at each of those that starts a cycle. */
  starts: Bits;
  lengthOneCounts: Uint32Array;
  requests: Uint32Array;
}

/** A byte, and a greater one that makes it LMS. */
const STUB_BYTES = 2;
/** The first range is longer by this share, since the others have to travel. */
const HEAD_START = 0.2;

/** The bytes that each of the numbers below `count` is packed in. */
export function widthFor(count: number): number {
  return count <= 2 ** 16 ? 2 : 3;
}

/** The bounds of at most `count` ranges of about equal length. Those inside the text are LMS positions. */
export function cutAtLms(text: Uint8Array, count: number): number[] {
  const boundOf = (range: number): number =>
    Math.floor((text.length * (range + HEAD_START)) / (count + HEAD_START));
  const cuts = [0];
  for (let range = 1; range < count; range++) {
    const end = boundOf(range + 1);
    for (let at = boundOf(range) + 1, descent = 0; at < end; at++) {
      if (text[at - 1] > text[at]) descent = at;
      if (descent === 0 || text[at - 1] >= text[at]) continue;
      cuts.push(descent);
      break;
    }
  }
  return [...cuts, text.length];
}

/** The first range lies in the text itself, where its stub overwrites the byte at `to` + 1. The others are copies, to be moved. */
export function rangeOf(
  { symbols, starts, requested }: Text,
  from: number,
  to: number,
  workspace: Workspace,
): TextRange {
  const allocator = from > 0 ? ownBuffers : workspace;
  const [stubsBefore, stubsAfter] = [Number(from > 0), Number(to < symbols.length)];
  const offset = STUB_BYTES * stubsBefore;
  const length = offset + to - from + STUB_BYTES * stubsAfter;
  const bytes = stubsBefore ? allocator.allocate(Uint8Array, length) : symbols.subarray(0, length);
  if (stubsBefore) {
    bytes.set([symbols[workspace.kernels.previousBit(starts, from)], 255]);
    bytes.set(symbols.subarray(from, to), offset);
  }
  if (stubsAfter) bytes.set([symbols[to], 255], offset + to - from);
  const copy = (bits: Bits, end: number): Bits => {
    const copied = createBits(bytes.length, allocator);
    copyBits(bits, from, end, copied, offset, workspace);
    return copied;
  };
  const ownStarts = copy(starts, to + 1);
  setBit(ownStarts, 0);
  setBit(ownStarts, bytes.length);
  return {
    symbols: bytes,
    starts: ownStarts,
    requested: requested && copy(requested, to),
    stubsBefore,
    stubsAfter,
  };
}

/** The parse, and the arrays that it lies in, unless the dictionary would not pay. */
export function parseRange(
  range: TextRange,
  workspace: Workspace,
  isAlone = false,
): { parse: Parse; arrays: ArrayBufferView[] } | undefined {
  const level = classifyBytes(range, workspace);
  if (isAlone && level.lmsCount > level.length * workspace.tuning.aloneDensity) throw new OverBudget();
  const all = workspace.allocate(Uint32Array, level.lmsCount);
  listBits(level.lms, all, workspace);
  const requests = range.requested
    ? locateRequests(level, all, range.requested, workspace)
    : new Uint32Array(0);
  for (let at = 0; at < requests.length; at += REQUEST_WORDS) {
    if ((requests[at] | 0) >= 0) requests[at] -= range.stubsBefore;
  }
  workspace.release(level.lms);
  // The suffixes of the dictionary take ten bytes each, so a short text gets less grace than elsewhere.
  const dictionaryGrace = Math.min(workspace.tuning.dictionaryGrace, level.length / 8);
  const tuning = { ...workspace.tuning, dictionaryGrace };
  const table = numberSubstrings(level, 256, all, workspace.stage(0.15, 0.95).with({ tuning }));
  if (!table || table.count > 2 ** 24) return undefined;

  const own = all.subarray(range.stubsBefore, all.length - range.stubsAfter);
  const width = widthFor(table.count);
  const frequencies = workspace.allocate(Uint32Array, table.count);
  const packed = viewOf(own);
  inChunks(own.length, (from, to) =>
    workspace.kernels.packNumbers(own, frequencies, packed, width, from, to),
  );
  const starts = createBits(own.length, workspace);
  copyBits(level.nameStarts, range.stubsBefore, range.stubsBefore + own.length, starts, 0, workspace);
  workspace.release(level.nameStarts);
  const parse = {
    dictionary: table.dictionary.subarray(0, table.byteLength),
    begins: table.begins.subarray(0, table.count),
    frequencies,
    numbers: new Uint8Array(own.buffer, own.byteOffset, own.length * width),
    starts,
    lengthOneCounts: level.lengthOne.counts,
    requests,
  };
  return { parse, arrays: [table.dictionary, table.begins, frequencies, all, starts, requests] };
}

/** A copy whose arrays have buffers of their own, to be moved to another worker. */
export function copyParse(parse: Parse): Parse {
  return Object.fromEntries(
    Object.entries(parse).map(([key, array]) => [key, copyOf(array)]),
  ) as unknown as Parse;
}

function locateRequests(
  level: ByteLevel,
  begins: Uint32Array,
  requested: Bits,
  workspace: Workspace,
): Uint32Array {
  const count = countBits(requested, workspace);
  const requests = workspace.allocate(Uint32Array, count * REQUEST_WORDS);
  const positions = workspace.allocate(Uint32Array, count);
  listBits(requested, positions, workspace);
  const lengthOneFirsts = copyOf(level.lengthOne.firsts, workspace);
  const search = { ...level, text: level.symbols, begins, lengthOneFirsts, substring: 0 };
  inChunks(count, (from, to) => workspace.kernels.locateRequests(search, positions, requests, from, to));
  workspace.release(positions, lengthOneFirsts);
  return requests;
}
