/** Ways to keep more of an induction over bytes than its last column. */
import { allocate } from "../../contract/memory.ts";
import { type Bits, bitAt, createBits, previousBit, rankOver, setBit } from "../bits.ts";
import { copySymbols } from "../symbols.ts";
import type { Dictionary } from "./dictionary.ts";
import type { RowObserver } from "./induce-bytes.ts";
import { forEachSingle, type Level } from "./lms.ts";

/** In chained cycles, the singles of each byte value stand side by side. */
export interface Singles {
  firsts: Uint32Array;
  counts: Uint32Array;
}

export function findSingles(level: Level<Uint8Array>): Singles {
  const firsts = new Uint32Array(256);
  const counts = new Uint32Array(256);
  forEachSingle(level, (position) => {
    const symbol = level.symbols[position];
    if (counts[symbol]++ === 0) firsts[symbol] = position;
  });
  return { firsts, counts };
}

/** Writes the position of every row to `order`. The source must be the text. */
export function positionRecorder(order: Uint32Array, { firsts, counts }: Singles): RowObserver {
  return {
    rows(positions, from, to, row, step) {
      for (let i = from; i < to; i++, row += step) order[row] = positions[i];
    },
    singles(symbol, row) {
      for (let i = 0; i < counts[symbol]; i++) order[row + i] = firsts[symbol] + i;
    },
  };
}

/** Finds the rows of a few positions of the text. */
export class RowFinder {
  /** The row of each watched position, from the first in the text to the last. */
  readonly rows: Uint32Array;
  private readonly level: Level<Uint8Array>;
  private readonly singles: Singles;
  private readonly watched: Bits;
  private readonly indexOf: (position: number) => number;
  /** The watched positions of the source, and for each its index in `rows`, where those differ from the text's. */
  private moved: { marks: Bits; indexes: Uint32Array } | undefined;
  private readonly positions: Uint32Array;

  /** `positions` ascend. */
  constructor(level: Level<Uint8Array>, singles: Singles, positions: Uint32Array, watched: Bits) {
    this.level = level;
    this.singles = singles;
    this.positions = positions;
    this.watched = watched;
    this.indexOf = rankOver(watched);
    this.rows = allocate(Uint32Array, positions.length);
  }

  /**
   * A dictionary's positions stand for many in the text. So each phrase that holds a watched position
   * gets a copy of its own, at the end of the source that this returns, and a name of its own for it.
   * Returns the closing position of each copy too, by the phrase's number.
   */
  separate(dictionary: Dictionary<Uint8Array>, names: Uint32Array): Separated {
    const { positions } = this;
    const { lms, starts } = this.level;
    const phrasesBefore = rankOver(lms);
    const forEachWatched = (
      visit: (index: number, phrase: number, offset: number, isNew: boolean) => void,
    ): void => {
      for (let index = 0, last = -1, begin = 0; index < positions.length; index++) {
        const position = positions[index];
        if (bitAt(starts, position) > bitAt(lms, position)) continue;
        const phrase = phrasesBefore(position + 1) - 1;
        if (phrase !== last) begin = previousBit(lms, position);
        visit(index, phrase, position - begin, phrase !== last);
        last = phrase;
      }
    };
    const guardOf = (phrase: number): number => dictionary.begins[names[phrase]] - 1;
    const sizeOf = (phrase: number): number => dictionary.closings[names[phrase]] - guardOf(phrase);

    let length = dictionary.symbols.length;
    let copies = 0;
    forEachWatched((_, phrase, __, isNew) => {
      if (!isNew) return;
      length += sizeOf(phrase);
      copies++;
    });
    const source = allocate(Uint8Array, length);
    const phrases = allocate(Uint32Array, copies);
    const closings = allocate(Uint32Array, copies);
    const moved = { marks: createBits(length), indexes: allocate(Uint32Array, positions.length) };
    source.set(dictionary.symbols);
    let [end, copy, marked] = [dictionary.symbols.length, 0, 0];
    forEachWatched((index, phrase, offset, isNew) => {
      const size = sizeOf(phrase);
      if (isNew) {
        copySymbols(dictionary.symbols, guardOf(phrase), guardOf(phrase) + size, source, end);
        end += size;
        phrases[copy] = phrase;
        closings[copy++] = end;
      }
      setBit(moved.marks, end - size + 1 + offset);
      moved.indexes[marked++] = index;
    });
    this.moved = moved;
    return { source, phrases, closings };
  }

  observer(): RowObserver {
    const { rows, moved, indexOf, positions } = this;
    const { firsts, counts } = this.singles;
    const marks = moved?.marks ?? this.watched;
    const rank = moved ? rankOver(marks) : indexOf;
    return {
      rows(sources, from, to, row, step) {
        for (let i = from; i < to; i++) {
          if (bitAt(marks, sources[i]) === 0) continue;
          const marked = rank(sources[i]);
          rows[moved ? moved.indexes[marked] : marked] = row + (i - from) * step;
        }
      },
      singles(symbol, row) {
        const first = firsts[symbol];
        const end = indexOf(first + counts[symbol]);
        for (let index = indexOf(first); index < end; index++) rows[index] = row + positions[index] - first;
      },
    };
  }
}

export interface Separated {
  source: Uint8Array;
  phrases: Uint32Array;
  closings: Uint32Array;
}
