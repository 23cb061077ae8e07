import type { Packed } from "../../lib/contract/lists.ts";
import { silent } from "../../lib/contract/report.ts";
import type { Bytes } from "../../lib/contract/types.ts";
import { startOf } from "../../lib/core/arrays/symbols.ts";
import type { Workspace } from "../../lib/core/runtime/workspace.ts";
import { inverseEbwt } from "../../lib/core/transforms/ebwt.ts";
import type { StoredRecords } from "../../lib/formats/sequence-reader.ts";
import { allocate, release } from "../../lib/memory/allocate.ts";
import { memoryFile, type SourceRange } from "../../lib/memory/files.ts";
import { type Input, inputOfRanges, memoryInput, rangeOf } from "./input.ts";

/** A `Packed` whose bytes may be in a scratch file. */
export interface PackedInput {
  bytes: Input;
  ends: Uint32Array<ArrayBuffer>;
}

/** The plain records with those of the eBWT files in their places. It inverts the files, and may use up their columns. */
export function withStored(
  plain: PackedInput,
  stored: StoredRecords[],
  workspace: Workspace,
  consume = true,
): PackedInput {
  if (stored.length === 0) return plain;
  const texts = stored.map((file, i) =>
    inverseEbwt(file, workspace.stage(i / stored.length, (i + 1) / stored.length), { consume }),
  );
  if (plain.ends.length === 0 && texts.length === 1)
    return { bytes: memoryInput(texts[0].bytes), ends: texts[0].ends };

  const ends = allocate(
    Uint32Array,
    texts.reduce((count, text) => count + text.ends.length, plain.ends.length),
  );
  const ranges: SourceRange[] = [];
  let count = 0;
  const add = (range: SourceRange, ownEnds: Uint32Array): void => {
    const shift = startOf(ends, count) - range.from;
    for (const end of ownEnds) ends[count++] = end + shift;
    ranges.push(range);
  };
  const addPlain = (first: number, end: number): void => {
    const range = { source: plain.bytes, from: startOf(plain.ends, first), to: startOf(plain.ends, end) };
    add(range, plain.ends.subarray(first, end));
  };
  stored.forEach(({ at }, i) => {
    addPlain(stored[i - 1]?.at ?? 0, at);
    add(rangeOf(memoryFile(texts[i].bytes)), texts[i].ends);
  });
  addPlain(stored[stored.length - 1].at, plain.ends.length);
  release(plain.ends, ...texts.map((text) => text.ends));
  const arrays = texts.map((text) => text.bytes);
  if (plain.bytes.place === "memory") arrays.push(plain.bytes.whole(silent) as Bytes);
  return { bytes: inputOfRanges(ranges, () => release(...arrays)), ends };
}

/** All of it, in memory. */
export async function packedOf({ bytes, ends }: PackedInput): Promise<Packed> {
  return { bytes: await bytes.whole(silent), ends };
}
