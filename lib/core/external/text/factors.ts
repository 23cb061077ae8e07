/** Duval's algorithm (../lyndon/duval.kernel.ts) on a text that is not in memory. */
import { seekFactorEnd } from "../../lyndon/duval.kernel.ts";
import type { FactorVisitor } from "../../lyndon/duval.ts";
import type { Workspace } from "../../runtime/workspace.ts";
import { SHORT_SCAN } from "./pages.ts";
import type { Reader } from "./reader.ts";

/**
 * Visits the Lyndon factors in order.
 *
 * The rival only moves forwards, through a window in the second half of the reader's buffer. When the
 * factor starts before the window, the first half holds its beginning. A comparison that runs off the
 * window goes on through the pages.
 */
export async function scanFactors(
  { text, pages, buffer, view, spanSize }: Reader,
  visit: FactorVisitor,
  workspace: Workspace,
): Promise<void> {
  const { size } = text;
  const half = Math.ceil(spanSize / 2);
  const search = { text: view, length: 0, start: 0, rival: 0 };
  let from = 0;
  let to = 0;
  let heldStart = -1;
  for (let start = 0, rival = 1; start < size; ) {
    if (rival >= to) {
      from = rival - 1;
      to = Math.min(size, from + half + 1);
      await text.read(buffer.subarray(half, half + to - from), from);
      workspace.report("factorizing", from, size);
    }
    if (start < from && start !== heldStart) {
      heldStart = start;
      await text.read(buffer.subarray(0, Math.min(half, size - start)), start);
    }
    const shift = from - half;
    search.length = to - shift;
    search.start = start < from ? 0 : start - shift;
    search.rival = rival - shift;
    let common = seekFactorEnd(search, Math.min(search.length, search.rival + SHORT_SCAN));
    if (common < 0) common = workspace.kernels.seekFactorEnd(search, search.length);
    rival = search.rival + shift;
    if (rival + common === to) {
      const rest = await pages.compare(to, start + common, size - to);
      common += rest.length;
      if (rest.isAbove) {
        rival += common + 1;
        continue;
      }
    }
    const length = rival - start;
    const count = 1 + Math.floor(common / length);
    visit(start, length, count);
    start += length * count;
    rival = start + 1;
  }
}
