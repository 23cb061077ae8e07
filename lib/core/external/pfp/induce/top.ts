import { translate } from "../../../arrays/counting.ts";
import { firstAbove } from "../../../arrays/search.ts";
import { startOf } from "../../../arrays/symbols.ts";
import { findRoots } from "../../../lyndon/roots.ts";
import type { Workspace } from "../../../runtime/workspace.ts";
import { conjugateArray } from "../../../transforms/ebwt.ts";
import type { Parse } from "../parse/parse.ts";
import { NO_RECORD, RunList, RunWriter } from "./runs.ts";
import { sampleAtTop } from "./samples.ts";
import { ranksOf } from "./sort-level.ts";

// Flags above the rank of a row's last name.
const IS_OWN = 1 << 30;
const IS_SAMPLED = 1 << 29;
const HAS_COPIES = 1 << 28;
const RANK = HAS_COPIES - 1;

export interface TopColumn {
  runs: RunList;
  /** The ISA samples, by ascending rows. */
  sampledRows: Float64Array;
  samples: Float64Array;
}

/** Sorts the top, where a name stands for a row in each lap of its record. ISA samples are about `spacing` letters apart. */
export function sortTop(
  parse: Parse,
  nameRanks: Uint32Array,
  spacing: number,
  workspace: Workspace,
): TopColumn {
  const ends = parse.top.ends.used;
  const ranks = ranksOf(parse.top.names.used, nameRanks, workspace);
  const { periods } = findRoots({ bytes: ranks, ends }, workspace.stage(0, 0));
  const order = workspace.withHeap(0, (scope) =>
    scope.copyOut(conjugateArray({ bytes: ranks, ends }, scope)),
  );
  const sampleAt = workspace.allocate(Float64Array, ranks.length);
  const sampleCount = describeRows(parse, ranks, periods, sampleAt, spacing);
  const labels = workspace.allocate(Uint32Array, order.length);
  labels.set(order);
  translate(labels, ranks, workspace.stage(1, 1));
  workspace.release(ranks);

  const sampledRows = workspace.allocate(Float64Array, sampleCount);
  const samples = workspace.allocate(Float64Array, sampleCount);
  const runs = new RunList(workspace);
  // The writer is given rows, so that only the ends of runs are looked up.
  const writer = new RunWriter((rank, length, first, last, record) =>
    runs.push(rank, length, sampleAt[order[first]], sampleAt[order[last]], record),
  );
  for (let row = 0, sampled = 0; row < order.length; row++) {
    const label = labels[row];
    if (label & IS_SAMPLED) {
      sampledRows[sampled] = writer.rows;
      samples[sampled++] = sampleAt[order[row]];
    }
    const record = label & (IS_OWN | HAS_COPIES) ? firstAbove(ends, order[row]) : NO_RECORD;
    const copies = label & HAS_COPIES ? parse.copies.items[record] : 1;
    writer.add(label & RANK, copies, row, row, label & IS_OWN ? record : NO_RECORD);
  }
  writer.flush();
  workspace.release(order, labels, sampleAt);
  return { runs, sampledRows, samples };
}

/** Replaces each rank with the one before it and the flags of its position, and fills `sampleAt`. Returns how many are sampled. */
function describeRows(
  parse: Parse,
  ranks: Uint32Array,
  periods: Uint32Array,
  sampleAt: Float64Array,
  spacing: number,
): number {
  const { top, highest, copies } = parse;
  const names = top.names.items;
  let sampleCount = 0;
  for (let record = 0; record < periods.length; record++) {
    const start = startOf(top.ends.items, record);
    const end = top.ends.items[record];
    if (end === start) continue;
    let sample = sampleAtTop(parse, record);
    let due = Number.isFinite(spacing) ? sample : spacing;
    let before = ranks[end - 1];
    for (let at = start, own = start; at < end; at++) {
      let flags = copies.items[record] > 1 ? HAS_COPIES : 0;
      if (at === own) {
        flags |= IS_OWN;
        own += periods[record];
      }
      if (sample >= due && at < start + periods[record]) {
        flags |= IS_SAMPLED;
        due = sample + spacing;
        sampleCount++;
      }
      const rank = ranks[at];
      ranks[at] = before | flags;
      before = rank;
      sampleAt[at] = sample;
      sample += highest.lettersOf(names[at]);
    }
  }
  return sampleCount;
}
