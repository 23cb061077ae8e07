/** Backward steps round whole records. records.ts says what they are for. */
import { type Bytes, type Ints, type int, least, type Words } from "../../runtime/portable.ts";
import { BATCH, type Chains, type OpenEnds, stepBatch } from "../merge/chains.kernel.ts";
import { backwardRank, type RankTable } from "../merge/rank-table.kernel.ts";

/** The rank of a record that is not known. */
export const UNRANKED: int = -1;

/** A search that needs more laps than this, beyond `FREE_STEPS`, has met a periodic stretch of the column. */
export const MAX_LAPS: int = 3;
const FREE_STEPS: int = 64;

/**
 * A search starts this far into its record. So it soon passes from the record's start to its end, and that
 * junction is rare in the column even when the record itself is a part of it, as a read is.
 */
const LEAD: int = 8;

/** Each *lane* walks round one record, and then takes the next. */
export interface RecordLanes {
  chains: Chains;
  ends: Words;
  /** For each record, a position in it and the rank there. */
  knownAt: Ints;
  knownRanks: Ints;
  /** The next record to take. */
  next: int;
  recordCount: int;
  /** How many lanes are at work. */
  count: int;
  /** For each lane: its record, where that starts, and how many steps it has left. */
  records: Ints;
  starts: Ints;
  steps: Ints;
  /** For each lane that searches, the distance of its bounds at the start of this lap. */
  widths: Ints;
}

/**
 * Goes on finding one rank in each record of up to `maxLength`. A lane has two chains, for its bounds. Records
 * below `firstAfter` go before the rows that equal them. Returns 0 once all are done or given up.
 */
export function searchInLanes(
  table: RankTable,
  closed: OpenEnds,
  lanes: RecordLanes,
  maxLength: int,
  firstAfter: int,
  steps: int,
): int {
  const positions = lanes.chains.positions;
  const ranks = lanes.chains.ranks;
  for (let step = 0; step < steps; step++) {
    for (; 2 * lanes.count < BATCH && lanes.next < lanes.recordCount; lanes.next++) {
      const length = lengthOfRecord(lanes, lanes.next);
      if (length === 0 || length > maxLength) continue;
      const lane = takeRecord(lanes, MAX_LAPS * length + FREE_STEPS);
      lanes.knownAt[lanes.next] = lanes.starts[lane] + least(LEAD, length);
      lanes.widths[lane] = table.rowCount;
      setBounds(lanes, lane, lanes.knownAt[lanes.next], 0, table.rowCount);
    }
    if (lanes.count === 0) return 0;
    stepBatch(table, closed, lanes.chains, 2 * lanes.count, 0);

    for (let lane = lanes.count - 1; lane >= 0; lane--) {
      const record = lanes.records[lane];
      const position = positions[2 * lane] === lanes.starts[lane] ? lanes.ends[record] : positions[2 * lane];
      const low = ranks[2 * lane];
      const high = ranks[2 * lane + 1];
      const endsLap = position === lanes.knownAt[record];
      if (low === high || (endsLap && high - low === lanes.widths[lane])) {
        lanes.knownAt[record] = position;
        lanes.knownRanks[record] = record < firstAfter ? low : high;
      } else if (--lanes.steps[lane] > 0) {
        if (endsLap) lanes.widths[lane] = high - low;
        setBounds(lanes, lane, position, low, high);
        continue;
      }
      const last = dropLane(lanes, lane);
      setBounds(lanes, lane, positions[2 * last], ranks[2 * last], ranks[2 * last + 1]);
    }
  }
  return 1;
}

/**
 * Goes on counting the records that have a known rank, one lap each, and leaves the rank of each one's own
 * rotation in its place. Returns 0 once all are done.
 */
export function countInLanes(table: RankTable, closed: OpenEnds, lanes: RecordLanes, steps: int): int {
  const positions = lanes.chains.positions;
  const ranks = lanes.chains.ranks;
  for (let step = 0; step < steps; step++) {
    for (; lanes.count < BATCH && lanes.next < lanes.recordCount; lanes.next++) {
      if (lanes.knownRanks[lanes.next] === UNRANKED) continue;
      const lane = takeRecord(lanes, lengthOfRecord(lanes, lanes.next));
      positions[lane] = lanes.knownAt[lanes.next];
      ranks[lane] = lanes.knownRanks[lanes.next];
    }
    if (lanes.count === 0) return 0;
    stepBatch(table, closed, lanes.chains, lanes.count, 1);

    for (let lane = lanes.count - 1; lane >= 0; lane--) {
      if (positions[lane] === lanes.starts[lane]) {
        positions[lane] = lanes.ends[lanes.records[lane]];
        lanes.knownRanks[lanes.records[lane]] = ranks[lane];
      }
      if (--lanes.steps[lane] > 0) continue;
      const last = dropLane(lanes, lane);
      positions[lane] = positions[last];
      ranks[lane] = ranks[last];
    }
  }
  return 1;
}

function lengthOfRecord(lanes: RecordLanes, record: int): int {
  return lanes.ends[record] - (record === 0 ? 0 : lanes.ends[record - 1]);
}

/** Gives the next record a lane, and returns that. */
function takeRecord(lanes: RecordLanes, steps: int): int {
  const lane = lanes.count++;
  lanes.records[lane] = lanes.next;
  lanes.starts[lane] = lanes.ends[lanes.next] - lengthOfRecord(lanes, lanes.next);
  lanes.steps[lane] = steps;
  return lane;
}

/** Puts the last lane in the place of `lane`, but for its chains. Returns which one that was. */
function dropLane(lanes: RecordLanes, lane: int): int {
  const last = --lanes.count;
  lanes.records[lane] = lanes.records[last];
  lanes.starts[lane] = lanes.starts[last];
  lanes.steps[lane] = lanes.steps[last];
  lanes.widths[lane] = lanes.widths[last];
  return last;
}

function setBounds(lanes: RecordLanes, lane: int, position: int, low: int, high: int): void {
  const chains = lanes.chains;
  chains.positions[2 * lane] = position;
  chains.positions[2 * lane + 1] = position;
  chains.ranks[2 * lane] = low;
  chains.ranks[2 * lane + 1] = high;
}

/** A backward search for ever more copies of a root. */
export interface RootSearch {
  root: Bytes;
  length: int;
  low: int;
  high: int;
}

/** Goes on for up to `laps` more copies. Returns 0 once a copy has left the bounds as they were. */
export function searchRoot(table: RankTable, search: RootSearch, laps: int): int {
  for (let lap = 0; lap < laps; lap++) {
    const width = search.high - search.low;
    for (let at = search.length - 1; at >= 0; at--) {
      search.low = backwardRank(table, search.low, search.root[at]);
      search.high = backwardRank(table, search.high, search.root[at]);
    }
    if (search.high - search.low === width) return 0;
  }
  return 1;
}
