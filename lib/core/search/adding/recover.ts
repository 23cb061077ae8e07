// Gives the records of a run-length index to a parser as phrases, so that few of their letters are decoded.

import { portion, type Report } from "../../../contract/report.ts";
import { allocate } from "../../../memory/allocate.ts";
import { Growing } from "../../arrays/growing.ts";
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

/** Up to this many records are walked side by side, if they have no more than about so many phrases. */
const LANES = 64;
const MOST_PHRASES = 1 << 19;
/** A token counts its loops in 31 bits. */
const MOST_TIMES = 1 << 30;
/** The share of the time that finding the phrases takes. */
const FOUND = 0.4;
const NO_TRIGGER = -1;

/** Between two records, adds all those of an index whose column is runs. They must be circular just if the parser adds no terminators. */
export function addIndexed(parser: CollectionParser, index: SequenceIndex, report: Report): boolean {
  const lengths = index.lengths();
  const terminators = Number(!index.circular);
  const { positions, rows } = (index.runIndex as RunIndex).tables.isa;
  const records = {
    lengths: allocate(Float64Array, lengths.length),
    rows: allocate(Float64Array, lengths.length),
  };
  // Each record with letters has an ISA sample at its start.
  for (let record = 0, start = 0, sample = 0; record < lengths.length; start += records.lengths[record++]) {
    while (positions[sample] < start) sample++;
    records.lengths[record] = lengths[record] + terminators;
    records.rows[record] = rows[sample] ?? 0;
  }
  return parser.fitsAfter(() => new Recovery(parser, index.runIndex as RunIndex, records).run(report));
}

/** A record that is being walked, from its first trigger. */
interface Walk {
  readonly record: number;
  readonly tokens: Growing<Int32Array>;
  /** Its letters from the trigger at hand on. */
  left: number;
  /** Where it is in the table, after a loop or at its end. */
  place: number;
}

class Recovery {
  private readonly parser: Parser;
  private readonly index: RunIndex;
  private readonly psi: MoveTable;
  /** For each record: its length, with its terminator; its row; and where its first trigger is, in it and in the table. */
  private readonly lengths: Float64Array;
  private readonly rows: Float64Array;
  private readonly leads: Int32Array;
  private readonly places: Float64Array;
  private readonly letters = new Uint8Array(CHUNK_BYTES + OVERRUN);

  constructor(parser: Parser, index: RunIndex, { lengths, rows }: Record<"lengths" | "rows", Float64Array>) {
    this.parser = parser;
    this.index = index;
    this.psi = index.tables.column.psi;
    this.lengths = lengths;
    this.rows = rows;
    this.leads = allocate(Int32Array, lengths.length);
    this.places = allocate(Float64Array, lengths.length);
  }

  run(report: Report): void {
    const { parser, index, lengths, rows } = this;
    const moves = new PhraseMoves(index.tables.column, index.Rows, parser.parse, parser.workspace);
    const table = this.placeRecords(moves) ? moves.finish() : undefined;
    const buffers = Array.from(
      { length: LANES },
      () => new Growing<Int32Array>(Int32Array, parser.workspace),
    );
    for (let from = 0, to = 0, done = 0; from < lengths.length; from = to) {
      let letters = lengths[to++];
      const most = table ? MOST_PHRASES * parser.parse.phraseLength : 0;
      while (to - from < LANES && letters + lengths[to] <= most) letters += lengths[to++];
      if (table) this.addByPhrases(table, from, to, buffers);
      for (let record = from; !table && record < to; record++) {
        this.decode(rows[record], lengths[record], (chunk) => parser.write(chunk));
        parser.end();
      }
      done += letters;
      portion(report, FOUND, 1)("reading", done, index.length);
    }
    for (const part of [moves, ...buffers]) part.release();
    parser.adapt();
  }

  /** Finds each record's first trigger. Returns false if one is too long to have none. */
  private placeRecords(moves: PhraseMoves): boolean {
    const { lengths, rows, leads, places } = this;
    const view = viewOf(this.letters);
    for (let record = 0; record < lengths.length; record++) {
      leads[record] = this.firstTrigger(rows[record], Math.min(lengths[record], LONGEST_PHRASE));
      if (leads[record] !== NO_TRIGGER) {
        const trigger = this.decode(rows[record], leads[record]);
        this.decode(trigger, WINDOW_BYTES);
        places[record] = moves.placeOf(trigger, view, 0);
      } else if (lengths[record] > LONGEST_PHRASE) return false;
    }
    return true;
  }

