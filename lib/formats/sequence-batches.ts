import { checkInteger, checkOptional, classOf, isBlob, wrongType } from "../contract/arguments.ts";
import { fileFailure } from "../contract/failures.ts";
import { BytesList, StringList } from "../contract/lists.ts";
import { checkOptions } from "../contract/options.ts";
import type { NamedSequences } from "../contract/results.ts";
import { chunksIn } from "../memory/arrays.ts";
import { PackedBuilder } from "../memory/packed-builder.ts";
import { Parser } from "./parser.ts";
import { Place } from "./place.ts";
import { openStages } from "./sequence-file.ts";

/** The options of `sequenceBatches`. */
export interface BatchOptions {
  /** Keeps the case of the letters, which otherwise become upper case. */
  keepCase?: boolean | undefined;
  /** About how many bytes of letters and names make a batch; 8 MiB if not given. No record is cut. */
  batchSize?: number | undefined;
}

const SLICE_BYTES = 1 << 20;
/** Gzip can make a step a thousand times as long. */
const STEP_BYTES = 1 << 15;
/** The ends of its letters and of its name. */
const BYTES_PER_RECORD = 8;

/** The records of one FASTA or FASTQ file of any size, gzipped or not, a batch at a time. It runs on the calling thread. */
export async function* sequenceBatches(
  file: Blob | AsyncIterable<Uint8Array>,
  options: BatchOptions = {},
): AsyncGenerator<NamedSequences, void> {
  checkOptions(options);
  const { keepCase = false, batchSize = 1 << 23 } = options;
  checkOptional(keepCase, "boolean", "options.keepCase");
  checkInteger(batchSize, "options.batchSize", 1, 2 ** 30);
  if (!isBlob(file) && !(Symbol.asyncIterator in Object(file)))
    throw wrongType("file", "a Blob or an async iterable of bytes", file);

  const place = new Place((file as Partial<File>).name);
  const records = { sequences: new PackedBuilder(), names: new PackedBuilder() };
  const { sequences, names } = records;
  const parser = new Parser(records, place, { keepCase });
  let itemsTaken = 0;
  const stages = openStages(place, undefined, {
    maxBytes: Number.POSITIVE_INFINITY,
    admitEbwt() {
      throw place.foreignError("an eBWT file cannot be read in batches. Pass it to readSequences.");
    },
    text: { open: () => parser, countItems: () => itemsTaken + sequences.bytes.length + sequences.count },
  });
  const take = (): NamedSequences => {
    const batch = parser.grammar.takeWholeRecords();
    itemsTaken += batch.sequences.bytes.length + batch.sequences.ends.length;
    return { sequences: new BytesList(batch.sequences), names: new StringList(batch.names) };
  };

  for await (const chunk of isBlob(file) ? slicesOf(file) : file) {
    if (classOf(chunk) !== "Uint8Array") throw wrongType("Each chunk of file", "a Uint8Array", chunk);
    for (const step of chunksIn(chunk, STEP_BYTES)) {
      stages.write(step);
      const held = sequences.bytes.length + names.bytes.length + BYTES_PER_RECORD * sequences.count;
      if (sequences.count > 0 && held >= batchSize) yield take();
    }
  }
  stages.end();
  if (sequences.count > 0) yield take();
}

async function* slicesOf(blob: Blob): AsyncGenerator<Uint8Array> {
  // Chromium gives a picked file that was deleted the size 0, and only reading the file itself tells.
  for (let at = 0; at === 0 || at < blob.size; at += SLICE_BYTES) {
    const slice = blob.size === 0 ? blob : blob.slice(at, at + SLICE_BYTES);
    yield new Uint8Array(await slice.arrayBuffer().catch(fileFailure));
  }
}
