import { Growing, repeatUpTo } from "../../../arrays/growing.ts";
import { viewOf } from "../../../arrays/symbols.ts";
import { findRoots } from "../../../lyndon/roots.ts";
import { OVERRUN } from "../../../runtime/portable.ts";
import type { Workspace } from "../../../runtime/workspace.ts";
import { Dictionary } from "./dictionary.ts";
import { entryOf, isPower, Namer } from "./namer.ts";
import { NAME_BYTES, nextTrigger, type PhraseScan, WINDOW_BYTES } from "./phrases.kernel.ts";

/** A level takes its text in chunks of this size, and keeps room for each window of one to be a trigger. */
export const CHUNK_BYTES = 1 << 15;

/** Takes one cycle after another, as the bytes of its letters or its names. */
export interface CycleSink {
  write(bytes: Uint8Array): void;
  end(): void;
}

/** What all levels know of each record. Each level adds its part when it ends the record. */
export interface RecordShapes {
  /** How many letters come before the start of its cycle at the top, which may be more than a lap. */
  origins: Growing<Float64Array>;
  /** How many laps of that cycle it is. */
  copies: Growing<Float64Array>;
}

/** Parses cycles of letters, or of the names of the level below, and passes its own names up. */
export class Level implements CycleSink {
  readonly below: Level | undefined;
  above: CycleSink;
  /** The bytes of a symbol. */
  readonly stride: number;
  readonly phrases: Dictionary;
  readonly namer: Namer;
  /** For each entry: the letters that its body stands for, and 1 if it is the root of a cycle with no trigger. */
  readonly letters: Growing<Float64Array>;
  readonly isRoot: Growing<Uint8Array>;
  /** For each cycle, how many symbols come before its first entry. */
  readonly leads: Growing<Float64Array>;
  private readonly records: RecordShapes;
  private readonly workspace: Workspace;
  /** The open cycle's *head*, which is all to the end of its first trigger, and then all from its last trigger on. */
  private readonly buffer: Growing<Uint8Array>;
  private headBytes = 0;
  private readonly scan: PhraseScan;

  constructor(
    below: Level | undefined,
    above: CycleSink,
    threshold: number,
    records: RecordShapes,
    workspace: Workspace,
  ) {
    this.below = below;
    this.above = above;
    this.records = records;
    this.workspace = workspace;
    this.stride = below ? NAME_BYTES : 1;
    this.phrases = new Dictionary(workspace);
    this.namer = new Namer(workspace);
    this.letters = new Growing(Float64Array, workspace);
    this.isRoot = new Growing(Uint8Array, workspace);
    this.leads = new Growing(Float64Array, workspace);
    this.buffer = new Growing(Uint8Array, workspace);
    const text = viewOf(this.buffer.items);
    const noTokens = { tokens: new Int32Array(0), tokenCount: 0 };
    this.scan = {
      text,
      stride: this.stride,
      threshold,
      from: 0,
      untested: 0,
      to: 0,
      previous: 0,
      ...noTokens,
    };
  }

  /** How many bytes have come since the last trigger. */
  get openBytes(): number {
    return this.buffer.length - this.headBytes;
  }

  write(bytes: Uint8Array): void {
    for (let at = 0; at < bytes.length; at += CHUNK_BYTES) {
      const chunk = bytes.subarray(at, at + CHUNK_BYTES);
      const start = this.extend(chunk.length);
      this.buffer.items.set(chunk, start);
      if (this.headBytes > 0 || this.findHead()) this.cut();
    }
  }

  /** With the text written to the end of a trigger, adds phrases that were cut elsewhere. The text goes on from the start of their last trigger. */
  addTokens(tokens: Int32Array): void {
    this.namer.addTokens(tokens, tokens.length);
    this.passNames();
    this.buffer.length = this.headBytes;
    this.scan.untested = this.headBytes + this.stride;
  }

  end(): void {
    const { buffer, stride } = this;
    const record = this.leads.length;
    const length = buffer.length;
    if (this.headBytes > 0) {
      const start = this.extend(this.headBytes);
      buffer.items.copyWithin(start, 0, this.headBytes);
      this.endLap(record, this.headBytes - WINDOW_BYTES);
    } else if (length > 0) {
      // Only a window that passes the end can still be a trigger.
      this.unroll(length, length + WINDOW_BYTES - stride);
      const lead = nextTrigger(this.scan, this.scan.untested);
      if (lead < length) {
        this.unroll(length, lead + length + WINDOW_BYTES);
        this.scan.from = lead;
        this.scan.untested = lead + stride;
        this.endLap(record, lead);
      } else this.endRoot(record, length);
    } else this.leads.push(0);

    const { copies, loop, lead } = this.namer.end();
    this.records.copies.items[record] *= copies;
    if (lead > 0) this.records.origins.items[record] += lead * this.letters.items[loop];
    buffer.length = this.headBytes = this.scan.from = this.scan.untested = 0;
    this.passNames();
    this.above.end();
  }

