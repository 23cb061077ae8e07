// Gives the records of a run-length index to a parser as phrases, so that few of their letters are decoded.

import type { Report } from "../../../contract/report.ts";
import { viewOf } from "../../arrays/symbols.ts";
import type { CollectionParser } from "../../external/pfp/collection.ts";
import { CHUNK_BYTES } from "../../external/pfp/parse/level.ts";
import { thresholdFor } from "../../external/pfp/parse/parse.ts";
import type { Parser } from "../../external/pfp/parse/parser.ts";
import { endsTrigger, rollOn, WINDOW_BYTES } from "../../external/pfp/parse/phrases.kernel.ts";
import { CELLS, IMAGE, type MoveTable, PAYLOAD } from "../../rank/move-table.ts";
import { OVERRUN } from "../../runtime/portable.ts";
import { damaged } from "../file/index-file.ts";
import type { RunIndex } from "../runs/run-index.ts";
import type { SequenceIndex } from "../sequence-index.ts";
import { LONGEST_PHRASE, PhraseMoves } from "./phrase-moves.ts";

const BATCH_TOKENS = 1 << 13;
/** A token counts its loops in 31 bits. */
const MOST_TIMES = 1 << 30;
/** The share of the time that finding the phrases takes. */
const FOUND = 0.4;
const NO_TRIGGER = -1;

/** Adds all records of an index whose column is runs. They must be circular just if the parser adds no terminators. */
export function addIndexed(parser: CollectionParser, index: SequenceIndex, report: Report): Promise<boolean> {
  const lengths = index.lengths();
  const terminators = Number(!index.circular);
  return parser.addDirectly(index.length - terminators * lengths.length, lengths.length, (inner) =>
    new Recovery(
      inner,
      index.runIndex as RunIndex,
      (record) => lengths[record] + terminators,
      lengths.length,
    ).run(report),
  );
}

class Recovery {
  private readonly parser: Parser;
  private readonly index: RunIndex;
  private readonly psi: MoveTable;
  private readonly lengthOf: (record: number) => number;
  private readonly count: number;
  private readonly letters = new Uint8Array(CHUNK_BYTES + OVERRUN);
  private readonly tokens = new Int32Array(BATCH_TOKENS + 1);

  constructor(parser: Parser, index: RunIndex, lengthOf: (record: number) => number, count: number) {
    this.parser = parser;
    this.index = index;
    this.psi = index.tables.column.psi;
    this.lengthOf = lengthOf;
    this.count = count;
  }

  run(report: Report): void {
    const { parser, index, count } = this;
    const { workspace } = parser;
    const moves = new PhraseMoves(index.tables.column, index.Rows, parser.parse, workspace);
    const leads = workspace.allocate(Int32Array, count);
    const places = workspace.allocate(Float64Array, count);
    let hasTriggers = true;
    this.forEachRecord((record, row, length) => {
      leads[record] = hasTriggers ? this.firstTrigger(row, Math.min(length, LONGEST_PHRASE)) : NO_TRIGGER;
      if (leads[record] === NO_TRIGGER) hasTriggers &&= length <= LONGEST_PHRASE;
      else {
        const trigger = this.decode(row, leads[record], () => {});
        this.decode(trigger, WINDOW_BYTES, () => {});
        places[record] = moves.placeOf(trigger, viewOf(this.letters), 0);
      }
    });
    const table = hasTriggers ? moves.finish() : undefined;
    this.forEachRecord((record, row, length, start) => {
      // With a table, the parser must keep its phrases to the end.
      const target = table ? parser.parse : parser;
      const write = (letters: Uint8Array): void => target.write(letters);
      if (table && leads[record] !== NO_TRIGGER) {
        this.decode(row, leads[record] + WINDOW_BYTES, write);
        this.addPhrases(table, places[record], length - leads[record], leads[record]);
      } else this.decode(row, length, write);
      target.end();
      parser.limitTop();
      report(FOUND + ((1 - FOUND) * start) / (index.length || 1), "reading");
    });
    moves.release();
    workspace.release(leads, places);
    parser.adapt();
  }

