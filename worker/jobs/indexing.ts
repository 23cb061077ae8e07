// Building a text index, and the file of any index.

import type { ByteFile } from "../../lib/contract/io.ts";
import type { SentSource } from "../../lib/contract/protocol.ts";
import { portion } from "../../lib/contract/report.ts";
import type { Bytes } from "../../lib/contract/types.ts";
import { together } from "../../lib/core/runtime/resumable.ts";
import type { SearchIndex } from "../../lib/core/search/query/search-index.ts";
import { TextIndex } from "../../lib/core/search/text-index.ts";
import { join } from "../../lib/memory/arrays.ts";
import { memoryFile, partOf } from "../../lib/memory/files.ts";
import { indexWays } from "../../lib/plans/indexes.ts";
import type { Job } from "../job.ts";
import { chunksOf, gather } from "../sources/input.ts";
import { helpersFor } from "./sort-together.ts";
import { planText, readWhole, TEXT_READ } from "./texts.ts";

/** The share of the time after which the index is built, and after which it is a file. Opening takes the rest. */
export const BUILT = 0.95;
const WRITTEN = 0.97;

export function indexText(job: Job, source: SentSource): Promise<Bytes> {
  const workspace = job.workspace.stage(TEXT_READ, BUILT);
  return planText(job, source, indexWays, async (input, { plan: { method }, scratch, hasFallback }) => {
    if (method.name === "whole") {
      // The only copy of a text is kept for the next plan.
      const consume = input.place === "file" || !hasFallback;
      const text = await readWhole(job, input);
      const options = { consume, helpers: helpersFor(job, text, method.workers) };
      return joined(job, await together(TextIndex.resumableBuild(text, workspace, options)));
    }
    const file = await scratch.create(method.fileBytes);
    return throughFile(job, await TextIndex.buildInBlocks(input, file, method.plan, workspace), file);
  });
}

/** The file of an index, which is freed. */
export function joined(job: Job, index: SearchIndex): Bytes {
  const bytes = join(index.serialize(portion(job.report, BUILT, WRITTEN)));
  index.release();
  return bytes;
}

/** As `joined`, but the index and its file are never in memory together. */
export async function throughFile(job: Job, index: SearchIndex, file: ByteFile): Promise<Bytes> {
  let size = 0;
  for (const part of index.serialize(portion(job.report, BUILT, WRITTEN))) {
    // A file must not see the index's own buffers, which could then not be freed.
    for await (const chunk of chunksOf(memoryFile(part))) {
      file.write(chunk, size);
      size += chunk.length;
    }
  }
  index.release();
  return gather(size, chunksOf(partOf(file, 0, size)));
}
