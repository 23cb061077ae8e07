// What a sequence index knows of its records, and the checks that tie a saved table to its column.

import type { Packed } from "../../../contract/lists.ts";
import { allocate } from "../../../memory/allocate.ts";
import { startOf } from "../../arrays/symbols.ts";
import type { Rows } from "../../rank/rows.ts";
import { ascends, type Section, type SectionReader } from "../../rank/sections.ts";
import { ALPHABET_SIZE } from "../../rank/wavelet-tree.kernel.ts";
import { damaged } from "../file/index-file.ts";
import type { FmIndex } from "./fm-index.ts";
import { NO_TERMINATOR } from "./searchable.ts";
import { finish } from "./steps.ts";

/** Entry i holds the records before `ends[i]`. Entries with equal names are one sample. There may be none. */
export interface SampleTable {
  readonly names: Packed;
  readonly ends: Uint32Array<ArrayBuffer>;
}

/** All about records that their letters do not tell. */
export interface Labels {
  /** A name for each record, or none at all. */
  readonly names: Packed;
  /** Whether the letters of some files were made upper case. Patterns then match either case. */
  readonly upperCased: boolean;
  /** Whether the index was built with that option. Version 1 does not say. */
  readonly keepCase?: boolean | undefined;
  readonly samples?: SampleTable | undefined;
}

export interface RecordTable<Ends extends Rows = Uint32Array<ArrayBuffer>> extends Labels {
  /** The symbol after each record, or `NO_TERMINATOR` if they are circular. */
  readonly terminator: number;
  /** Where each record ends, after its terminator if it has one. In a file, that is modulo 2^32. */
  readonly ends: Ends;
  /** The lowest row of each record's own rotation. A column of runs needs none. */
  readonly rows: Uint32Array<ArrayBuffer>;
  /** The number of runs in the column. Version 1 does not say. */
  readonly runs?: number | undefined;
}

/** Records are checked this many at a time. */
const BATCH = 1 << 12;

export function sectionsOf(table: RecordTable<Rows> & { runs: number }): Section[] {
  const { terminator, upperCased, keepCase = false, runs, ends, rows, names, samples } = table;
  const none = new Uint32Array(0);
  return [
    Uint32Array.of(terminator, Number(upperCased), Number(keepCase), runs),
    ends instanceof Uint32Array ? ends : new Uint32Array(ends),
    rows,
    names.ends,
    names.bytes,
    ...(samples ? [samples.ends, samples.names.ends, samples.names.bytes] : [none, none, none]),
  ];
}

export function readRecordTable(reader: SectionReader, version: number, hasRows: boolean): RecordTable {
  const [terminator, upperCased, keepCase = 0, runs] = reader.words(version === 1 ? 2 : 4);
  reader.check(upperCased <= 1 && keepCase <= 1, "its settings do not fit its records");
  const ends = reader.words();
  const rows = reader.words(hasRows ? ends.length : 0);
  const names = readNames(reader, [0, ends.length]);
  const table = { terminator, upperCased: upperCased === 1, ends, rows, names };
  if (version === 1) return table;
  const sampleEnds = reader.words();
  const samples = { ends: sampleEnds, names: readNames(reader, [sampleEnds.length]) };
  reader.check(
    ascends(sampleEnds) && (sampleEnds.at(-1) ?? ends.length) === ends.length,
    "its samples do not cover its records",
  );
  return { ...table, keepCase: keepCase === 1, runs, samples };
}

function readNames(reader: SectionReader, counts: number[]): Packed {
  const ends = reader.words();
  const bytes = reader.bytes(ends.at(-1) ?? 0);
  reader.check(counts.includes(ends.length) && ascends(ends), "its names do not add up");
  return { ends, bytes };
}

/** The ends themselves, given them modulo 2^32. No record is that long. */
export function unwrapEnds(ends: Uint32Array): Float64Array<ArrayBuffer> {
  const whole = allocate(Float64Array, ends.length);
  for (let record = 0, end = 0; record < ends.length; record++) {
    end += (ends[record] - end) >>> 0;
    whole[record] = end;
  }
  return whole;
}

export function checkRecordTable(table: RecordTable, index: FmIndex): void {
  const { terminator, ends, runs = 0 } = table;
  const range = Uint32Array.of(0, index.length);
  if (terminator < ALPHABET_SIZE) index.backwardStep(range, Uint16Array.of(terminator), 1);
  const fits =
    terminator === NO_TERMINATOR || (terminator < ALPHABET_SIZE && range[1] - range[0] === ends.length);
  if (!fits || runs > index.length) throw damaged("its settings do not fit its records");
  if (!ascends(ends) || (ends.at(-1) ?? 0) !== index.length) throw damaged("its records do not add up");
  for (let first = 0; first < ends.length; first += BATCH) {
    if (!areInPlace(index, table, first, Math.min(ends.length, first + BATCH)))
      throw damaged("a record is out of place");
  }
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
