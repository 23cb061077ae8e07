/** From sorted names to bytes, and from the bytes of all ranges to the last column. */
import {
  type Bytes,
  copyPair,
  copyQuad,
  copyVector,
  fillQuad,
  imul,
  type int,
  least,
  OVERRUN,
  scratch,
  type View,
  type Words,
} from "../../runtime/portable.ts";
import { BEFORE, ITEM_WORDS, type Marks } from "./items.kernel.ts";
import { REQUEST_WORDS } from "./parse.kernel.ts";
import { MIXED, type SuffixEntries } from "./suffixes.kernel.ts";

/** A *find* is three words: a request, its mixed group, and its place among the bytes of a range. */
export const FIND_WORDS = 3;
/** Entries are listed this many at a time, and then written, so that neither loop has a branch to mispredict. */
export const LISTED_ENTRIES = 1024;
/** A run is written as a whole word, so each group of a range has a gap after its bytes. */
export const LONGEST_RUN = 4;
export const GROUP_GAP = LONGEST_RUN - 1;
const BATCH_RUNS = 256;
/** A fill is a call, which costs as much as a loop over this many bytes. */
const SHORTEST_FILL = 32;
/** For each run of a batch, where the entries of its name start and end. */
const spans = /* @__PURE__ */ scratch(2 * BATCH_RUNS);

/** The sorted rows of a range, as runs of those with the same thing before them: a name, over the byte before that. */
export interface NameRuns {
  befores: Words;
  lengths: Bytes;
  count: int;
  /** With marks this is 1, so that a run is a row. */
  longest: int;
  /** By name, the rows that it is before. */
  nameCounts: Words;
}

export interface RangeWriter {
  table: SuffixEntries;
  /** They are overwritten. */
  runs: NameRuns;
  bytes: View;
  /** By mixed group, its next free byte. */
  next: Words;
  /** Both have room for `LISTED_ENTRIES`, those of any name, and eight more. */
  listed: Words;
  places: Words;
  marks: Marks;
  marksRead: int;
  /** The requests, with one of no substring after them, and by mark the first that it serves. */
  requests: Words;
  firstRequests: Words;
  finds: Words;
  findWords: int;
}

/** Adds to the size of each mixed group the bytes that it gets from the names `from..to`. Returns the most entries that one has. */
export function sizeGroups(table: SuffixEntries, counts: Words, sizes: Words, from: int, to: int): int {
  const entries = table.entries;
  let longest = 0;
  for (let name = from; name < to; name++) {
    const count = counts[name];
    if (count === 0) continue;
    const end = table.firsts[name + 1];
    if (end - table.firsts[name] > longest) longest = end - table.firsts[name];
    for (let at = table.firsts[name]; at < end; at++) sizes[entries[at] >>> 8] += count;
  }
  return longest;
}

/** Adds the sorted items `from..to` to the runs, and their names to the counts. */
export function takeRuns(items: Words, from: int, to: int, runs: NameRuns): void {
  const befores = runs.befores;
  const lengths = runs.lengths;
  const cutMask = (runs.longest - 1) * ITEM_WORDS;
  const first = from * ITEM_WORDS;
  let run = runs.count - 1;
  // Runs are cut at even distances, so that no step waits for the length of the last.
  for (let i = 0, end = (to - from) * ITEM_WORDS, last = 0, length = 0; i < end; i += ITEM_WORDS) {
    const before = items[first + i + BEFORE];
    const goesOn = (((before ^ last) - 1) & -(i & cutMask)) >> 31;
    run += goesOn + 1;
    length = (length & goesOn) + 1;
    befores[run] = before;
    lengths[run] = length;
    last = before;
  }
  const counts = runs.nameCounts;
  for (let i = runs.count; i <= run; i++) counts[befores[i] >>> 8] += lengths[i];
  runs.count = run + 1;
}

/** For each of the runs `from..to`, and each suffix of the name before it, appends its bytes to the group of that suffix. */
export function writeRuns(writer: RangeWriter, from: int, to: int): void {
  const befores = writer.runs.befores;
  const runLengths = writer.runs.lengths;
  const entries = writer.table.entries;
  const listed = writer.listed;
  const lengths = writer.places;
  while (from < to) {
    const end = least(to, from + BATCH_RUNS);
    findEntries(writer, from, end);
    for (let span = 0; from < end; ) {
      let count = 0;
      for (; from < end && count < LISTED_ENTRIES; from++, span += 2) {
        const first = spans[span];
        const size = spans[span + 1] - first;
        const length = runLengths[from];
        copyQuad(entries, first, listed, count);
        copyQuad(entries, first + 4, listed, count + 4);
        fillQuad(lengths, count, length);
        fillQuad(lengths, count + 4, length);
        for (let i = 8; i < size; i += 4) {
          copyQuad(entries, first + i, listed, count + i);
          fillQuad(lengths, count + i, length);
        }
        listed[count] = entries[first] | (befores[from] & 255);
        befores[from] = count;
        count += size;
      }
      appendListed(writer, count);
      noteFinds(writer, from);
    }
  }
}

