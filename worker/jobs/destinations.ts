// Where the result of a transform goes: into memory, a draft in the store, or a stream.

import type { ByteFile, Scratch } from "../../lib/contract/io.ts";
import type { Draft } from "../../lib/contract/protocol.ts";
import type { Report } from "../../lib/contract/report.ts";
import type { Bytes } from "../../lib/contract/types.ts";
import { allocate, release } from "../../lib/memory/allocate.ts";
import { memoryFile } from "../../lib/memory/files.ts";
import type { Task } from "../../lib/plans/plans.ts";
import { fillDraft, reserveDraft, writeDraft } from "../../lib/store/draft.ts";
import type { Job } from "../job.ts";
import { copyChunks } from "../sources/input.ts";

export interface Destination<Result> {
  readonly name: Task["destination"];
  /** Claims the quota for a result, before the work. */
  reserve?(size: number): Promise<void>;
  /** Takes a result that was made in one piece. */
  take(result: Bytes, report: Report): Promise<Result>;
  /** Has `work` make the result in a file. */
  fill(size: number, scratch: Scratch, work: (file: ByteFile) => Promise<void>): Promise<Result>;
}

export const toMemory: Destination<Bytes> = {
  name: "memory",
  take: async (result) => result,
  async fill(size, _, work) {
    const result = allocate(Uint8Array, size);
    try {
      await work(memoryFile(result));
    } catch (error) {
      release(result);
      throw error;
    }
    return result;
  },
};

export function toDraft(draft: Draft): Destination<number> {
  return {
    name: "store",
    reserve: (size) => reserveDraft(draft, size),
    take: (result, report) => writeDraft(draft, (append) => append(result, report)),
    fill: (size, _, work) => fillDraft(draft, size, work),
  };
}

export function toStream({ push }: Job): Destination<void> {
  return {
    name: "stream",
    take: (result) => push(result),
    async fill(size, scratch, work) {
      const file = await scratch.create(size);
      await work(file);
      await copyChunks(file, push);
    },
  };
}
