// The jobs that make, keep and open the eBWT of a collection.

import type { ByteFile } from "../../lib/contract/io.ts";
import type { Draft, SentSequences, SentSource } from "../../lib/contract/protocol.ts";
import { portion } from "../../lib/contract/report.ts";
import type { Ebwt } from "../../lib/contract/results.ts";
import { appendToEbwt } from "../../lib/core/blocks/append.ts";
import type { Workspace } from "../../lib/core/runtime/workspace.ts";
import { ebwt } from "../../lib/core/transforms/ebwt.ts";
import { type EbwtFile, EbwtFileWriter, ebwtFileSize } from "../../lib/formats/ebwt-file.ts";
import { readEbwtFile } from "../../lib/formats/sequence-file.ts";
import { allocate } from "../../lib/memory/allocate.ts";
import { memoryFile } from "../../lib/memory/files.ts";
import { reserveDraft, writeDraft } from "../../lib/store/draft.ts";
import type { Job } from "../job.ts";
import { readChunks } from "../sources/read.ts";
import {
  isEbwt,
  joinNames,
  joinSequences,
  lettersIn,
  type Part,
  readParts,
  recordsIn,
  sumOver,
} from "../sources/sequences.ts";
import { SEQUENCE_READ_SHARE } from "./in-memory.ts";
import { WRITE_FROM } from "./to-store.ts";

export function openEbwt(job: Job, source: SentSource): Promise<EbwtFile> {
  return readChunks(job, source, job.report, readEbwtFile);
}

export async function ebwtInMemory(job: Job, sent: SentSequences): Promise<EbwtFile> {
  const parts = await readParts(job, sent, portion(job.report, 0, SEQUENCE_READ_SHARE));
  const workspace = job.workspace.stage(SEQUENCE_READ_SHARE, 1);
  const names = joinNames(parts);
  const old = chooseOld(parts);
  if (!old) return { ...sort(parts, workspace), ...names };
  const bytes = allocate(Uint8Array, sumOver(parts, lettersIn));
  return { bytes, ...append(parts, old, memoryFile(bytes), workspace), ...names };
}

export async function ebwtToStore(job: Job, draft: Draft, sent: SentSequences): Promise<number> {
  const parts = await readParts(job, sent, portion(job.report, 0, SEQUENCE_READ_SHARE));
  const workspace = job.workspace.stage(SEQUENCE_READ_SHARE, WRITE_FROM);
  const { names, named } = joinNames(parts);
  const counts = {
    letters: sumOver(parts, lettersIn),
    records: sumOver(parts, recordsIn),
    nameBytes: names.bytes.length,
    named,
  };
  await reserveDraft(draft, ebwtFileSize(counts));
  const size = await writeDraft(draft, (write) => {
    const writer = new EbwtFileWriter(counts, (chunk) => write(chunk));
    const old = chooseOld(parts);
    if (old) writer.end({ ...append(parts, old, { write: (chunk) => writer.add(chunk) }, workspace), names });
    else {
      const sorted = sort(parts, workspace);
      writer.add(sorted.bytes);
      writer.end({ ...sorted, names });
    }
  });
  return size;
}

function chooseOld(parts: Part[]): EbwtFile | undefined {
  if (sumOver(parts, lettersIn) > 2 ** 29) return undefined;
  return parts.filter(isEbwt).sort((a, b) => lettersIn(b) - lettersIn(a))[0];
}

function sort(parts: Part[], workspace: Workspace): Ebwt {
  return ebwt(joinSequences(parts, workspace.stage(0, 0)), workspace, { consume: true });
}

function append(
  parts: Part[],
  old: EbwtFile,
  result: Pick<ByteFile, "write">,
  workspace: Workspace,
): Omit<Ebwt, "bytes"> {
  const others = parts.filter((part) => part !== old);
  const firstAfter = sumOver(parts.slice(0, parts.indexOf(old)), recordsIn);
  const records = joinSequences(others, workspace.stage(0, 0));
  return appendToEbwt(old, { records, firstAfter }, result, workspace);
}