/** Lists the `spans` of the runs `from..to`, and loads their entries, in loops so short that the misses overlap. */
function findEntries(writer: RangeWriter, from: int, to: int): void {
  const befores = writer.runs.befores;
  const firsts = writer.table.firsts;
  const entries = writer.table.entries;
  const touched = writer.listed;
  for (let i = 0; i < to - from; i++) copyPair(firsts, befores[from + i] >>> 8, spans, 2 * i);
  for (let i = 0; i < to - from; i++) touched[i] = entries[spans[2 * i]] ^ entries[spans[2 * i] + 7];
}

/** Turns the length of each listed entry into its place, and writes its bytes there. */
function appendListed(writer: RangeWriter, count: int): void {
  const listed = writer.listed;
  const places = writer.places;
  const next = writer.next;
  const bytes = writer.bytes;
  for (let i = 0; i < count; i++) {
    const group = listed[i] >>> 8;
    const place = next[group];
    next[group] = place + places[i];
    places[i] = place;
  }
  for (let i = 0; i < count; i++) bytes.setInt32(places[i], imul(listed[i] & 255, 0x01010101), true);
}

/** Serves the requests of the marked rows before `end`, whose entries have just been appended. */
function noteFinds(writer: RangeWriter, end: int): void {
  const found = writer.marks.found;
  const requests = writer.requests;
  for (; writer.marksRead < writer.marks.foundWords && found[writer.marksRead] < end; writer.marksRead += 2) {
    const listedFrom = writer.runs.befores[found[writer.marksRead]];
    let request = writer.firstRequests[found[writer.marksRead + 1]];
    for (
      const substring = requests[request * REQUEST_WORDS];
      requests[request * REQUEST_WORDS] === substring;
      request++
    ) {
      const entry = listedFrom + requests[request * REQUEST_WORDS + 1];
      writer.finds[writer.findWords] = request;
      writer.finds[writer.findWords + 1] = writer.listed[entry] >>> 8;
      writer.finds[writer.findWords + 2] = writer.places[entry];
      writer.findWords += FIND_WORDS;
    }
  }
}

/** The last column, as it is put together. */
export interface Assembly {
  last: Bytes;
  lastView: View;
  /** By mixed group, its next free row. */
  next: Words;
  /** By byte, the first row of the factors that are just that byte. */
  lengthOneRows: Words;
  /** How many rows, mixed groups and groups of such factors are laid out. */
  row: int;
  mixedCount: int;
  lengthOneCount: int;
}

/** Goes on through the groups `from..to` of a layout: fills the uniform ones, and notes where the others start. */
export function layOutGroups(
  assembly: Assembly,
  layout: Words,
  groupNumbers: Words,
  from: int,
  to: int,
): void {
  const last = assembly.last;
  let row = assembly.row;
  for (let i = from; i < to; i++) {
    const group = layout[i] | 0;
    if (group >= 0) {
      const end = row + (group >>> 8);
      if (end - row > SHORTEST_FILL) last.fill(group & 255, row, end);
      else for (let at = row; at < end; at++) last[at] = group;
      row = end;
      continue;
    }
    const number = groupNumbers[assembly.mixedCount++];
    if (number > 0) assembly.next[number - 1] = row;
    else assembly.lengthOneRows[assembly.lengthOneCount++] = row;
    row += group & ~MIXED;
  }
  assembly.row = row;
}

/** Appends a range's bytes of the mixed groups `from..to` to those groups. `ends` has where each ends in `bytes`. */
export function appendRange(assembly: Assembly, bytes: View, ends: Words, from: int, to: int): void {
  const last = assembly.lastView;
  const next = assembly.next;
  for (
    let group = from, at = from > 0 ? ends[from - 1] + GROUP_GAP : 0;
    group < to;
    group++, at += GROUP_GAP
  ) {
    const end = ends[group];
    let row = next[group];
    for (; at + OVERRUN <= end; at += OVERRUN, row += OVERRUN) copyVector(bytes, at, last, row);
    for (; at < end; at++, row++) last.setUint8(row, bytes.getUint8(at));
    next[group] = row;
  }
}

/** Just after a range is appended, gives its finds `from..to` their rows. */
export function placeFinds(
  assembly: Assembly,
  ends: Words,
  finds: Words,
  rows: Words,
  from: int,
  to: int,
): void {
  for (let at = from * FIND_WORDS; at < to * FIND_WORDS; at += FIND_WORDS) {
    const group = finds[at + 1];
    rows[finds[at]] = assembly.next[group] - ends[group] + finds[at + 2];
  }
}