  /** Only the letters before a record's first trigger are decoded. The parser must keep its phrases meanwhile, so it does not adapt. */
  private addByPhrases(table: MoveTable, from: number, to: number, buffers: Growing<Int32Array>[]): void {
    const { parser, lengths, rows, leads } = this;
    const { parse } = parser;
    const walks = buffers.slice(0, to - from).map((tokens, lane) => {
      const record = from + lane;
      tokens.length = 0;
      return { record, tokens, left: lengths[record] - leads[record], place: this.places[record] };
    });
    const hasTrigger = ({ record }: Walk): boolean => leads[record] !== NO_TRIGGER;
    this.walkPhrases(table, walks.filter(hasTrigger));
    for (const walk of walks) {
      const { record, tokens, left, place } = walk;
      const head = hasTrigger(walk) ? leads[record] + WINDOW_BYTES : lengths[record];
      this.decode(rows[record], head, (chunk) => parse.write(chunk));
      if (hasTrigger(walk)) {
        parse.addTokens(tokens.used, lengths[record] - head - left);
        const { bytes, starts } = parse.levels[0].phrases;
        const start = starts[table.cells[table.starts.lastUpTo(place) + PAYLOAD] >>> 1];
        parse.write(bytes.slice(start, start + left));
        this.checkLap(table, walk);
      }
      parse.end();
      parser.limitTop();
    }
  }

  /** Lists the phrases that lie within each record. It reorders `walks`. */
  private walkPhrases(table: MoveTable, walks: Walk[]): void {
    const { cells } = table;
    const bodies = this.parser.parse.levels[0].letters.items;
    const [places, bounds] = [new this.index.Rows(LANES), new this.index.Rows(LANES)];
    places.set(walks.map(({ place }) => place));
    const intervals = Int32Array.from(walks, ({ place }) => table.starts.lastUpTo(place));
    for (let busy = walks.length; busy > 0; table.step(places, intervals, bounds, busy)) {
      for (let lane = busy - 1; lane >= 0; lane--) {
        const walk = walks[lane];
        const at = intervals[lane];
        const entry = cells[at + PAYLOAD] >>> 1;
        const room = walk.left - WINDOW_BYTES;
        if (bodies[entry] > room) {
          walk.place = places[lane];
          walks[lane] = walks[--busy];
          places[lane] = places[busy];
          intervals[lane] = intervals[busy];
        } else if (cells[at + PAYLOAD] & 1) {
          intervals[lane] = walkLoop(table, walk, bodies[entry], places[lane], at);
          places[lane] = walk.place;
        } else {
          walk.tokens.push(entry);
          walk.left -= bodies[entry];
        }
      }
    }
  }

  /** The phrases that pass a record's end must lead back to its first trigger. */
  private checkLap(table: MoveTable, { record, ...walk }: Walk): void {
    const bodies = this.parser.parse.levels[0].letters.items;
    let { place } = walk;
    let left = walk.left + this.leads[record];
    for (; left > 0; place = table.imageOf(place))
      left -= bodies[table.cells[table.starts.lastUpTo(place) + PAYLOAD] >>> 1];
    if (left < 0 || place !== this.places[record]) throw damaged("a record is out of place");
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
  private decode(first: number, length: number, write?: (letters: Uint8Array) => void): number {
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
      write?.(letters.subarray(0, count));
    }
    return row;
  }
}

/**
 * Lists a run of a loop whose body has `letters`, from `first` in the interval `from`. Its steps lie close together, so they
 * need no lanes. It leaves the walk at the last of them, and returns that one's interval.
 */
function walkLoop(table: MoveTable, walk: Walk, letters: number, first: number, from: number): number {
  const { cells } = table;
  const payload = cells[from + PAYLOAD];
  const most = Math.min(MOST_TIMES, Math.floor((walk.left - WINDOW_BYTES) / letters));
  let [place, at, times] = [first, from, 1];
  while (times < most) {
    const shift = cells[at + IMAGE] - cells[at];
    const image = place + shift;
    if (image >= cells[at] && image < cells[at + CELLS]) {
      // All the steps that stay within one interval are taken at once.
      const slack = shift > 0 ? cells[at + CELLS] - 1 - place : place - cells[at];
      const steps = Math.min(most - times, shift === 0 ? most : Math.floor(slack / Math.abs(shift)));
      place += steps * shift;
      times += steps;
      continue;
    }
    const next = table.intervalAfter(at, image);
    if (cells[next + PAYLOAD] !== payload) break;
    place = image;
    at = next;
    times++;
  }
  walk.tokens.push(~(payload >>> 1));
  walk.tokens.push(times);
  walk.left -= times * letters;
  walk.place = place;
  return at;
}
