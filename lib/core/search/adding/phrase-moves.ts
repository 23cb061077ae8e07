// ψ from one trigger to the next, so that the records of a run-length column can be read a phrase at a time.
//
// The rows that start with one trigger are a range. It is walked along ψ as a whole, and splits only where it straddles
// two intervals. So each part that reaches the next trigger has one phrase, and moves by one shift.

import { Growing } from "../../arrays/growing.ts";
import { viewOf } from "../../arrays/symbols.ts";
import { Dictionary } from "../../external/pfp/parse/dictionary.ts";
import { type Parse, thresholdFor } from "../../external/pfp/parse/parse.ts";
import { endsTrigger, rollOn, WINDOW_BYTES } from "../../external/pfp/parse/phrases.kernel.ts";
import { CELLS, IMAGE, MoveTable, PAYLOAD, START } from "../../rank/move-table.ts";
import type { Rows, RowsType } from "../../rank/rows.ts";
import type { RunColumn } from "../../rank/run-column.ts";
import { OVERRUN } from "../../runtime/portable.ts";
import type { Workspace } from "../../runtime/workspace.ts";

/** A longer phrase means that the text needs more triggers. */
export const LONGEST_PHRASE = 1 << 16;
const NONE = -1;

/**
 * The table has only the rows that start with a trigger, which are its *places*. An interval's payload is twice the entry of
 * its phrase, and 1 more for a loop.
 */
export class PhraseMoves {
  private readonly column: RunColumn;
  private readonly Rows: RowsType;
  private readonly parse: Parse;
  private readonly triggers: Dictionary;
  /** For each trigger, its first row and its first place. After the last comes the number of places. */
  private readonly firstRows: Growing<Float64Array>;
  private readonly firstPlaces: Growing<Float64Array>;
  private readonly cells: Growing<Rows>;
  /** For each step of the walk at hand: its letter, the hash before it, how far the rows have moved, and its interval, with that one's end and move. */
  private readonly letters = new Uint8Array(LONGEST_PHRASE + OVERRUN);
  private readonly view = viewOf(this.letters);
  private readonly hashes = new Int32Array(LONGEST_PHRASE + 1);
  private readonly shifts = new Float64Array(LONGEST_PHRASE);
  private readonly intervals = new Int32Array(LONGEST_PHRASE);
  private readonly bounds = new Float64Array(LONGEST_PHRASE);
  private readonly moves = new Float64Array(LONGEST_PHRASE);

  /** The phrases go into the dictionary of `parse`. */
  constructor(column: RunColumn, type: RowsType, parse: Parse, workspace: Workspace) {
    this.column = column;
    this.Rows = type;
    this.parse = parse;
    this.triggers = new Dictionary(workspace);
    this.firstRows = new Growing(Float64Array, workspace);
    this.firstPlaces = new Growing(Float64Array, workspace);
    this.firstPlaces.push(0);
    this.cells = new Growing(type, workspace);
  }

  /** The place of a row, which starts with the trigger at `at` in `text`. */
  placeOf(row: number, text: DataView, at: number): number {
    const trigger = this.triggers.intern(text, at, WINDOW_BYTES);
    if (trigger === this.firstRows.length) {
      const range = new this.Rows(2).fill(this.column.length, 1);
      for (let letter = WINDOW_BYTES - 1; letter >= 0; letter--)
        this.column.backwardStep(range, Uint16Array.of(text.getUint8(at + letter)), 1);
      this.firstRows.push(range[0]);
      this.firstPlaces.push(this.firstPlaces.items[trigger] + range[1] - range[0]);
    }
    return this.firstPlaces.items[trigger] + row - this.firstRows.items[trigger];
  }

  /** The table of all triggers that follow from those that were placed, unless a phrase is too long. It lasts until `release`. */
  finish(): MoveTable | undefined {
    const { cells, firstPlaces } = this;
    for (let trigger = 0; trigger < this.firstRows.length; trigger++)
      if (!this.walk(trigger)) return undefined;
    cells.reserve(CELLS);
    cells.items[cells.length + START] = firstPlaces.items[firstPlaces.length - 1];
    cells.length += CELLS;
    return new MoveTable(cells.used);
  }

  release(): void {
    this.triggers.seal();
    for (const part of [this.triggers, this.firstRows, this.firstPlaces, this.cells]) part.release();
  }

  /** Depth first, so a part that waits finds the steps before its own as it left them. */
  private walk(trigger: number): boolean {
    const { letters, hashes, shifts, intervals, bounds, moves } = this;
    const { psi } = this.column;
    const { cells } = psi;
    const threshold = thresholdFor(this.parse.phraseLength);
    const firstRow = this.firstRows.items[trigger];
    const [firstPlace, end] = this.firstPlaces.items.subarray(trigger, trigger + 2);
    // At most one part waits at each depth.
    const waiting = [
      {
        origin: firstRow,
        count: end - firstPlace,
        depth: 0,
        row: firstRow,
        at: psi.starts.lastUpTo(firstRow),
      },
    ];
    // What is known of the last part's phrase, for as long as this part has the same letters.
    let [payload, length, placeShift] = [NONE, 0, 0];
    for (let part = waiting.pop(); part; part = waiting.pop()) {
      let { origin, count, depth, row, at } = part;
      for (;;) {
        const room = cells[at + CELLS] - row;
        if (count > room) {
          waiting.push({
            origin: origin + room,
            count: count - room,
            depth,
            row: row + room,
            at: at + CELLS,
          });
          count = room;
        }
        if (letters[depth] !== cells[at + PAYLOAD]) [payload, length] = [NONE, 0];
        letters[depth] = cells[at + PAYLOAD];
        hashes[depth + 1] = rollOn(hashes[depth], letters[depth]);
        intervals[depth] = at;
        bounds[depth] = cells[at + CELLS];
        moves[depth] = cells[at + IMAGE] - cells[at];
        // It lies after the last part, and mostly within the same intervals.
        do {
          shifts[depth] = row - origin;
          row += moves[depth++];
        } while (depth < length && row + count <= bounds[depth]);
        if (depth > WINDOW_BYTES && endsTrigger(hashes[depth - 1], hashes[depth], threshold)) break;
        if (depth === LONGEST_PHRASE) return false;
        at =
          depth < length && row < bounds[depth]
            ? intervals[depth]
            : psi.intervalAfter(intervals[depth - 1], row);
      }
      length = depth;
      const imageRow = origin + shifts[depth - WINDOW_BYTES];
      if (payload === NONE) {
        const image = this.placeOf(imageRow, this.view, depth - WINDOW_BYTES);
        const isLoop = image >= firstPlace && image < end;
        payload = 2 * this.parse.levels[0].intern(this.view, 0, depth) + Number(isLoop);
        placeShift = image - imageRow;
      }
      this.addInterval(firstPlace + origin - firstRow, imageRow + placeShift, payload);
    }
    return true;
  }

  /** Parts that split only within their last trigger are one interval. */
  private addInterval(start: number, image: number, payload: number): void {
    const { cells } = this;
    cells.reserve(CELLS);
    const { items, length: at } = cells;
    const last = at - CELLS;
    if (at > 0 && items[last + PAYLOAD] === payload && items[last + IMAGE] - items[last] === image - start)
      return;
    items[at + START] = start;
    items[at + IMAGE] = image;
    items[at + PAYLOAD] = payload;
    cells.length += CELLS;
  }
}
