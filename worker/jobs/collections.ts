// The jobs that make, keep and open the eBWT of a collection.

import type { Draft, SentSequences, SentSource } from "../../lib/contract/protocol.ts";
import { portion } from "../../lib/contract/report.ts";
import type { Workspace } from "../../lib/core/runtime/workspace.ts";
import { ebwt } from "../../lib/core/transforms/ebwt.ts";
import { type EbwtFile, ebwtFileChunks, ebwtFileSize } from "../../lib/formats/ebwt-file.ts";
import { readEbwtFile } from "../../lib/formats/sequence-file.ts";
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
  return ebwtOfParts(parts, job.workspace.stage(SEQUENCE_READ_SHARE, 1));
}

export async function ebwtToStore(job: Job, draft: Draft, sent: SentSequences): Promise<number> {
  const parts = await readParts(job, sent, portion(job.report, 0, SEQUENCE_READ_SHARE));
  const size = ebwtFileSize({
    letters: sumOver(parts, lettersIn),
    records: sumOver(parts, recordsIn),
    nameBytes: sumOver(parts, ({ names }) => names.bytes.length),
    named: parts.some(({ named }) => named),
  });
  await reserveDraft(draft, size);
  const file = ebwtOfParts(parts, job.workspace.stage(SEQUENCE_READ_SHARE, WRITE_FROM));
  return writeDraft(draft, (append) => {
    let written = 0;
    for (const chunk of ebwtFileChunks(file)) {
      append(chunk);
      written += chunk.length;
      job.report(WRITE_FROM + ((1 - WRITE_FROM) * written) / size, "writing");
    }
  });
}

function ebwtOfParts(parts: Part[], workspace: Workspace): EbwtFile {
  if (parts.length === 1 && isEbwt(parts[0])) return parts[0];
  const names = joinNames(parts);
  const sequences = joinSequences(parts, workspace.stage(0, 0));
  return { ...ebwt(sequences, workspace, { consume: true }), ...names };
}
