/**
 * Walks the cycles of an LF mapping, and so backwards through a text. A single walk would wait for
 * memory at every step. So the cycles are cut at many *start* rows into *segments*, from one start to the
 * next, and many *lanes* each walk a segment at the same time. Every row that is walked gets marked.
 *
 * Where a segment lies in the text is known only once all are walked. Until then its symbols are kept on a
 * *tape*. In each *round*, every lane fills one page of it. A *fragment* is the part of a page from one segment.
 */

import { MAX_LENGTH } from "../../contract/limits.ts";
import type { ArrayType } from "../../memory/allocate.ts";
import { copyOf } from "../../memory/arrays.ts";
import type { Bits } from "../arrays/bits.ts";
import { KeySorter } from "../arrays/key-sort.ts";
import { viewOf } from "../arrays/symbols.ts";
import type { Workspace } from "../runtime/workspace.ts";
import { markRow } from "./mapping.kernel.ts";
import type { OwnedMapping } from "./mapping.ts";
import { END_ROW, FRAGMENT_WORDS, type Lanes, MAX_LANES, SEGMENT_WORDS, START_ROW } from "./walk.kernel.ts";

/** Long enough to copy quickly, and no power of two, so that the lanes' pages do not share cache sets. */
const ROUND_STEPS = 1088;
const STEPS_PER_CALL = 1 << 17;

/** What a run over some of the segments has found. Plain data, so another thread may have made it. */
export interface Trace {
  firstSegment: number;
  segments: Uint32Array;
  fragments: Uint32Array;
  /** The part of the tape that was written, and how many elements lie before that. */
  tape: Uint8Array | Uint32Array;
  tapeStart: number;
}

/** The row at which a stretch is cut. Cuts are scattered, or copies of a factor, whose rows are neighbours, would all miss them but one. */
export function cutOf(stretch: number, cutBits: number): number {
  return stretch * (1 << cutBits) + (Math.imul(stretch, 0x9e3779b1) >>> (32 - cutBits));
}

export class Walk {
  readonly mapping: OwnedMapping;
  /** `SEGMENT_WORDS` for each segment. Those of `addStart` come first, in order. */
  readonly segments: Uint32Array;
  segmentCount = 0;
  readonly traces: Trace[] = [];
  private readonly workspace: Workspace;
  private readonly owned: ArrayBufferView[] = [];

  /** `addStart` will be called at most `ownStarts` times, besides the cuts. */
  constructor(mapping: OwnedMapping, workspace: Workspace, ownStarts = 0) {
    this.mapping = mapping;
    this.workspace = workspace;
    const capacity = ownStarts + (mapping.rowCount >>> workspace.tuning.cutBits);
    this.segments = this.allocate(Uint32Array, capacity * SEGMENT_WORDS);
  }

  /** Makes `row` the start of the next segment, unless it is marked already. */
  addStart(row: number): boolean {
    if (!markRow(this.mapping, row)) return false;
    this.segments[this.segmentCount++ * SEGMENT_WORDS + START_ROW] = row;
    return true;
  }

  /** Adds a start in each stretch of rows. */
  addCuts(): void {
    const { cutBits } = this.workspace.tuning;
    for (let stretch = 0; stretch < this.mapping.rowCount >>> cutBits; stretch++) {
      this.addStart(cutOf(stretch, cutBits));
    }
  }

  /** Walks the segments `from..to`, which are all of them unless other threads walk the rest. */
  run({ kernels, report }: Workspace, phase: string, from = 0, to = this.segmentCount): Trace {
    const { mapping, segments } = this;
    const { rowCount } = mapping;
    const roundSteps = Math.min(ROUND_STEPS, rowCount + 1);
    // A lane may leave its last page part-filled. With those gaps, places on the tape must still fit in 32 bits.
    const count = Math.min(MAX_LANES, to - from, 1 + Math.floor((MAX_LENGTH - rowCount) / roundSteps));
    const tapeLength = count === 0 ? 0 : rowCount + (count - 1) * roundSteps;
    const tape = this.allocate<Trace["tape"]>(mapping.isExplicit ? Uint32Array : Uint8Array, tapeLength);
    const fragments = this.allocate(
      Uint32Array,
      FRAGMENT_WORDS * (to - from + count + Math.ceil(rowCount / roundSteps)),
    );
    const byLane = (): Uint32Array => this.allocate(Uint32Array, count);
    const lanes: Lanes = {
      mapping,
      segments,
      nextSegment: from,
      endSegment: to,
      fragments,
      fragmentCount: 0,
      tape: viewOf(tape),
      tapeTop: tapeLength,
      roundSteps,
      count: 0,
      rows: byLane(),
      laneSegments: byLane(),
      leastRows: byLane(),
      laneFragments: byLane(),
      pageEnds: byLane(),
    };
    kernels.fillLanes(lanes, count);
    while (lanes.count > 0) {
      kernels.walkRounds(lanes, Math.ceil(STEPS_PER_CALL / (lanes.count * roundSteps)));
      report(phase, lanes.nextSegment - from, to - from);
    }
    const tapeStart = Math.max(0, lanes.tapeTop);
    const trace = {
      firstSegment: from,
      segments: segments.subarray(from * SEGMENT_WORDS, to * SEGMENT_WORDS),
      fragments: fragments.subarray(0, lanes.fragmentCount * FRAGMENT_WORDS),
      tape: tape.subarray(tapeStart),
      tapeStart,
    };
    this.traces.push(trace);
    return trace;
  }

  /** Takes over what another thread has found on its own copy of the mapping, and the rows that it has marked. */
  adopt(trace: Trace, marks: Bits): void {
    this.segments.set(trace.segments, trace.firstSegment * SEGMENT_WORDS);
    this.traces.push(trace);
    this.owned.push(trace.tape);
    const own = this.mapping.marks;
    for (let w = 0; w < own.length; w++) own[w] |= marks[w];
  }

  /** For each segment, the one whose start it leads to. The starts and the ends are the same rows, so sorting pairs them up. */
  link(): Uint32Array {
    const { segments, segmentCount } = this;
    const sorter = new KeySorter(segmentCount, this.workspace);
    const sortBy = (word: number): Uint32Array => {
      for (let segment = 0; segment < segmentCount; segment++) {
        sorter.keys[segment] = segments[segment * SEGMENT_WORDS + word];
        sorter.items[segment] = segment;
      }
      sorter.sort(0, segmentCount);
      return sorter.items;
    };
    const byStart = copyOf(sortBy(START_ROW), this.workspace);
    const byEnd = sortBy(END_ROW);
    const following = this.allocate(Uint32Array, segmentCount);
    for (let i = 0; i < segmentCount; i++) following[byEnd[i]] = byStart[i];
    sorter.release();
    this.workspace.release(byStart);
    return following;
  }

  /** An array that lives until the walk is released. */
  allocate<T extends ArrayBufferView>(type: ArrayType<T>, length: number): T {
    const array = this.workspace.allocate(type, length);
    this.owned.push(array);
    return array;
  }

  release(): void {
    this.workspace.release(...this.owned);
  }
}
