import type { Searchable } from "../common/searchable.ts";
import { type BaseTable, Room } from "./base-table.ts";
import type { KmerTable } from "./kmer-table.ts";
import {
  LANE_CURSOR,
  LANE_DIGIT,
  LANE_FROM,
  LANE_LEFT,
  LANE_STRIDE,
  LANE_TO,
  NO_BASE,
  PROBE_WORDS,
  type ProbeLanes,
} from "./probes.kernel.ts";
import { type Aim, LANES, letterAt, Probe, Prober, STEPS_PER_PAUSE } from "./probes.ts";

const WINDOW_LETTERS = 256;
/** A window starts this far before its probe, for the probes that go back a little. */
const LEAD_LETTERS = 16;
/** The kernel returns when this share of its lanes rest, or after this many rounds. */
const RESTING_SHARE = 1 / 4;
const ROUNDS_PER_CALL = 64;

/** As `RangeProber`, but the steps by bases are taken by a kernel (probes.kernel.ts). */
export class BaseProber extends Prober {
  private readonly table: BaseTable;
  private readonly symbolOf: Int16Array;
  private readonly digitOf: Uint8Array;
  private readonly state: ProbeLanes;
  private readonly probes: Probe[] = [];
  /** For each lane: where in the queries' bytes its window starts, and where its probe stops if it takes all its steps. */
  private readonly windowStarts = new Float64Array(LANES);
  private readonly goals = new Float64Array(LANES);

  constructor(
    index: Searchable,
    counts: Float64Array,
    symbols: number[][],
    kmers: KmerTable,
    table: BaseTable,
  ) {
    super(index, counts);
    this.table = table;
    this.symbolOf = Int16Array.from(symbols, ([symbol = -1]) => symbol);
    this.digitOf = Uint8Array.from(this.symbolOf, (symbol) =>
      kmers.bases.includes(symbol) ? kmers.bases.indexOf(symbol) : NO_BASE,
    );
    const room = new Room(table);
    this.state = {
      ranks: table.ranks,
      kmers: table.kmers,
      k: kmers.k,
      rows: index.length,
      digits: room.bytes(symbols.length),
      // A lane reads one letter past its last, so a spare window lies at each end.
      windows: room.bytes((LANES + 2) * WINDOW_LETTERS),
      lanes: room.words(LANES * PROBE_WORDS),
      moving: room.words(LANES),
      movingCount: 0,
      resting: room.words(LANES + 1),
      restingCount: 0,
    };
  }

  *run(bytes: Uint8Array, aim: Aim): Generator<void> {
    const { probes } = this;
    for (let probe = new Probe(); probes.length < LANES && aim(probe); probe = new Probe())
      probes.push(probe);
    while (probes.length > 0) {
      this.moveForAWhile(bytes, aim);
      yield;
    }
  }

  /** Puts all probes into the lanes, moves them, and takes out those that are not done. */
  private moveForAWhile(bytes: Uint8Array, aim: Aim): void {
    const { probes, state } = this;
    state.digits.set(this.digitOf);
    state.movingCount = 0;
    this.windowStarts.fill(-Infinity);
    for (let lane = 0; lane < probes.length; lane++) this.load(lane, bytes);
    for (let [steps, started] = [0, 0]; steps < 4 * STEPS_PER_PAUSE && state.movingCount > 0; ) {
      const count = state.movingCount;
      state.restingCount = 0;
      const rounds = this.table.kernels.moveProbes(
        state,
        started,
        Math.ceil(count * RESTING_SHARE),
        ROUNDS_PER_CALL,
      );
      steps += rounds * count + 8 * (state.restingCount + 8);
      started = state.movingCount;
      for (let at = 0; at < state.restingCount; at++) {
        const lane = state.resting[at] / PROBE_WORDS;
        if (this.unload(lane, bytes) || aim(probes[lane])) this.load(lane, bytes);
      }
    }
    const open = Array.from(state.moving.subarray(0, state.movingCount), (words) => words / PROBE_WORDS);
    for (const lane of open) this.readBack(lane);
    probes.splice(0, probes.length, ...open.map((lane) => probes[lane]));
  }

  private load(lane: number, bytes: Uint8Array): void {
    const { state, windowStarts } = this;
    const { origin, direction, start, end, stop, from, to } = this.probes[lane];
    const next = origin + direction * (start - 1);
    // The letters of the window from the next one on, in the direction of the search.
    let offset = next - windowStarts[lane];
    let ahead = direction > 0 ? offset + 1 : WINDOW_LETTERS - offset;
    if (offset < 0 || offset >= WINDOW_LETTERS || ahead < Math.min(start - stop, LEAD_LETTERS)) {
      const first = Math.max(0, next - (direction > 0 ? WINDOW_LETTERS - LEAD_LETTERS : LEAD_LETTERS));
      state.windows.set(bytes.subarray(first, first + WINDOW_LETTERS), (lane + 1) * WINDOW_LETTERS);
      windowStarts[lane] = first;
      offset = next - first;
      ahead = direction > 0 ? offset + 1 : WINDOW_LETTERS - offset;
    }
    const { lanes } = state;
    const at = lane * PROBE_WORDS;
    const left = Math.min(start - stop, ahead);
    lanes[at + LANE_FROM] = start === end ? 0 : from;
    lanes[at + LANE_TO] = start === end ? 0 : to;
    lanes[at + LANE_CURSOR] = (lane + 1) * WINDOW_LETTERS + offset;
    lanes[at + LANE_STRIDE] = -direction;
    lanes[at + LANE_LEFT] = left;
    this.goals[lane] = start - left;
    state.moving[state.movingCount++] = at;
  }

  private readBack(lane: number): Probe {
    const { lanes } = this.state;
    const probe = this.probes[lane];
    probe.from = lanes[lane * PROBE_WORDS + LANE_FROM];
    probe.to = lanes[lane * PROBE_WORDS + LANE_TO];
    probe.start = this.goals[lane] + lanes[lane * PROBE_WORDS + LANE_LEFT];
    return probe;
  }

  /** Returns whether a resting lane's probe goes on: past the end of its window, or after a step by a rare symbol. */
  private unload(lane: number, bytes: Uint8Array): boolean {
    const probe = this.readBack(lane);
    if (probe.start === this.goals[lane]) return probe.start > probe.stop;
    if (this.state.lanes[lane * PROBE_WORDS + LANE_DIGIT] !== NO_BASE) return false;
    const symbol = this.symbolOf[letterAt(probe, probe.start - 1, bytes)];
    if (symbol < 0) return false;
    const range = Uint32Array.of(probe.from, probe.to);
    this.index.backwardStep(range, Uint16Array.of(symbol), 1);
    if (range[0] === range[1]) return false;
    [probe.from, probe.to] = range;
    return --probe.start > probe.stop;
  }
}
