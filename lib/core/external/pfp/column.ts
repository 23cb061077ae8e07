/** Writes the last column of a text from its sorted dictionary and its sorted parse. bbwt.ts has the terms. */
import type { ByteFile } from "../../../contract/io.ts";
import { copyOf } from "../../../memory/arrays.ts";
import { sizesToStarts, tally } from "../../arrays/counting.ts";
import { KeySorter } from "../../arrays/key-sort.ts";
import { startOf, viewOf } from "../../arrays/symbols.ts";
import { commonBytes } from "../../runtime/portable.ts";
import type { Workspace } from "../../runtime/workspace.ts";
import { TRIGGER_BYTES } from "./parse.kernel.ts";
import type { ParsedText } from "./parse.ts";

const BATCH_ROWS = 256;

export interface SortedParse extends Omit<ParsedText, "names"> {
  /** The dictionary's positions in the order of their rotations, and the entry of each. */
  order: Uint32Array;
  entries: Uint32Array;
  /** For each entry, its rank among the others. Those ranks are the symbols of the parse's last column. */
  ranks: Uint32Array;
  lastRanks: Uint32Array;
}

/** Allocates all that it needs first, so the result is as it was if that fails. */
export class ColumnWriter {
  private readonly sorted: SortedParse;
  /** For each rank: the parse's first row that starts with it, and the last byte of its phrase before the trigger. */
  private readonly firstRows: Uint32Array;
  private readonly lastBytes: Uint8Array;
  /** From each rank's first row on: the rows of the parse that end in it. */
  private readonly occurrences: Uint32Array;
  /** For the tails that equal the one at hand: the rank of each one's phrase, and the byte before it. */
  private readonly tailRanks: Uint32Array;
  private readonly tailBytes: Uint8Array;
  private tailCount = 0;
  private readonly sorter: KeySorter;
  private readonly output: RunWriter;

  constructor(sorted: SortedParse, result: ByteFile, bufferBytes: number, workspace: Workspace) {
    const { dictionary, ranks, lastRanks } = sorted;
    this.sorted = sorted;
    this.firstRows = workspace.allocate(Uint32Array, ranks.length + 1);
    tally(lastRanks, this.firstRows, workspace);
    sizesToStarts(this.firstRows, workspace);
    const next = copyOf(this.firstRows, workspace);
    this.occurrences = workspace.allocate(Uint32Array, lastRanks.length);
    for (let row = 0; row < lastRanks.length; row++) this.occurrences[next[lastRanks[row]]++] = row;
    workspace.release(next);
    this.lastBytes = workspace.allocate(Uint8Array, ranks.length);
    for (let entry = 0; entry < ranks.length; entry++) {
      this.lastBytes[ranks[entry]] =
        dictionary.bytes[Math.max(0, dictionary.ends[entry] - TRIGGER_BYTES - 1)];
    }
    this.tailRanks = workspace.allocate(Uint32Array, ranks.length);
    this.tailBytes = workspace.allocate(Uint8Array, ranks.length);
    this.sorter = new KeySorter(lastRanks.length, workspace);
    this.output = new RunWriter(result, workspace.allocate(Uint8Array, bufferBytes), workspace);
  }

  write(): void {
    const { dictionary, wholeFactors, order, entries, ranks } = this.sorted;
    const { bytes, ends } = dictionary;
    const view = viewOf(bytes);
    const before = new Uint8Array(BATCH_ROWS);
    let tailStart = 0;
    let tailLength = 0;
    for (let row = 0; row < order.length; row++) {
      if (row % BATCH_ROWS === 0) gatherBytesBefore(bytes, order.subarray(row, row + BATCH_ROWS), before);
      const position = order[row];
      const entry = entries[row];
      const length = ends[entry] - position;
      const copies = wholeFactors.size > 0 && wholeFactors.get(entry);
      if (!copies && length <= TRIGGER_BYTES) continue;
      const isStart = position === startOf(ends, entry);
      if (length !== tailLength || commonBytes(view, position, tailStart, length) < length) this.writeTails();
      tailStart = position;
      tailLength = length;
      if (copies) this.output.add(bytes[(isStart ? ends[entry] : position) - 1], copies);
      else if (isStart) this.writePhrase(entry);
      else {
        this.tailRanks[this.tailCount] = ranks[entry];
        this.tailBytes[this.tailCount++] = before[row % BATCH_ROWS];
      }
    }
    this.writeTails();
    this.output.flush();
  }

  /** The rows that start with a whole phrase are in the order of the parse's, and end in the phrase before. */
  private writePhrase(entry: number): void {
    const { ranks, lastRanks } = this.sorted;
    const rank = ranks[entry];
    for (let row = this.firstRows[rank]; row < this.firstRows[rank + 1]; row++) {
      this.output.add(this.lastBytes[lastRanks[row]], 1);
    }
  }

  /** The rows that start with one tail are in the order of what follows it, which matters only if they end differently. */
  private writeTails(): void {
    const { tailRanks, tailBytes, tailCount, firstRows, occurrences, output } = this;
    const { keys, items } = this.sorter;
    let isMixed = false;
    for (let i = 1; i < tailCount; i++) isMixed ||= tailBytes[i] !== tailBytes[0];
    let count = 0;
    for (let i = 0; i < tailCount; i++) {
      const byte = tailBytes[i];
      const rank = tailRanks[i];
      if (!isMixed) output.add(byte, firstRows[rank + 1] - firstRows[rank]);
      for (let at = firstRows[rank]; isMixed && at < firstRows[rank + 1]; at++) {
        keys[count] = occurrences[at];
        items[count++] = byte;
      }
    }
    if (isMixed) this.sorter.sort(0, count);
    for (let i = 0; i < count; i++) output.add(items[i], 1);
    this.tailCount = 0;
  }
}

/** These loads overlap, and bring the starts of the tails into the cache too. */
function gatherBytesBefore(bytes: Uint8Array, positions: Uint32Array, before: Uint8Array): void {
  for (let i = 0; i < positions.length; i++) before[i] = bytes[Math.max(0, positions[i] - 1)];
}

/** Writes runs of bytes to a file, from its start. */
class RunWriter {
  private readonly file: ByteFile;
  private readonly buffer: Uint8Array;
  private readonly workspace: Workspace;
  private written = 0;
  private held = 0;

  constructor(file: ByteFile, buffer: Uint8Array, workspace: Workspace) {
    this.file = file;
    this.buffer = buffer;
    this.workspace = workspace;
  }

  add(byte: number, count: number): void {
    const { buffer } = this;
    for (let left = count; left > 0; ) {
      const step = Math.min(left, buffer.length - this.held);
      if (step === 1) buffer[this.held] = byte;
      else buffer.fill(byte, this.held, this.held + step);
      this.held += step;
      left -= step;
      if (this.held === buffer.length) this.flush();
    }
  }

  flush(): void {
    this.file.write(this.buffer.subarray(0, this.held), this.written);
    this.written += this.held;
    this.held = 0;
    this.workspace.report(this.written / this.file.size, "writing");
  }
}
