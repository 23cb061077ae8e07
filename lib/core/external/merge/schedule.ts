/** Where a text is cut into blocks, and in which order their columns are merged. */
import type { ByteFile } from "../../../contract/io.ts";
import { silent } from "../../../contract/report.ts";
import { sourceOf } from "../../../memory/files.ts";
import type { BlockPlan } from "../../../plans/blocks.ts";
import { addCounts, sumOfCounts } from "../../arrays/counting.ts";
import type { Workspace } from "../../runtime/workspace.ts";
import { scanFactors } from "../text/factors.ts";
import { Reader } from "../text/reader.ts";
import { countRange } from "./rank-table.ts";
import { layoutFor } from "./table-layout.ts";

/** How finely the end of a group is sought. */
const STEPS_PER_BLOCK = 32;

/** A Lyndon factor of the text. */
export interface Factor {
  start: number;
  end: number;
}

/** A place where the text is cut. It has a `factor` if it lies inside one, and not between two. */
export interface Cut {
  at: number;
  factor?: Factor;
}

/** The positions between two cuts. Its column takes the same positions of the result. */
export interface Stretch {
  start: Cut;
  end: Cut;
}

/** Makes one column of those from `start` to `middle` and from `middle` to `end`. */
export interface Merge extends Stretch {
  middle: Cut;
}

export interface Schedule {
  /** Each is whole factors within the plan's `blockSize`, or all or a part of one factor that is longer. */
  blocks: Stretch[];
  merges: Merge[];
}

export function lengthOf({ start, end }: Stretch): number {
  return end.at - start.at;
}

/**
 * A merge holds its earlier column in memory, and takes a step for each position of the later one. So
 * blocks are first merged into *groups* that just fit, each block into all before it, at one step a
 * position. Then each group, from the last to the first, is merged with all the text after it.
 * A block starts at each `requested` position. Its buffers last as long as the workspace's heap.
 */
export async function schedule(
  text: ByteFile,
  plan: BlockPlan,
  requested: number[],
  workspace: Workspace,
): Promise<Schedule> {
  const { size } = text;
  const { blockSize } = plan;
  const bounds = await packFactors(
    new Reader(sourceOf(text), plan, workspace),
    blockSize,
    workspace.stage(0, 0.5),
  );
  // Only a long factor is cut, and its last byte is then in the column that has its start.
  const wrapping = bounds.filter((end, i) => end - bounds[i - 1] > blockSize).map((end) => end - 1);
  const blocks: Stretch[] = [];
  const merges: Merge[] = [];
  const groups: Stretch[] = [];
  let cut: Cut = { at: 0 };
  for (let next = 1; cut.at < size; ) {
    const start = cut;
    const holes = [...(start.factor ? [start.at - 1] : []), ...wrapping.filter((at) => at >= start.at)];
    const groupEnd = Math.max(
      start.at + blockSize,
      endOfTable(text, start.at, holes, plan, workspace.stage(0.5, 1)),
    );
    while (cut.at < Math.min(size, groupEnd)) {
      const factor = { start: bounds[next - 1], end: bounds[next] };
      const at = Math.min(factor.end, cut.at + blockSize, groupEnd, ...requested.filter((at) => at > cut.at));
      if (at < factor.end && factor.end - factor.start <= blockSize) break;
      // A short last block would not repay one more table of the whole group.
      if (at === groupEnd && at < size && at - cut.at < (cut.at - start.at) / 10) break;
      const end = at < factor.end ? { at, factor } : { at: bounds[next++] };
      blocks.push({ start: cut, end });
      if (cut !== start) merges.push({ start, middle: cut, end });
      cut = end;
    }
    groups.push({ start, end: cut });
  }
  for (const { start, end } of groups.reverse().slice(1)) merges.push({ start, middle: end, end: cut });
  return { blocks, merges };
}

/**
 * Where the longest stretch from `start` ends whose column fits in a rank table, with gaps for all the text after
 * it. A shorter one fits too, since a row takes more than a gap's overflows. The column may also have the bytes
 * at `holes`, and one more letter can make a table a quarter larger.
 */
function endOfTable(
  text: ByteFile,
  start: number,
  holes: number[],
  plan: BlockPlan,
  workspace: Workspace,
): number {
  const quiet = workspace.with({ report: silent });
  const step = Math.ceil(plan.blockSize / STEPS_PER_BLOCK);
  const counts = sumOfCounts(holes.map((at) => countRange({ file: text, at, length: 1 }, quiet)));
  for (let at = start; at < text.size; at += step) {
    const length = Math.min(step, text.size - at);
    addCounts(counts, countRange({ file: text, at, length }, quiet));
    if (layoutFor(counts, text.size - at - length).bytes > plan.tableBytes) return at;
    workspace.report("factorizing", at, text.size);
  }
  return text.size;
}

/** Bounds from 0 to the size, with one long factor between each two, or as many short ones as a block holds. */
async function packFactors(reader: Reader, blockSize: number, workspace: Workspace): Promise<number[]> {
  const bounds = [0];
  const pack = (start: number, length: number, count: number): void => {
    const end = start + length * count;
    for (let last = bounds[bounds.length - 1]; end - last > blockSize; bounds.push(last)) {
      const from = Math.max(start, last);
      const fitting = Math.max(0, Math.floor((last + blockSize - from) / length));
      last = from + length * (from === last ? Math.max(1, fitting) : fitting);
    }
  };
  await scanFactors(reader, pack, workspace);
  if (bounds[bounds.length - 1] < reader.text.size) bounds.push(reader.text.size);
  return bounds;
}
