import { TABLE_FIXED_BYTES } from "../../../lib/core/external/merge/table-layout.ts";
import { bbwtInBlocks } from "../../../lib/core/external/sort/bbwt.ts";
import { DEFAULT_TUNING } from "../../../lib/core/runtime/tuning.ts";
import { Workspace } from "../../../lib/core/runtime/workspace.ts";
import { memoryFile, sourceOf } from "../../../lib/memory/files.ts";

export const languages = {
  JavaScript: new Workspace({ tuning: { ...DEFAULT_TUNING, wasmFrom: Number.POSITIVE_INFINITY } }),
  WebAssembly: new Workspace({ tuning: { ...DEFAULT_TUNING, wasmFrom: 0 } }),
};

/** A plan with tiny blocks, whose groups hold about `blocksPerGroup` of them. */
export function tinyPlan(blockSize, { blocksPerGroup = 1, spanSize = 64, pageSize = 16 } = {}) {
  const tableBytes = blocksPerGroup > 1 ? TABLE_FIXED_BYTES + 2.1 * blocksPerGroup * blockSize : 0;
  return { memoryBytes: 2 ** 24, blockSize, tableBytes, spanSize, pageSize };
}

export async function inBlocks(text, plan, workspace, options) {
  const result = new Uint8Array(text.length);
  await bbwtInBlocks(sourceOf(memoryFile(text)), memoryFile(result), plan, workspace, options);
  return result;
}

/** Records of two letters, many of them copies, rotations or powers of earlier ones. */
export function relatedRecords(count, longest, random) {
  const records = [];
  while (records.length < count) {
    const fresh = Array.from({ length: random(longest + 1) }, () => 97 + random(2));
    const root = records.length > 0 && random(2) === 0 ? [...records[random(records.length)]] : fresh;
    const turn = random(2) * random(root.length);
    const turned = [...root.slice(turn), ...root.slice(0, turn)];
    const exponent = root.length <= longest && random(3) === 0 ? 1 + random(5) : 1;
    records.push(Uint8Array.from(Array(exponent).fill(turned).flat()));
  }
  return records;
}
