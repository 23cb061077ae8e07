import { bbwtInBlocks } from "../../../lib/core/blocks/bbwt.ts";
import { DEFAULT_TUNING } from "../../../lib/core/runtime/tuning.ts";
import { Workspace } from "../../../lib/core/runtime/workspace.ts";
import { memoryFile, sourceOf } from "../../../lib/memory/files.ts";

export const languages = {
  JavaScript: new Workspace({ tuning: { ...DEFAULT_TUNING, wasmFrom: Number.POSITIVE_INFINITY } }),
  WebAssembly: new Workspace({ tuning: { ...DEFAULT_TUNING, wasmFrom: 0 } }),
};

/** What `rowsWithin` sets aside for buffers. */
const TABLE_BUFFERS = 3 * 2 ** 18;

/** A plan with tiny blocks, whose groups hold about `blocksPerGroup` of them. */
export function tinyPlan(blockSize, { blocksPerGroup = 1, spanSize = 64, pageSize = 16 } = {}) {
  const tableBytes = blocksPerGroup > 1 ? TABLE_BUFFERS + 2.1 * blocksPerGroup * blockSize : 0;
  return { memoryBytes: 2 ** 24, blockSize, tableBytes, spanSize, pageSize };
}

export async function inBlocks(text, plan, workspace, source = sourceOf(memoryFile(text))) {
  const result = new Uint8Array(text.length);
  await bbwtInBlocks(source, memoryFile(result), plan, workspace);
  return result;
}
