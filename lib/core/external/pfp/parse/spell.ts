/** Gives the letters of a parse back. */

import { repeatUpTo } from "../../../arrays/growing.ts";
import { startOf } from "../../../arrays/symbols.ts";
import type { Level } from "./level.ts";
import { entryOf, isPower } from "./namer.ts";
import type { Parse } from "./parse.ts";
import { NAME_BYTES } from "./phrases.kernel.ts";

/** Reads a closed record from its start. */
export class RecordReader {
  private readonly level: Level;
  private readonly names: Uint32Array;
  /** The name that holds the next letter, and how many of its letters come before that. */
  private at = 0;
  private offset: number;

  constructor(parse: Parse, record: number) {
    const { names, ends } = parse.top;
    this.level = parse.highest;
    this.names = names.items.subarray(startOf(ends.items, record), ends.items[record]);
    const lap = parse.lengthOf(record) / parse.copies.items[record];
    this.offset = lap - (parse.origins.items[record] % lap);
  }

  /** Fills `into` with the next letters. */
  read(into: Uint8Array): void {
    const { level, names } = this;
    for (let done = 0; done < into.length; ) {
      const letters = level.lettersOf(names[this.at]);
      if (this.offset >= letters) {
        this.offset -= letters;
        this.at = (this.at + 1) % names.length;
        continue;
      }
      const count = Math.min(letters - this.offset, into.length - done);
      spellName(level, names[this.at], this.offset, into, done, count);
      this.offset += count;
      done += count;
    }
  }
}

/** Writes `count` letters of a name, from `offset` on, to `into` at `at`. */
function spellName(
  level: Level,
  name: number,
  offset: number,
  into: Uint8Array,
  at: number,
  count: number,
): void {
  if (!isPower(name)) {
    spellPhrase(level, entryOf(name), offset, into, at, count);
    return;
  }
  const loop = level.namer.loopOf(entryOf(name));
  const period = level.letters.items[loop];
  const rest = Math.min(count, period - (offset % period));
  spellPhrase(level, loop, offset % period, into, at, rest);
  spellPhrase(level, loop, 0, into, at + rest, Math.min(count, period) - rest);
  repeatUpTo(into.subarray(at, at + count), period);
}

function spellPhrase(
  level: Level,
  phrase: number,
  offset: number,
  into: Uint8Array,
  at: number,
  count: number,
): void {
  const { phrases, below } = level;
  const start = phrases.starts[phrase];
  if (!below) {
    into.set(phrases.bytes.subarray(start + offset, start + offset + count), at);
    return;
  }
  for (let from = start, skipped = offset, done = 0; done < count; from += NAME_BYTES) {
    const name = phrases.view.getUint32(from, true);
    const letters = below.lettersOf(name);
    const step = Math.min(letters - skipped, count - done);
    if (step > 0) {
      spellName(below, name, skipped, into, at + done, step);
      done += step;
    }
    skipped = Math.max(0, skipped - letters);
  }
}
