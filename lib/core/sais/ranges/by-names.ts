/** The bytes of one range of rows, from the parses of all ranges of the text. */
import { copyBits, createBits, setBit } from "../../arrays/bits.ts";
import { sizesToStarts, sum } from "../../arrays/counting.ts";
import { viewOf } from "../../arrays/symbols.ts";
import { CHUNK, inChunks, inChunksBackwards } from "../../runtime/chunks.ts";
import type { Workspace } from "../../runtime/workspace.ts";
import type { RangeBytes } from "./assemble.ts";
import { NUMBER_SLACK } from "./compare.kernel.ts";
import type { Marks } from "./items.kernel.ts";
import { type Names, nameSubstrings } from "./names.ts";
import { LENGTH_ONE, REQUEST_WORDS } from "./parse.kernel.ts";
import { type Parse, widthFor } from "./parse.ts";
import { createMarks, FIRST_RELIEF, type RowRange, sortItems } from "./sort-items.ts";
import type { SuffixTable } from "./suffixes.ts";
import { FIND_WORDS, GROUP_GAP, LISTED_ENTRIES, LONGEST_RUN, type NameRuns } from "./write.kernel.ts";

/** A text as cycles of its substrings' numbers. */
export interface NamedText {
  names: Names;
  packed: Uint8Array;
  width: number;
  length: number;
  starts: Int32Array;
  /** With one more, of no substring. */
  requests: Uint32Array;
}

/** A range of rows, ready to be written. */
export interface SortedNames {
  runs: NameRuns;
  marks: Marks;
  requests: Uint32Array;
}

const NAMED = 0.6;
/** Grouping the suffixes takes as long, for each byte of the dictionary, as this many rows take. */
const ROWS_PER_DICTIONARY_BYTE = 0.5;

const lengthOf = ({ numbers, begins }: Parse): number => numbers.length / widthFor(begins.length);

/** The share of the first worker's time that goes into grouping the suffixes, which it does for all. */
export function groupingShare({ byteLength }: Names, rows: number, workers: number): number {
  const asRows = byteLength * ROWS_PER_DICTIONARY_BYTE;
  return Math.min(1, (asRows * workers) / (asRows + rows + 1));
}

/** Every worker does this for itself: it takes less time than for one to do it and copy it for all. */
export function joinParses(parses: Parse[], workspace: Workspace): NamedText {
  const names = nameSubstrings(parses, workspace.stage(0, NAMED));
  const requestWords = sum(Uint32Array.from(parses, (parse) => parse.requests.length));
  const length = sum(Uint32Array.from(parses, lengthOf));
  const width = widthFor(names.count);
  const packed = workspace.allocate(Uint8Array, length * width + NUMBER_SLACK);
  const starts = createBits(length, workspace);
  const requests = workspace.allocate(Uint32Array, requestWords + REQUEST_WORDS).fill(LENGTH_ONE);
  const buffer = workspace.allocate(Uint8Array, 3 * Math.min(length, CHUNK) + NUMBER_SLACK);
  let [position, substring, word] = [0, 0, 0];
  for (const parse of parses) {
    const ownWidth = widthFor(parse.begins.length);
    const numbers = names.numbers.subarray(substring);
    if (substring === 0 && ownWidth === width) packed.set(parse.numbers);
    else
      inChunks(lengthOf(parse), (from, to) => {
        buffer.set(parse.numbers.subarray(from * ownWidth, to * ownWidth));
        const target = viewOf(packed.subarray((position + from) * width));
        workspace.kernels.renumber(viewOf(buffer), ownWidth, to - from, numbers, target, width);
        workspace.stage(NAMED, 1).report("sorting", position + to, length);
      });
    copyBits(parse.starts, 0, lengthOf(parse), starts, position, workspace);
    requests.set(parse.requests, word);
    for (const end = word + parse.requests.length; word < end; word += REQUEST_WORDS) {
      if ((requests[word] | 0) >= 0) requests[word] += position;
    }
    position += lengthOf(parse);
    substring += parse.begins.length;
  }
  setBit(starts, length);
  workspace.release(buffer, names.numbers);
  return { names, packed, width, length, starts, requests };
}

/** Consumes all of the text but its dictionary and its requests. */
export function sortByNames(
  { names, packed, width, length, starts, requests }: NamedText,
  range: RowRange,
  workspace: Workspace,
): SortedNames {
  const { kernels } = workspace;
  const requestCount = requests.length / REQUEST_WORDS - 1;
  const bits = createBits(requestCount > 0 ? length : 0, workspace);
  inChunks(requestCount, (from, to) => kernels.markFollowers(requests, starts, bits, from, to));
  const marks = createMarks(bits, workspace);
  const text = { view: viewOf(packed), width, starts, codes: names.codes };
  const runs = sortItems<NameRuns>(
    {
      text,
      length,
      buckets: names.buckets,
      marks,
      // With requests no group is uniform, so little is laid out.
      relief: groupingShare(names, length, range.count) + (requestCount > 0 ? 0 : FIRST_RELIEF),
      // The table of suffixes has at most a word for each byte of the dictionary, guards included.
      reservedBytes: range.index > 0 ? 4 * names.byteLength : 0,
      scan: (scatter, { report }) =>
        inChunksBackwards(length, (from, to) => kernels.scanNames(text, scatter, from, to), report),
      createColumn: (rows) => ({
        befores: workspace.allocate(Uint32Array, rows),
        lengths: workspace.allocate(Uint8Array, rows),
        count: 0,
        longest: marks.count > 0 ? 1 : LONGEST_RUN,
        nameCounts: workspace.allocate(Uint32Array, names.count),
      }),
      take: (items, from, to, column) => kernels.takeRuns(items, from, to, column),
    },
    range,
    workspace,
  );
  // The marks' `befores` are free now, and get the first request of each.
  inChunks(requestCount, (from, to) =>
    kernels.listFirstRequests(requests, starts, marks, marks.befores, from, to),
  );
  workspace.release(packed, starts, names.codes, bits, marks.ranks);
  return { runs, marks, requests };
}

/** Consumes the table, and all that is sorted but its requests. */
export function writeBytes(
  { runs, marks, requests }: SortedNames,
  table: SuffixTable,
  workspace: Workspace,
): RangeBytes {
  const { kernels } = workspace;
  const next = workspace.allocate(Uint32Array, table.groupCount).fill(GROUP_GAP);
  let longest = 0;
  inChunks(runs.nameCounts.length, (from, to) => {
    longest = Math.max(longest, kernels.sizeGroups(table, runs.nameCounts, next, from, to));
  });
  const bytes = workspace.allocate(Uint8Array, sizesToStarts(next, workspace));
  const writer = {
    table,
    runs,
    bytes: viewOf(bytes),
    next,
    listed: workspace.allocate(Uint32Array, LISTED_ENTRIES + longest + 8),
    places: workspace.allocate(Uint32Array, LISTED_ENTRIES + longest + 8),
    marks,
    marksRead: 0,
    requests,
    firstRequests: marks.befores,
    finds: workspace.allocate(Uint32Array, (requests.length / REQUEST_WORDS) * FIND_WORDS),
    findWords: 0,
  };
  inChunks(runs.count, (from, to) => kernels.writeRuns(writer, from, to), workspace.report, "inducing");
  workspace.release(writer.listed, writer.places, runs.befores, runs.lengths, runs.nameCounts);
  workspace.release(marks.befores, marks.found, table.firsts, table.entries);
  return { bytes, ends: next, finds: writer.finds, findCount: writer.findWords / FIND_WORDS };
}
