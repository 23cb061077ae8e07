/** The bytes of one range of rows, from the parses of all ranges of the text. */
import { copyBits, createBits, setBit } from "../../arrays/bits.ts";
import { sizesToStarts, sum } from "../../arrays/counting.ts";
import { viewOf } from "../../arrays/symbols.ts";
import { CHUNK, inChunks, inChunksBackwards } from "../../runtime/chunks.ts";
import type { Workspace } from "../../runtime/workspace.ts";
import type { RangeBytes } from "./assemble.ts";
import { CODE_WORDS, NUMBER_SLACK } from "./compare.kernel.ts";
import type { Marks } from "./items.kernel.ts";
import { LENGTH_ONE, REQUEST_WORDS } from "./parse.kernel.ts";
import { type Parse, widthFor } from "./parse.ts";
import { createMarks, type RowRange, sortItems } from "./sort-items.ts";
import { groupSuffixes, type SuffixGroups } from "./suffixes.ts";
import { FIND_WORDS, GROUP_GAP, LISTED_ENTRIES, LONGEST_RUN, type NameRuns } from "./write.kernel.ts";

/** A text as cycles of names. */
export interface NamedText {
  groups: SuffixGroups;
  names: Uint8Array;
  width: number;
  length: number;
  starts: Int32Array;
  /** With one more, of no substring. */
  requests: Uint32Array;
}

const SORTED = 0.78;

const lengthOf = ({ numbers, begins }: Parse): number => numbers.length / widthFor(begins.length);

/** Every worker does this for itself: it takes less time than for one to do it and copy it for all. */
export function joinParses(parses: Parse[], workspace: Workspace): NamedText {
  const requestWords = sum(Uint32Array.from(parses, (parse) => parse.requests.length));
  // A request finds its entry by its offset, so none may be left out.
  const groups = groupSuffixes(parses, requestWords > 0, workspace.stage(0, 0.7));
  const length = sum(Uint32Array.from(parses, lengthOf));
  const width = widthFor(groups.codes.length / CODE_WORDS);
  const names = workspace.allocate(Uint8Array, length * width + NUMBER_SLACK);
  const starts = createBits(length, workspace);
  const requests = workspace.allocate(Uint32Array, requestWords + REQUEST_WORDS).fill(LENGTH_ONE);
  const buffer = workspace.allocate(Uint8Array, 3 * Math.min(length, CHUNK) + NUMBER_SLACK);
  let [position, substring, word] = [0, 0, 0];
  for (const parse of parses) {
    const ownWidth = widthFor(parse.begins.length);
    const numbers = groups.numbers.subarray(substring);
    if (substring === 0 && ownWidth === width) names.set(parse.numbers);
    else
      inChunks(lengthOf(parse), (from, to) => {
        buffer.set(parse.numbers.subarray(from * ownWidth, to * ownWidth));
        const target = viewOf(names.subarray((position + from) * width));
        workspace.kernels.renumber(viewOf(buffer), ownWidth, to - from, numbers, target, width);
        workspace.stage(0.7, 1).report("sorting", position + to, length);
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
  workspace.release(buffer, groups.numbers);
  return { groups, names, width, length, starts, requests };
}

/** Consumes all of the text but its layout and its requests. */
export function sortByNames(named: NamedText, range: RowRange, workspace: Workspace): RangeBytes {
  const { kernels } = workspace;
  const { groups, names, width, length, starts, requests } = named;
  const requestCount = requests.length / REQUEST_WORDS - 1;
  const bits = createBits(requestCount > 0 ? length : 0, workspace);
  inChunks(requestCount, (from, to) => kernels.markFollowers(requests, starts, bits, from, to));
  const marks = createMarks(bits, workspace);
  const text = { view: viewOf(names), width, starts, codes: groups.codes };
  const runs = sortItems<NameRuns>(
    {
      text,
      length,
      buckets: groups.buckets,
      marks,
      scan: (scatter, { report }) =>
        inChunksBackwards(length, (from, to) => kernels.scanNames(text, scatter, from, to), report),
      createColumn: (rows) => ({
        befores: workspace.allocate(Uint32Array, rows),
        lengths: workspace.allocate(Uint8Array, rows),
        count: 0,
        longest: marks.count > 0 ? 1 : LONGEST_RUN,
        nameCounts: workspace.allocate(Uint32Array, groups.codes.length / CODE_WORDS),
      }),
      take: (items, from, to, column) => kernels.takeRuns(items, from, to, column),
    },
    range,
    workspace.stage(0, SORTED),
  );
  const firstRequests = marks.befores;
  inChunks(requestCount, (from, to) =>
    kernels.listFirstRequests(requests, starts, marks, firstRequests, from, to),
  );
  workspace.release(names, starts, groups.codes, bits, marks.ranks);
  const result = writeBytes(named, runs, marks, firstRequests, workspace.stage(SORTED, 1));
  workspace.release(runs.befores, runs.lengths, firstRequests, marks.found, groups.firsts, groups.entries);
  return result;
}

function writeBytes(
  { groups, requests }: NamedText,
  runs: NameRuns,
  marks: Marks,
  firstRequests: Uint32Array,
  workspace: Workspace,
): RangeBytes {
  const { kernels } = workspace;
  const counts = runs.nameCounts;
  const next = workspace.allocate(Uint32Array, groups.layout.groupCount).fill(GROUP_GAP);
  let longest = 0;
  inChunks(counts.length, (from, to) => {
    longest = Math.max(longest, kernels.sizeGroups(groups, counts, next, from, to));
  });
  workspace.release(counts);
  const bytes = workspace.allocate(Uint8Array, sizesToStarts(next, workspace));
  const writer = {
    table: groups,
    runs,
    bytes: viewOf(bytes),
    next,
    listed: workspace.allocate(Uint32Array, LISTED_ENTRIES + longest + 8),
    places: workspace.allocate(Uint32Array, LISTED_ENTRIES + longest + 8),
    marks,
    marksRead: 0,
    requests,
    firstRequests,
    finds: workspace.allocate(Uint32Array, (requests.length / REQUEST_WORDS) * FIND_WORDS),
    findWords: 0,
  };
  inChunks(runs.count, (from, to) => kernels.writeRuns(writer, from, to), workspace.report, "inducing");
  workspace.release(writer.listed, writer.places);
  return { bytes, ends: next, finds: writer.finds, findCount: writer.findWords / FIND_WORDS };
}
