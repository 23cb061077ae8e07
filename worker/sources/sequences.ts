import type { SentSequences } from "../../lib/contract/protocol.ts";
import { portion, type Report } from "../../lib/contract/report.ts";
import { SequenceReader } from "../../lib/formats/sequence-reader.ts";
import { release } from "../../lib/memory/allocate.ts";
import type { Job } from "../job.ts";
import { readChunks } from "./read.ts";

export type Collection = ReturnType<SequenceReader["finish"]>;

/** Reads files and literal sequences, in order, into one packed collection. */
export async function readSequences(job: Job, sent: SentSequences, report: Report): Promise<Collection> {
  const { parts, keepCase } = sent;
  const reader = new SequenceReader({ keepCase });
  // Literal parts may share a buffer, which can go once the last of them is read.
  const lastUse = new Map<ArrayBuffer, number>();
  parts.forEach((part, index) => {
    if (part.type === "sequences") lastUse.set(part.bytes.buffer, index);
  });

  for (const [index, part] of parts.entries()) {
    const reportPart = portion(report, index / parts.length, (index + 1) / parts.length);
    if (part.type === "sequences") {
      reportPart(0, "reading");
      reader.addSequences(part);
      if (lastUse.get(part.bytes.buffer) === index) release(part.bytes);
    } else {
      await readChunks(job, part, reportPart, (chunks, about) => reader.addFile(chunks, about));
    }
  }
  return reader.finish();
}