  /** Each record with letters has an ISA sample at its start. */
  private forEachRecord(visit: (record: number, row: number, length: number, start: number) => void): void {
    const { positions, rows } = this.index.tables.isa;
    for (let record = 0, start = 0, sample = 0; record < this.count; start += this.lengthOf(record++)) {
      while (positions[sample] < start) sample++;
      visit(record, rows[sample] ?? 0, this.lengthOf(record), start);
    }
  }

  /** Where the first trigger starts that lies within `length` letters from a row. */
  private firstTrigger(first: number, length: number): number {
    const { psi } = this;
    const { cells } = psi;
    const threshold = thresholdFor(this.parser.parse.phraseLength);
    for (let read = 1, hash = 0, row = first, at = psi.starts.lastUpTo(row); read <= length; read++) {
      const before = hash;
      hash = rollOn(hash, cells[at + PAYLOAD]);
      if (read >= WINDOW_BYTES && endsTrigger(before, hash, threshold)) return read - WINDOW_BYTES;
      row += cells[at + IMAGE] - cells[at];
      at = psi.intervalAfter(at, row);
    }
    return NO_TRIGGER;
  }

  /** Passes on `length` letters from a row, by way of `letters`. Returns the row after them. */
  private decode(first: number, length: number, write: (letters: Uint8Array) => void): number {
    const { psi, letters } = this;
    const { cells } = psi;
    let row = first;
    for (let left = length, at = psi.starts.lastUpTo(row); left > 0; left -= CHUNK_BYTES) {
      const count = Math.min(left, CHUNK_BYTES);
      for (let i = 0; i < count; i++) {
        letters[i] = cells[at + PAYLOAD];
        row += cells[at + IMAGE] - cells[at];
        at = psi.intervalAfter(at, row);
      }
      write(letters.subarray(0, count));
    }
    return row;
  }

  /** Adds the last `length` letters of a record, which start with the trigger at `first`. The parser has that trigger already. */
  private addPhrases(table: MoveTable, first: number, length: number, lead: number): void {
    const { parser, tokens } = this;
    const { parse } = parser;
    const { phrases, letters } = parse.levels[0];
    const { cells } = table;
    const bodies = letters.items;
    let place = first;
    let at = table.starts.lastUpTo(place);
    let left = length;
    let count = 0;
    let unsent = left;
    const send = (): void => {
      parse.addTokens(tokens.subarray(0, count), unsent - left - (unsent === length ? WINDOW_BYTES : 0));
      parser.limitTop();
      count = 0;
      unsent = left;
    };
    for (;;) {
      const entry = cells[at + PAYLOAD] >>> 1;
      const shift = cells[at + IMAGE] - cells[at];
      const most = Math.min(MOST_TIMES, Math.floor((left - WINDOW_BYTES) / bodies[entry]));
      if (most === 0) break;
      let times = 1;
      if (cells[at + PAYLOAD] & 1) {
        // A loop takes at once all the steps that stay within its interval.
        const room = shift > 0 ? cells[at + CELLS] - 1 - place : place - cells[at];
        times = shift === 0 ? most : Math.min(most, 1 + Math.floor(room / Math.abs(shift)));
        tokens[count++] = ~entry;
        tokens[count++] = times;
      } else tokens[count++] = entry;
      left -= times * bodies[entry];
      place += times * shift;
      at = table.intervalAfter(at, place);
      if (count >= BATCH_TOKENS) send();
    }
    send();
    const start = phrases.starts[cells[at + PAYLOAD] >>> 1];
    parse.write(phrases.bytes.slice(start, start + left));

    // The phrases that pass the record's end lead back to its first trigger.
    for (left += lead; left > 0; at = table.intervalAfter(at, place)) {
      left -= letters.items[cells[at + PAYLOAD] >>> 1];
      place += cells[at + IMAGE] - cells[at];
    }
    if (left < 0 || place !== first) throw damaged("a record is out of place");
  }
}
