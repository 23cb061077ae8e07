import type { Report } from "../../../contract/report.ts";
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
} from "../../arrays/bits.ts";
import { copySymbols } from "../../arrays/symbols.ts";
import { CHUNK } from "../../runtime/chunks.ts";
import type { Workspace } from "../../runtime/workspace.ts";
import type { ByteLevel } from "../classify/lms.ts";
import type { Dictionary } from "../name/dictionary.ts";
import { KEEP_MARKED_ROWS } from "./recorder.kernel.ts";
import type { RowRecorder } from "./recorder.ts";

/**
 * Finds the rows of a few positions of the text, their entries in the inverse suffix array, during an
 * induction.
 */
export class IsaFinder {
  private readonly level: ByteLevel;
  private readonly workspace: Workspace;
  /** The requested positions, ascending, and the row of each. */
  private readonly positions: Uint32Array;
  private readonly rows: Uint32Array;
  /** The requested positions of the source, and the row of each. */
  private marks: Bits;
  private markedRows: Uint32Array;
  /** For each mark, its index in `positions`, where the source is not the text. */
  private indexes: Uint32Array | undefined;

  constructor(level: ByteLevel, requested: Bits, workspace: Workspace) {
    this.level = level;
    this.workspace = workspace;
    this.positions = workspace.allocate(Uint32Array, countBits(requested, workspace));
    listBits(requested, this.positions, workspace);
    this.rows = workspace.allocate(Uint32Array, this.positions.length);
    this.marks = requested;
    this.markedRows = this.rows;
  }

  /**
   * A dictionary's positions stand for many in the text. So each LMS substring that holds a requested position
   * gets a copy of its own, after the dictionary, in which that position stands for itself alone.
   */
  copyRequestedSubstrings(
    dictionary: Dictionary<Uint8Array>,
    names: Uint32Array,
    report: Report,
  ): SubstringCopies {
    const { positions, workspace } = this;
    const { lms, starts } = this.level;
    const lmsBefore = countBitsBefore(lms, workspace);
    const substringsBefore = rankOver(lms, lmsBefore);
    const forEachRequested = (
      visit: (index: number, substring: number, offset: number, isNew: boolean) => void,
    ): void => {
      for (let index = 0, last = -1, begin = 0; index < positions.length; index++) {
        if (index % CHUNK === 0) report("sorting", 0, 1);
        const position = positions[index];
        if (bitAt(starts, position) > bitAt(lms, position)) continue;
        const substring = substringsBefore(position + 1) - 1;
        if (substring !== last) begin = previousBit(lms, position);
        visit(index, substring, position - begin, substring !== last);
        last = substring;
      }
    };
    const guardOf = (substring: number): number => dictionary.begins[names[substring]] - 1;
    const sizeOf = (substring: number): number => dictionary.closings[names[substring]] - guardOf(substring);

    let length = dictionary.symbols.length;
    let copies = 0;
    forEachRequested((_, substring, __, isNew) => {
      if (!isNew) return;
      length += sizeOf(substring);
      copies++;
    });
    const source = workspace.allocate(Uint8Array, length);
    const substrings = workspace.allocate(Uint32Array, copies);
    const closings = workspace.allocate(Uint32Array, copies);
    const marks = createBits(length, workspace);
    const indexes = workspace.allocate(Uint32Array, positions.length);
    source.set(dictionary.symbols);
    let [end, copy, marked] = [dictionary.symbols.length, 0, 0];
    forEachRequested((index, substring, offset, isNew) => {
      const size = sizeOf(substring);
      if (isNew) {
        copySymbols(dictionary.symbols, guardOf(substring), guardOf(substring) + size, source, end);
        end += size;
        substrings[copy] = substring;
        closings[copy++] = end;
      }
      setBit(marks, end - size + 1 + offset);
      indexes[marked++] = index;
    });
    workspace.release(lmsBefore);
    this.marks = marks;
    this.indexes = indexes;
    this.markedRows = workspace.allocate(Uint32Array, marked);
    return { source, substrings, closings };
  }

  recorder(): RowRecorder {
    const { rows, marks, positions } = this;
    const { firsts, counts } = this.level.lengthOne;
    // Factors of length 1 come in ascending order of symbol, which is descending order of position.
    let index = positions.length - 1;
    return {
      mode: KEEP_MARKED_ROWS,
      kept: this.markedRows,
      marks,
      marksBefore: countBitsBefore(marks, this.workspace),
      lengthOneFactors(symbol, row) {
        if (counts[symbol] === 0) return;
        for (; index >= 0 && positions[index] >= firsts[symbol]; index--) {
          const offset = positions[index] - firsts[symbol];
          if (offset < counts[symbol]) rows[index] = row + offset;
        }
      },
    };
  }

  /** Once the induction is over: the row of each requested position, from the first in the text to the last. */
  finish(): Uint32Array {
    const { rows, markedRows, indexes } = this;
    if (indexes) for (let mark = 0; mark < markedRows.length; mark++) rows[indexes[mark]] = markedRows[mark];
    return rows;
  }
}

export interface SubstringCopies {
  /** The dictionary, and then the copies. */
  source: Uint8Array;
  /** For each copy: the number of its substring in the text, and where it closes in `source`. */
  substrings: Uint32Array;
  closings: Uint32Array;
}

/** The requested entries of the inverse suffix array, from the whole suffix array. */
export function pickRows(order: Uint32Array, requested: Bits, workspace: Workspace): Uint32Array {
  const indexOf = rankOver(requested);
  const rows = workspace.allocate(Uint32Array, countBits(requested, workspace));
  for (let row = 0; row < order.length; row++) {
    if (bitAt(requested, order[row]) === 1) rows[indexOf(order[row])] = row;
  }
  return rows;
}