  /** The entry of a phrase that was cut elsewhere. */
  intern(text: DataView, from: number, length: number): number {
    const entry = this.phrases.intern(text, from, length);
    this.measureEntries();
    return entry;
  }

  private measureEntries(areRoots = false): void {
    const { view, starts, count } = this.phrases;
    for (let entry = this.letters.length; entry < count; entry++) {
      this.letters.push(
        this.lettersIn(view, starts[entry], starts[entry + 1] - (areRoots ? 0 : WINDOW_BYTES)),
      );
      this.isRoot.push(Number(areRoots));
    }
  }

  /** Frees all that only parsing needs. */
  seal(): void {
    for (const dictionary of [this.phrases, this.namer.powers]) dictionary.seal();
    for (const array of [this.buffer, this.namer.names]) array.release();
  }

  lettersOf(name: number): number {
    const { namer, letters } = this;
    const entry = entryOf(name);
    return isPower(name) ? namer.timesOf(entry) * letters.items[namer.loopOf(entry)] : letters.items[entry];
  }

  /** The letters that the symbols in some bytes of a text of this level stand for. */
  private lettersIn(text: DataView, from: number, to: number): number {
    if (!this.below) return to - from;
    let letters = 0;
    for (let at = from; at < to; at += NAME_BYTES) letters += this.below.lettersOf(text.getUint32(at, true));
    return letters;
  }

  /** Makes the buffer longer, and returns where the new bytes go. */
  private extend(count: number): number {
    const { buffer, scan } = this;
    if (buffer.reserve(count + OVERRUN)) scan.text = viewOf(buffer.items);
    scan.to = buffer.length += count;
    return buffer.length - count;
  }

  private unroll(lap: number, length: number): void {
    this.extend(length - this.buffer.length);
    repeatUpTo(this.buffer.used, lap);
  }

  private findHead(): boolean {
    const { buffer, scan } = this;
    const isLong = scan.to - scan.untested > CHUNK_BYTES / 2;
    const trigger = (isLong ? this.workspace.kernels.nextTrigger : nextTrigger)(scan, scan.untested);
    scan.untested = trigger;
    if (trigger > scan.to - WINDOW_BYTES) return false;
    this.headBytes = scan.from = trigger + WINDOW_BYTES;
    scan.untested = scan.from + this.stride;
    const end = this.extend(WINDOW_BYTES);
    buffer.items.copyWithin(scan.from, trigger, end);
    return true;
  }

  private cut(): void {
    const { buffer, scan, headBytes } = this;
    this.phrases.cut(scan);
    this.measureEntries();
    this.namer.addTokens(scan.tokens, scan.tokenCount);
    this.passNames();
    if (scan.from === headBytes) return;
    buffer.items.copyWithin(headBytes, scan.from, scan.to);
    scan.to = buffer.length -= scan.from - headBytes;
    scan.untested -= scan.from - headBytes;
    scan.from = headBytes;
  }

  /** The buffer starts as the cycle does, and ends with its first trigger, which is `lead` bytes in. */
  private endLap(record: number, lead: number): void {
    this.setLead(record, lead);
    this.cut();
  }

  /** The cycle has no trigger, so its root is an entry. */
  private endRoot(record: number, length: number): void {
    let shift = 0;
    let period = length;
    // Among names, only a cycle of one has no trigger.
    if (!this.below) {
      const roots = findRoots({ bytes: this.buffer.used, ends: Uint32Array.of(length) }, this.workspace);
      [shift, period] = [roots.shifts[0], roots.periods[0]];
      this.unroll(length, length + shift);
    }
    this.setLead(record, shift);
    this.records.copies.items[record] *= length / period;
    const root = this.phrases.intern(this.scan.text, shift, period);
    this.measureEntries(true);
    this.namer.add(root, 0);
  }

  private setLead(record: number, bytes: number): void {
    this.leads.push(bytes / this.stride);
    this.records.origins.items[record] += this.lettersIn(this.scan.text, 0, bytes);
  }

  private passNames(): void {
    const { names } = this.namer;
    if (names.length === 0) return;
    this.above.write(new Uint8Array(names.items.buffer, names.items.byteOffset, NAME_BYTES * names.length));
    names.length = 0;
  }
}
