// A linear record gets a terminator, so that no match passes its end.

import { BbwtError } from "../../../contract/errors.ts";
import type { ByteSource } from "../../../contract/io.ts";
import { MAX_LENGTH } from "../../../contract/limits.ts";
import type { Packed } from "../../../contract/lists.ts";
import { allocate, release } from "../../../memory/allocate.ts";
import { addCounts, countBytes } from "../../arrays/counting.ts";
import { firstAbove } from "../../arrays/search.ts";
import { copySymbols, startOf } from "../../arrays/symbols.ts";
import { countSymbols } from "../../rank/wavelet-builder.ts";
import type { Column } from "../../rank/wavelet-tree.ts";
import { inChunks } from "../../runtime/chunks.ts";
import type { Workspace } from "../../runtime/workspace.ts";

const READ_SIZE = 1 << 20;

/** Records with a terminator after each. */
export interface Terminated {
  readonly bytes: Column;
  readonly ends: Uint32Array<ArrayBuffer>;
  /** The least symbol that no record holds. It need not sort first, and is 256 only if all bytes occur. */
  readonly terminator: number;
}

export function terminate({ bytes, ends }: Packed, workspace: Workspace, given?: number): Terminated {
  const letters = checkedLetters(ends);
  const terminator = given ?? (bytes.includes(0) ? countSymbols(bytes, workspace).indexOf(0) : 0);
  const symbols = allocate<Column>(terminator < 256 ? Uint8Array : Uint16Array, letters + ends.length);
  const newEnds = allocate(Uint32Array, ends.length);
  const copy = (from: number, to: number): void => {
    for (let record = from; record < to; record++) {
      const start = startOf(ends, record);
      copySymbols(bytes, start, ends[record], symbols, start + record);
      symbols[ends[record] + record] = terminator;
      newEnds[record] = ends[record] + record + 1;
    }
  };
  inChunks(ends.length, copy, workspace.report, "factorizing");
  return { bytes: symbols, ends: newEnds, terminator };
}

/** `terminate` for letters that are not in memory. They are spread out as they are read. */
export async function terminateSource(
  source: ByteSource,
  ends: Uint32Array,
  workspace: Workspace,
): Promise<{ letters: ByteSource; ends: Uint32Array<ArrayBuffer>; terminator: number }> {
  const size = checkedLetters(ends) + ends.length;
  const counts = new Uint32Array(256);
  const buffer = allocate(Uint8Array, Math.min(source.size, READ_SIZE));
  for (let at = 0; at < source.size; at += buffer.length) {
    const chunk = buffer.subarray(0, source.size - at);
    await source.read(chunk, at);
    addCounts(counts, countBytes(chunk, workspace));
    workspace.report("factorizing", at, source.size);
  }
  release(buffer);
  const terminator = counts.indexOf(0);
  if (terminator < 0) {
    throw new BbwtError(
      "out-of-memory",
      "Linear records that hold all 256 byte values can be indexed only in one piece. Raise memoryLimit, or use a smaller input.",
    );
  }
  const newEnds = allocate(Uint32Array, ends.length);
  for (let record = 0; record < ends.length; record++) newEnds[record] = ends[record] + record + 1;
  const read = async (into: Uint8Array, at: number): Promise<void> => {
    // The records from `first` to before `end` have their terminators in `into`. Their letters are read to its end.
    const first = firstAbove(newEnds, at);
    const end = firstAbove(newEnds, at + into.length);
    await source.read(into.subarray(end - first), at - first);
    for (let record = first, start = 0; record < end; start = newEnds[record++] - at) {
      const last = newEnds[record] - 1 - at;
      into.copyWithin(start, start + end - record, last + end - record);
      into[last] = terminator;
    }
  };
  return { letters: { size, read }, ends: newEnds, terminator };
}

/** The number of letters, if they leave room for the terminators. */
function checkedLetters(ends: Uint32Array): number {
  const letters = ends.at(-1) ?? 0;
  if (letters + ends.length > MAX_LENGTH) {
    throw new BbwtError(
      "too-large",
      `The input has ${letters} letters in ${ends.length} linear records, and the limit for that many is ${MAX_LENGTH - ends.length}. Split it into parts.`,
    );
  }
  return letters;
}
