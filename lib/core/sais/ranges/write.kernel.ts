/** From sorted names to bytes, and from the bytes of all ranges to the last column. */
import {
  type Bytes,
  copyQuad,
  copyVector,
  type int,
  OVERRUN,
  type View,
  type Words,
} from "../../runtime/portable.ts";
import type { Marks } from "./items.kernel.ts";
import { REQUEST_WORDS } from "./parse.kernel.ts";
import { MIXED, type SuffixEntries } from "./suffixes.kernel.ts";

/** A *find* is three words: a request, its mixed group, and its place among the bytes of a range. */
export const FIND_WORDS = 3;
/** Entries are listed this many at a time, and then written, so that neither loop has a branch to mispredict. */
export const LISTED_ENTRIES = 1024;

export interface RangeWriter {
  table: SuffixEntries;
  /** By row, the name before it over the byte before that. They are overwritten. */
  befores: Words;
  bytes: Bytes;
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

/** Adds to the size of each mixed group the bytes that it gets from the names `from..to`. */
export function sizeGroups(table: SuffixEntries, counts: Words, sizes: Words, from: int, to: int): void {
  const entries = table.entries;
  for (let name = from; name < to; name++) {
    const count = counts[name];
    if (count === 0) continue;
    for (let at = table.firsts[name], end = table.firsts[name + 1]; at < end; at++)
      sizes[entries[at] >>> 8] += count;
  }
}

/** For each of the rows `from..to`, and each suffix of the name before it, appends a byte to the group of that suffix. */
export function writeRows(writer: RangeWriter, from: int, to: int): void {
  const befores = writer.befores;
  const firsts = writer.table.firsts;
  const entries = writer.table.entries;
  const listed = writer.listed;
  while (from < to) {
    let count = 0;
    for (; from < to && count < LISTED_ENTRIES; from++) {
      const before = befores[from];
      const first = firsts[before >>> 8];
      const length = firsts[(before >>> 8) + 1] - first;
      copyQuad(entries, first, listed, count);
      copyQuad(entries, first + 4, listed, count + 4);
      for (let i = 8; i < length; i += 4) copyQuad(entries, first + i, listed, count + i);
      listed[count] = entries[first] | (before & 255);
      befores[from] = count;
      count += length;
    }
    appendListed(writer, count);
    noteFinds(writer, from);
  }
}

function appendListed(writer: RangeWriter, count: int): void {
  const listed = writer.listed;
  const places = writer.places;
  const next = writer.next;
  const bytes = writer.bytes;
  for (let i = 0; i < count; i++) {
    const group = listed[i] >>> 8;
    const place = next[group];
    next[group] = place + 1;
    places[i] = place;
  }
  for (let i = 0; i < count; i++) bytes[places[i]] = listed[i];
}

/** Serves the requests of the marked rows before `end`, whose entries have just been appended. */
function noteFinds(writer: RangeWriter, end: int): void {
  const found = writer.marks.found;
  const requests = writer.requests;
  for (; writer.marksRead < writer.marks.foundWords && found[writer.marksRead] < end; writer.marksRead += 2) {
    const listedFrom = writer.befores[found[writer.marksRead]];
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
      for (const end = row + (group >>> 8); row < end; row++) last[row] = group;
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
  for (let group = from, at = from > 0 ? ends[from - 1] : 0; group < to; group++) {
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
