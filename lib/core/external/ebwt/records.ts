/**
 * Ranks whole records in a table of whole cycles, and counts all their rotations in its gaps.
 *
 * One known rank gives all others of a record, by backward steps round it. That one is found by a backward
 * search round the record, lap after lap, until its range is empty, or comes back the same. In the second
 * case the range holds the rows that equal the record, as for a duplicate, a rotation or a power.
 *
 *     rankRecords
 *     ├ 1  rankShort     many short records side by side, a lane each          records.kernel.ts
 *     ├ 2  rankLong      one long record at a time, cut into many chains       chains.ts
 *     └ 3  rankPeriodic  those whose search goes on for many laps
 */
import { silent } from "../../../contract/report.ts";
import { type Collection, startOf } from "../../arrays/symbols.ts";
import { findRoots } from "../../lyndon/roots.ts";
import { CHUNK } from "../../runtime/chunks.ts";
import type { Workspace } from "../../runtime/workspace.ts";
import { BATCH, type OpenEnds } from "../merge/chains.kernel.ts";
import { type Bounds, closedEnds, Ranker } from "../merge/chains.ts";
import type { RankTable } from "../merge/rank-table.kernel.ts";
import { MAX_LAPS, type RecordLanes, UNRANKED } from "./records.kernel.ts";

/** A search that took fewer steps is cheaper to repeat than to keep. */
const KEPT_FROM_STEPS = 256;

/** A record, and which of the two bounds of its equals is its rank. */
interface Cycle {
  start: number;
  end: number;
  side: keyof Bounds;
}

/**
 * Returns the rank of each record's own rotation. Records below `firstAfter` go before the rows that equal
 * them, and the others after. Its arrays last as long as the workspace's heap.
 */
export function rankRecords(
  table: RankTable,
  records: Collection<Uint8Array>,
  firstAfter: number,
  workspace: Workspace,
): Int32Array {
  const { bytes, ends } = records;
  // A longer record would keep its lane busy long after the others are done.
  const maxLength = Math.max(workspace.tuning.longRecordFrom, Math.ceil(bytes.length / BATCH));
  const closed = closedEnds(table, bytes.length, workspace);
  const ranks = rankShort(table, closed, records, { maxLength, firstAfter }, workspace.stage(0, 0.5));

  const ranker = new Ranker(table, closed, bytes, workspace);
  const roots = new RootBounds(table, bytes, workspace.with({ report: silent }));
  for (let record = 0; record < ends.length; record++) {
    const start = startOf(ends, record);
    const end = ends[record];
    if (ranks[record] !== UNRANKED || start === end) continue;
    const cycle: Cycle = { start, end, side: record < firstAfter ? "low" : "high" };
    const rank = end - start > maxLength ? rankLong(cycle, table, ranker) : undefined;
    ranks[record] = rank ?? rankPeriodic(cycle, roots, ranker);
    workspace.report("merging", bytes.length + end, 2 * bytes.length);
  }
  return ranks;
}

function rankShort(
  table: RankTable,
  closed: OpenEnds,
  { bytes, ends }: Collection<Uint8Array>,
  { maxLength, firstAfter }: { maxLength: number; firstAfter: number },
  workspace: Workspace,
): Int32Array {
  const { kernels, report } = workspace;
  const byLane = (): Int32Array => workspace.allocate(Int32Array, BATCH);
  const lanes: RecordLanes = {
    chains: { text: bytes, positions: byLane(), ranks: byLane(), touched: 0 },
    ends,
    knownAt: workspace.allocate(Int32Array, ends.length),
    knownRanks: workspace.allocate(Int32Array, ends.length).fill(UNRANKED),
    next: 0,
    recordCount: ends.length,
    count: 0,
    records: byLane(),
    starts: byLane(),
    steps: byLane(),
    widths: byLane(),
  };
  const steps = CHUNK / BATCH / 4;
  while (kernels.searchInLanes(table, closed, lanes, maxLength, firstAfter, steps) !== 0) {
    report("merging", lanes.next, 2 * ends.length);
  }
  lanes.next = 0;
  while (kernels.countInLanes(table, closed, lanes, steps) !== 0) {
    report("merging", ends.length + lanes.next, 2 * ends.length);
  }
  workspace.release(lanes.knownAt);
  return lanes.knownRanks;
}

/** Only one bound is followed. It moves one way, lap after lap, and is the rank once a lap leaves it in place. */
function rankLong({ start, end, side }: Cycle, table: RankTable, ranker: Ranker): number | undefined {
  const legs = ranker.cut(start, end);
  for (let lap = 0, rank = side === "low" ? 0 : table.rowCount; lap < MAX_LAPS; lap++) {
    const next = ranker.follow(legs, rank);
    if (next === rank) return ranker.count(start, end, rank, legs);
    rank = next;
  }
  return undefined;
}

function rankPeriodic({ start, end, side }: Cycle, roots: RootBounds, ranker: Ranker): number {
  const { shift, bounds } = roots.of(start, end);
  return ranker.count(start, end, ranker.narrow(start, start + shift, bounds)[side]);
}

/**
 * A search for a short root goes through the longest run of it in the column, such as a million N. So all
 * records with one root share one search. Runs of distinct roots total O(n log n) symbols.
 */
class RootBounds {
  /** A root is known by its length and the first row that starts with it. */
  private readonly known = new Map<string, Bounds>();

  constructor(
    private readonly table: RankTable,
    private readonly text: Uint8Array,
    private readonly workspace: Workspace,
  ) {}

  /** Where a record's least rotation starts, and the range of the rows that equal that rotation. */
  of(start: number, end: number): { shift: number; bounds: Bounds } {
    const { table, workspace } = this;
    const record = this.text.subarray(start, end);
    const { shifts, periods } = findRoots({ bytes: record, ends: Uint32Array.of(record.length) }, workspace);
    const [shift] = shifts;
    const [length] = periods;
    const root = workspace.allocate(Uint8Array, length);
    root.set(record.subarray(shift, length));
    root.set(record.subarray(0, shift), length - shift);

    const search = { root, length, low: 0, high: table.rowCount };
    const { searchRoot } = workspace.kernels;
    searchRoot(table, search, 1);
    const key = `${length} ${search.low}`;
    const known = search.low < search.high ? this.known.get(key) : undefined;
    if (!known && searchRoot(table, search, Math.ceil(KEPT_FROM_STEPS / length)) !== 0) {
      while (searchRoot(table, search, Math.ceil(CHUNK / length)) !== 0);
      this.known.set(key, { low: search.low, high: search.high });
    }
    workspace.release(root);
    return { shift, bounds: known ?? search };
  }
}
