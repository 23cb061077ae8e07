/** Ways to keep more of an induction over bytes than its last column. */
import { allocate, release } from "../../memory/allocate.ts";
import {
  type Bits,
  bitAt,
  countBits,
  countBitsBefore,
  createBits,
  listBits,
  previousBit,
  rankOver,
  setBit,
} from "../bits.ts";
import { KEEP_MARKED_ROWS, KEEP_NOTHING, KEEP_POSITIONS, type Observer } from "../kernels/observer.ts";
import { copySymbols } from "../symbols.ts";
import type { Dictionary } from "./dictionary.ts";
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

export interface RowObserver extends Observer {
  /** Hears that the singles of `symbol` have the rows from `row` on. */
  singles(symbol: number, row: number): void;
}

export function noObserver(): RowObserver {
  const none = new Uint32Array(0);
  return { mode: KEEP_NOTHING, kept: none, marks: new Int32Array(0), marksBefore: none, singles() {} };
}

/** Writes the position of every row to `order`. The source must be the text. */
export function positionRecorder(order: Uint32Array, { firsts, counts }: Singles): RowObserver {
  return {
    ...noObserver(),
    mode: KEEP_POSITIONS,
    kept: order,
    singles(symbol, row) {
      for (let i = 0; i < counts[symbol]; i++) order[row + i] = firsts[symbol] + i;
    },
  };
}

/** Finds the rows of a few positions of the text. */
export class RowFinder {
  private readonly level: Level<Uint8Array>;
  private readonly singles: Singles;
  /** The watched positions, ascending, and the row of each. */
  private readonly positions: Uint32Array;
  private readonly rows: Uint32Array;
  /** The watched positions of the source, and the row of each. */
  private marks: Bits;
  private markedRows: Uint32Array;
  /** For each mark, its index in `positions`, where the source is not the text. */
  private indexes: Uint32Array | undefined;

  constructor(level: Level<Uint8Array>, singles: Singles, watched: Bits) {
    this.level = level;
    this.singles = singles;
    this.positions = allocate(Uint32Array, countBits(watched));
    listBits(watched, this.positions);
    this.rows = allocate(Uint32Array, this.positions.length);
    this.marks = watched;
    this.markedRows = this.rows;
  }

  /**
   * A dictionary's positions stand for many in the text. So each phrase that holds a watched position
   * gets a copy of its own, at the end of the source that this returns, and a name of its own for it.
   * Returns the closing position of each copy too, by the phrase's number.
   */
  separate(dictionary: Dictionary<Uint8Array>, names: Uint32Array): Separated {
    const { positions } = this;
    const { lms, starts } = this.level;
    const lmsBefore = countBitsBefore(lms);
    const phrasesBefore = rankOver(lms, lmsBefore);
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
    const marks = createBits(length);
    const indexes = allocate(Uint32Array, positions.length);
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
      setBit(marks, end - size + 1 + offset);
      indexes[marked++] = index;
    });
    release(lmsBefore);
    this.marks = marks;
    this.indexes = indexes;
    this.markedRows = allocate(Uint32Array, marked);
    return { source, phrases, closings };
  }

  observer(): RowObserver {
    const { rows, marks, positions } = this;
    const { firsts, counts } = this.singles;
    // Singles come in ascending order of symbol, which is descending order of position.
    let index = positions.length - 1;
    return {
      mode: KEEP_MARKED_ROWS,
      kept: this.markedRows,
      marks,
      marksBefore: countBitsBefore(marks),
      singles(symbol, row) {
        if (counts[symbol] === 0) return;
        for (; index >= 0 && positions[index] >= firsts[symbol]; index--) {
          const offset = positions[index] - firsts[symbol];
          if (offset < counts[symbol]) rows[index] = row + offset;
        }
      },
    };
  }

  /** Once the induction is over: the row of each watched position, from the first in the text to the last. */
  finish(): Uint32Array {
    const { rows, markedRows, indexes } = this;
    if (indexes) for (let mark = 0; mark < markedRows.length; mark++) rows[indexes[mark]] = markedRows[mark];
    return rows;
  }
}

export interface Separated {
  source: Uint8Array;
  phrases: Uint32Array;
  closings: Uint32Array;
}
