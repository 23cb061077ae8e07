// What a sequence index knows of its records, and the checks that tie a saved table to its column.

import type { Packed } from "../../contract/lists.ts";
import { startOf } from "../arrays/symbols.ts";
import type { RankedColumn } from "../rank/ranked-column.ts";
import { ascends, type Section, type SectionReader } from "../rank/sections.ts";
import { ALPHABET_SIZE } from "../rank/wavelet-tree.kernel.ts";
import type { FmIndex } from "./fm-index.ts";
import { NO_TERMINATOR } from "./query/searchable.ts";
import { finish } from "./steps.ts";

export interface RecordTable {
  /** The symbol after each record, or `NO_TERMINATOR` if they are circular. */
  readonly terminator: number;
  /** Whether the letters of some files were made upper case. Patterns then match either case. */
  readonly upperCased: boolean;
  /** Where each record ends, after its terminator if it has one. */
  readonly ends: Uint32Array<ArrayBuffer>;
  /** The lowest row of each record's own rotation. */
  readonly rows: Uint32Array<ArrayBuffer>;
  /** A name for each record, or none at all. */
  readonly names: Packed;
}

/** Records are checked this many at a time. */
const BATCH = 1 << 12;

export function sectionsOf({ terminator, upperCased, ends, rows, names }: RecordTable): Section[] {
  return [Uint32Array.of(terminator, Number(upperCased)), ends, rows, names.ends, names.bytes];
}

export function readRecordTable(reader: SectionReader, index: FmIndex): RecordTable {
  const { length } = index.column;
  const [terminator, upperCased] = reader.words(2);
  const ends = reader.words();
  const rows = reader.words(ends.length);
  const nameEnds = reader.words();
  const names = { ends: nameEnds, bytes: reader.bytes(nameEnds.at(-1) ?? 0) };
  const table = { terminator, upperCased: upperCased === 1, ends, rows, names };

  const terminators = terminator === NO_TERMINATOR ? ends.length : countsOf(index.column)[terminator];
  reader.check(upperCased <= 1 && terminators === ends.length, "its settings do not fit its records");
  reader.check([0, ends.length].includes(nameEnds.length) && ascends(nameEnds), "its names do not add up");
  reader.check(ascends(ends) && (ends.at(-1) ?? 0) === length, "its records do not add up");
  for (let first = 0; first < ends.length; first += BATCH) {
    const isSound = areInPlace(index, table, first, Math.min(ends.length, first + BATCH));
    reader.check(isSound, "a record is out of place");
  }
  return table;
}

/** How often each symbol occurs: the size of the range that a backward step from all rows leads to. */
function countsOf(column: RankedColumn): Uint32Array {
  const symbols = Uint16Array.from({ length: ALPHABET_SIZE }, (_, symbol) => symbol);
  const ranges = Uint32Array.from({ length: 2 * ALPHABET_SIZE }, (_, at) => (at % 2) * column.length);
  column.backwardStep(ranges, symbols, ALPHABET_SIZE);
  return Uint32Array.from(symbols, (symbol) => ranges[2 * symbol + 1] - ranges[2 * symbol]);
}

/** Whether the rows of the records `from..to` lie where `ends` says, and end in the terminator if there is one. */
function areInPlace(
  index: FmIndex,
  { terminator, ends, rows }: RecordTable,
  from: number,
  to: number,
): boolean {
  const isLinear = terminator !== NO_TERMINATOR;
  const records: number[] = [];
  for (let record = from; record < to; record++) {
    if (ends[record] > startOf(ends, record)) records.push(record);
    else if (isLinear || rows[record] !== 0) return false;
  }
  const own = Uint32Array.from(records, (record) => rows[record]);
  if (own.some((row) => row >= index.column.length)) return false;
  const symbols = new Uint16Array(own.length);
  if (isLinear) index.column.lf(own.slice(), symbols, own.length);
  const positions = finish(index.locate(own));
  return records.every((record, at) => {
    const start = startOf(ends, record);
    if (isLinear && symbols[at] !== terminator) return false;
    if (index.joints.indexOf(rows[record]) < 0) return positions[at] === start;
    // The rows of a power's copies are adjacent. The lowest starts the last copy, and the highest the first.
    const copies = (ends[record] - start) / (ends[record] - positions[at]);
    const highest = rows[record] + copies - 1;
    const isPower = !isLinear && Number.isInteger(copies) && copies > 1 && highest < index.column.length;
    return isPower && finish(index.locate(Uint32Array.of(highest)))[0] === start;
  });
}
