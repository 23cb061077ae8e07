// An index is built by the worker whose turn it is, and moves as a file to the worker that keeps indexes.
// That one is never ended to stop a job, so its long jobs pause, and look whether they were cancelled.

import { BbwtError } from "../../lib/contract/errors.ts";
import type { Draft, IndexFile, SequenceIndexFacts, TextIndexFacts } from "../../lib/contract/protocol.ts";
import { portion, type Report, silent } from "../../lib/contract/report.ts";
import type { Bytes } from "../../lib/contract/types.ts";
import { checkSignature, SIGNATURE_BYTES } from "../../lib/core/search/index-file.ts";
import type { SavableIndex } from "../../lib/core/search/savable-index.ts";
import { SequenceIndex } from "../../lib/core/search/sequence-index.ts";
import type { Steps } from "../../lib/core/search/steps.ts";
import { TextIndex } from "../../lib/core/search/text-index.ts";
import { release } from "../../lib/memory/allocate.ts";
import { copyOf, join } from "../../lib/memory/arrays.ts";
import { writeDraft } from "../../lib/store/draft.ts";
import { Files } from "../../lib/store/files.ts";
import type { Job } from "../job.ts";
import { wholeBlob } from "../sources/files.ts";

/** How long a job keeps other queries waiting. */
const SLICE_MS = 10;

/** The share of opening that reading takes, and of saving that the checksum takes. */
const FIRST_HALF = 0.5;

/** An open index is a view of its file. */
const kept = new Map<number, { index: TextIndex | SequenceIndex; file: Bytes }>();

/** The file of an index that has just been built, which is freed. */
export function toFile(index: SavableIndex): Bytes {
  const file = join(index.serialize());
  index.release();
  return file;
}

export async function openText(job: Job, id: number, from: IndexFile): Promise<TextIndexFacts> {
  const { length } = await open(job, id, from, TextIndex.open);
  return { length };
}

export async function openSequences(job: Job, id: number, from: IndexFile): Promise<SequenceIndexFacts> {
  const index = await open(job, id, from, SequenceIndex.open);
  const names = { bytes: copyOf(index.names.bytes), ends: copyOf(index.names.ends) };
  return { lengths: index.lengths(), names, circular: index.circular };
}

/** The client closes an index only after it has cancelled that index's jobs. */
export function close(id: number): void {
  const entry = kept.get(id);
  if (entry) release(entry.file);
  kept.delete(id);
}

export function indexOf<Index extends TextIndex | SequenceIndex>(id: number): Index {
  const index = kept.get(id)?.index;
  if (!index) throw new BbwtError("closed", "The index is closed.");
  return index as Index;
}

export async function inSlices<T>(job: Job, phase: string, steps: Steps<T>): Promise<T> {
  for (let pauseAt = performance.now() + SLICE_MS; ; ) {
    const step = steps.next();
    if (step.done) return step.value;
    if (performance.now() < pauseAt) continue;
    job.report(step.value, phase);
    await pause(job);
    pauseAt = performance.now() + SLICE_MS;
  }
}

export function save(job: Job, id: number, draft: Draft): Promise<number> {
  const index = indexOf(id);
  const chunks = index.serialize(portion(job.report, 0, FIRST_HALF));
  const size = index.byteLength;
  return writeDraft(draft, (append) => {
    function* write(): Steps<void> {
      let written = 0;
      for (const chunk of chunks) {
        append(chunk);
        written += chunk.length;
        yield FIRST_HALF + ((1 - FIRST_HALF) * written) / size;
      }
    }
    job.signal.throwIfAborted();
    return inSlices(job, "writing", write());
  });
}

async function open<Index extends TextIndex | SequenceIndex>(
  job: Job,
  id: number,
  from: IndexFile,
  parse: (file: Bytes, report: Report) => Index,
): Promise<Index> {
  const file = from.type === "bytes" ? from.bytes : await readSaved(job, from);
  job.signal.throwIfAborted();
  const index = parse(file, portion(job.report, FIRST_HALF, 1));
  kept.set(id, { index, file });
  return index;
}

/** An index may be longer than any text, so its length is not checked; but a foreign file is not read whole. */
async function readSaved(job: Job, { namespace, name }: { namespace: string; name: string }): Promise<Bytes> {
  job.report(0, "reading");
  return (await Files.open(namespace)).read(name, async (file) => {
    checkSignature(await wholeBlob(file.slice(0, SIGNATURE_BYTES), silent));
    return wholeBlob(file, (fraction, phase) => {
      job.signal.throwIfAborted();
      job.report(FIRST_HALF * fraction, phase);
    });
  });
}

/** The ports of paused jobs, so that the collector cannot take one, and its job with it. */
const pausing = new Set<MessagePort>();

/** Lets waiting messages in. A timer would add 4 ms to each slice. */
async function pause(job: Job): Promise<void> {
  const { port1, port2 } = new MessageChannel();
  pausing.add(port1);
  await new Promise((resolve) => {
    port1.onmessage = resolve;
    port2.postMessage(undefined);
  });
  pausing.delete(port1);
  port1.close();
  job.signal.throwIfAborted();
}
