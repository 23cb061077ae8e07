/**
 * Ranks a text in a table that is so large that finding a page takes longer than reading it. A *crowd* is very
 * many chains in the order of their ranks, so each of its steps goes through the table once, from front to back.
 */
import type { CrowdPlan } from "../../../plans/blocks.ts";
import { viewOf } from "../../arrays/symbols.ts";
import type { Workspace } from "../../runtime/workspace.ts";
import type { OpenEnds } from "./chains.kernel.ts";
import { Ranker } from "./chains.ts";
import { type CrowdState, STEPS_AHEAD } from "./crowd.kernel.ts";
import type { RankTable } from "./rank-table.kernel.ts";

/** With a multiple of a page between them, the words of all steps would share one set of the cache. */
const PADDING = 48;
const UNKNOWN = -1;

/** A `Ranker` for long spans. Its arrays last as long as the heap. */
export class Crowd extends Ranker {
  private readonly plan: CrowdPlan;
  private readonly state: CrowdState;
  /** For each leg of a span, from the last: the rank that it starts from. Then the rank at which they all end. */
  private readonly starts: Int32Array;
  /** The leg of each member. */
  private readonly legs: Int32Array;
  /** The rank of each member, before and after a walk. */
  private readonly ranks: Int32Array;
  /** Is told how many more positions the crowd has counted, since a span takes seconds. */
  private readonly onSteps: (count: number) => void;

  constructor(
    table: RankTable,
    ends: OpenEnds,
    text: Uint8Array,
    plan: CrowdPlan,
    onSteps: (count: number) => void,
    workspace: Workspace,
  ) {
    super(table, ends, text, workspace);
    const room = Math.floor(plan.spanSize / plan.legLength) + PADDING;
    const ints = (length: number): Int32Array => workspace.allocate(Int32Array, length);
    this.plan = plan;
    this.onSteps = onSteps;
    this.state = {
      chains: { text, positions: ints(room), ranks: ints(2 * room), touched: 0 },
      members: ints(2 * room),
      room,
      words: viewOf(workspace.allocate(Uint8Array, 2 * room * STEPS_AHEAD)),
      counts: workspace.allocate(Uint32Array, 256 * STEPS_AHEAD),
    };
    this.starts = ints(room);
    this.legs = ints(room);
    this.ranks = ints(room);
  }

  /** A leg whose start is not known waits for the one before it. Long rows of those are left to a `Ranker`. */
  override count(from: number, to: number, rank: number): number {
    const { starts, legs, ranks } = this;
    const { legLength, leastMembers } = this.plan;
    const legCount = Math.floor((to - from) / legLength);
    if (legCount < leastMembers) return super.count(from, to, rank);
    const startOf = (leg: number): number => to - leg * legLength;

    this.findLegStarts(legCount, startOf);
    starts[0] = rank;
    starts[legCount] = UNKNOWN;
    let ready = 0;
    for (let leg = 0; leg < legCount; leg++) if (starts[leg] !== UNKNOWN) legs[ready++] = leg;

    while (ready >= leastMembers) {
      for (let member = 0; member < ready; member++) ranks[member] = starts[legs[member]];
      this.walk(ready, (member) => startOf(legs[member]), legLength, 1);
      const walked = ready;
      ready = 0;
      for (let member = 0; member < walked; member++) {
        const next = legs[member] + 1;
        if (starts[next] !== UNKNOWN) continue;
        starts[next] = ranks[member];
        if (next < legCount) legs[ready++] = next;
      }
    }
    for (const first of legs.subarray(0, ready)) {
      let end = first + 1;
      while (end < legCount && starts[end] === UNKNOWN) end++;
      starts[end] = super.count(startOf(end), startOf(first), starts[first]);
    }
    const rest = startOf(legCount);
    return rest > from ? super.count(from, rest, starts[legCount]) : starts[legCount];
  }

  /** The start of a leg is known if the least and the greatest rank, from a little further on, meet there. */
  private findLegStarts(legCount: number, startOf: (leg: number) => number): void {
    const { starts, ranks } = this;
    const { leadLength } = this.plan;
    const count = legCount - 1;
    const walkFrom = (rank: number): void => {
      ranks.fill(rank, 0, count);
      this.walk(count, (member) => startOf(member + 1) + leadLength, leadLength, 0);
    };
    walkFrom(0);
    starts.set(ranks.subarray(0, count), 1);
    walkFrom(this.table.rowCount);
    for (let member = 0; member < count; member++) {
      if (starts[member + 1] !== ranks[member]) starts[member + 1] = UNKNOWN;
    }
  }

  /** Moves the first `count` of `ranks` back by `steps`. They need not be in order: a few steps bring that about. */
  private walk(
    count: number,
    positionOf: (member: number) => number,
    steps: number,
    isCounting: number,
  ): void {
    const { table, ends, state, ranks } = this;
    const { kernels } = this.workspace;
    const { chains, members, room } = state;
    for (let member = 0; member < count; member++) {
      chains.positions[member] = positionOf(member);
      chains.ranks[member] = ranks[member];
      members[member] = member;
    }
    let half = 0;
    for (let step = 0; step < steps; step++, half = room - half) {
      const ahead = step % STEPS_AHEAD;
      if (ahead === 0) kernels.readForCrowd(ends, state, count, Math.min(STEPS_AHEAD, steps - step));
      kernels.stepCrowd(table, ends, state, half, count, ahead, step > 0 ? isCounting : 0);
      if (isCounting !== 0) this.onSteps(count);
    }
    if (isCounting !== 0) kernels.countCrowd(table, state, half, count);
    for (let place = half; place < half + count; place++) ranks[members[place]] = chains.ranks[place];
  }
}
