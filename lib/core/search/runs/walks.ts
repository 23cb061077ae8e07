import { type MoveTable, PAYLOAD } from "../../rank/move-table.ts";
import type { Rows, RowsType } from "../../rank/rows.ts";
import type { Steps } from "../common/steps.ts";
import { damaged } from "../file/index-file.ts";

/** This many walks go in turn, so that their cache misses overlap. */
const LANES = 64;
/** A query pauses after about this many moves. */
const MOVES_PER_STEP = 1 << 16;

/** For a walk whose end cannot be checked. */
export const UNKNOWN = -1;

/** Walks in a move table, side by side. They write what they pass: payloads into bytes, and otherwise values. */
export class Walks {
  /** The work since the last pause. */
  private moves = 0;
  private readonly table: MoveTable;
  private readonly output: Rows | Uint8Array;
  private readonly values: Rows;
  private readonly bounds: Rows;
  private readonly intervals = new Int32Array(LANES);
  /** For each lane: where in the output its next item belongs, and the part of the output that is its own. */
  private readonly targets = new Float64Array(LANES);
  private readonly starts = new Float64Array(LANES);
  private readonly ends = new Float64Array(LANES);
  /** The value at which each lane must arrive. */
  private readonly arrivals = new Float64Array(LANES);
  private busy = 0;
  private written = 0;

  constructor(table: MoveTable, type: RowsType, output: Rows | Uint8Array) {
    this.table = table;
    this.output = output;
    this.values = new type(LANES);
    this.bounds = new type(LANES);
  }

  /** Starts a walk at `value`, whose item belongs at `target`. It writes those that belong at `start..end`. */
  add(value: number, target: number, start: number, end: number, arrival: number): void {
    const lane = this.busy++;
    this.values[lane] = value;
    this.intervals[lane] = this.table.starts.lastUpTo(value);
    this.targets[lane] = target;
    this.starts[lane] = start;
    this.ends[lane] = end;
    this.arrivals[lane] = arrival;
  }

  /** Counts a move of the caller's own. Returns whether `makeRoom` must come next. */
  isDue(): boolean {
    return ++this.moves >= MOVES_PER_STEP || this.busy === LANES;
  }

  makeRoom(): Steps<void> {
    return this.runDownTo(LANES - 1);
  }

  finish(): Steps<void> {
    return this.runDownTo(0);
  }

  private *runDownTo(lanes: number): Steps<void> {
    do {
      if (this.busy > lanes) this.advance();
      if (this.moves < MOVES_PER_STEP) continue;
      this.moves = 0;
      yield [this.output instanceof Uint8Array ? "extracting" : "locating", this.written, this.output.length];
    } while (this.busy > lanes);
  }

  /** Moves all lanes until one of them is done, or a pause is due. */
  private advance(): void {
    const { table, values, intervals, bounds, targets, starts, ends, arrivals, busy, output } = this;
    let rounds = Math.ceil(MOVES_PER_STEP / busy);
    for (let lane = 0; lane < busy; lane++) rounds = Math.min(rounds, ends[lane] - targets[lane]);
    for (let round = 0; round < rounds; round++) {
      if (output instanceof Uint8Array) writePayloads(table.cells, intervals, targets, starts, busy, output);
      else for (let lane = 0; lane < busy; lane++) output[targets[lane]++] = values[lane];
      table.step(values, intervals, bounds, busy);
    }
    this.moves += rounds * busy;
    for (let lane = busy - 1; lane >= 0; lane--) {
      if (targets[lane] < ends[lane]) continue;
      if (arrivals[lane] !== UNKNOWN && arrivals[lane] !== values[lane])
        throw damaged("a sample is out of place");
      this.written += ends[lane] - starts[lane];
      const last = --this.busy;
      values[lane] = values[last];
      intervals[lane] = intervals[last];
      targets[lane] = targets[last];
      starts[lane] = starts[last];
      ends[lane] = ends[last];
      arrivals[lane] = arrivals[last];
    }
  }
}

function writePayloads(
  cells: Rows,
  intervals: Int32Array,
  targets: Float64Array,
  starts: Float64Array,
  count: number,
  bytes: Uint8Array,
): void {
  for (let lane = 0; lane < count; lane++) {
    const target = targets[lane]++;
    if (target >= starts[lane]) bytes[target] = cells[intervals[lane] + PAYLOAD];
  }
}
