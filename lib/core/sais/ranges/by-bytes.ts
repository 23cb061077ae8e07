/** One range of rows, sorted with no parse: for text whose LMS substrings are too varied for a dictionary. */
import { WORDS_PER_CHUNK } from "../../arrays/bits.ts";
import { sum } from "../../arrays/counting.ts";
import { viewOf } from "../../arrays/symbols.ts";
import type { Workspace } from "../../runtime/workspace.ts";
import type { ByteLevel } from "../classify/lms.ts";
import type { RangeBytes } from "./assemble.ts";
import type { Text } from "./parse.ts";
import { BYTE_BUCKET_BITS, EVERY_POSITION, LMS_INLINE, LMS_POSITIONS } from "./scan-bytes.kernel.ts";
import { createMarks, type ItemSource, type RowRange, sortItems } from "./sort-items.ts";
import { FIND_WORDS } from "./write.kernel.ts";

/** Sorts every rotation, and so writes the column itself. All rows count as one mixed group. */
export function sortEveryPosition(text: Text, range: RowRange, workspace: Workspace): RangeBytes {
  const marks = createMarks(text.requested, workspace);
  const bytes = sortItems<Uint8Array>(
    {
      ...byteSource(text, EVERY_POSITION, new Int32Array(0), workspace),
      marks,
      createColumn: (rows) => workspace.allocate(Uint8Array, rows),
      take: workspace.kernels.takeBytesBefore,
    },
    range,
    workspace,
  );
  const findCount = marks.foundWords / 2;
  const finds = workspace.allocate(Uint32Array, findCount * FIND_WORDS);
  for (let find = 0; find < findCount; find++) {
    finds[find * FIND_WORDS] = marks.found[2 * find + 1];
    finds[find * FIND_WORDS + 2] = marks.found[2 * find];
  }
  workspace.release(marks.ranks, marks.befores, marks.found);
  return { bytes, ends: workspace.allocate(Uint32Array, 1).fill(bytes.length), finds, findCount };
}

/**
 * Sorts the LMS positions, and gives their entries for the induction, at the start of `pool` if there is one.
 * `lmsCounts` is the number of LMS positions of the whole text that start with each byte.
 */
export function sortLmsPositions(
  level: ByteLevel,
  needsPositions: boolean,
  range: RowRange,
  workspace: Workspace,
  pool?: Uint32Array,
): { entries: Uint32Array; lmsCounts: Uint32Array } {
  const lmsCounts = new Uint32Array(256);
  const bucketsPerByte = 1 << (BYTE_BUCKET_BITS - 8);
  const entries = sortItems<Uint32Array>(
    {
      ...byteSource(level, needsPositions ? LMS_POSITIONS : LMS_INLINE, level.lms, workspace),
      marks: createMarks(undefined, workspace),
      createColumn(rows, sizes) {
        lmsCounts.set(
          lmsCounts.map((_, byte) => sum(sizes.subarray(byte * bucketsPerByte, (byte + 1) * bucketsPerByte))),
        );
        return pool?.subarray(0, rows) ?? workspace.allocate(Uint32Array, rows);
      },
      take: workspace.kernels.takeBefores,
    },
    range,
    workspace,
  );
  return { entries, lmsCounts };
}

function byteSource(
  { symbols, starts }: Text,
  mode: number,
  lms: Int32Array,
  workspace: Workspace,
): Omit<ItemSource<never>, "marks" | "createColumn" | "take"> {
  const { length } = symbols;
  const text = { view: viewOf(symbols), width: 1, starts, codes: new Uint32Array(0) };
  const words = Math.ceil(length / 32);
  return {
    text,
    length,
    buckets: { sizes: workspace.allocate(Uint32Array, 1 << BYTE_BUCKET_BITS), isCounted: false },
    scan(scatter, { kernels, report }) {
      for (let from = 0; from < words; from += WORDS_PER_CHUNK) {
        kernels.scanBytes(
          { text, length, mode, lms },
          scatter,
          from,
          Math.min(words, from + WORDS_PER_CHUNK),
        );
        report("sorting", from, words);
      }
    },
  };
}
