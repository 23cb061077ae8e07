// An index as a source of records.

import { BbwtError } from "../../lib/contract/errors.ts";
import type { Packed } from "../../lib/contract/lists.ts";
import type { Excerpt } from "../../lib/contract/queries.ts";
import type { Report } from "../../lib/contract/report.ts";
import { finish } from "../../lib/core/search/common/steps.ts";
import { SequenceIndex } from "../../lib/core/search/sequence-index.ts";
import type { IndexFile } from "../../lib/formats/sequence-reader.ts";
import { release } from "../../lib/memory/allocate.ts";

const CHUNK_LETTERS = 1 << 21;
const CHUNK_RECORDS = 1 << 13;

/** Its errors name the file. */
export function openIndexFile({ bytes, place }: IndexFile): SequenceIndex {
  try {
    return SequenceIndex.open(bytes);
  } catch (error) {
    if (!(error instanceof BbwtError)) throw error;
    throw place.fileError(error.message.replace(/^T/, "t"), error.code, { reason: error.reason });
  }
}

/** The letters of all records, in chunks. Letters past a chunk's last end start the next record. */
export function* lettersOf(index: SequenceIndex, report: Report): Generator<Packed> {
  const lengths = index.lengths();
  const total = lengths.reduce((sum, length) => sum + length, 0);
  for (let record = 0, offset = 0, done = 0; record < lengths.length; ) {
    const excerpts: Excerpt[] = [];
    for (let room = CHUNK_LETTERS; room > 0 && record < lengths.length && excerpts.length < CHUNK_RECORDS; ) {
      const end = Math.min(lengths[record], offset + room);
      excerpts.push([record, offset, end]);
      room -= end - offset;
      offset = end < lengths[record] ? end : 0;
      if (offset === 0) record++;
    }
    const { bytes, ends } = finish(index.extract(excerpts));
    done += bytes.length;
    yield { bytes, ends: offset > 0 ? ends.subarray(0, -1) : ends };
    release(bytes);
    report("reading", done, total);
  }
}
