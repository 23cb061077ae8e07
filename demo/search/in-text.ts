import type { TextIndex } from "bbwt";
import { type Encoding, fromWholeCharacter, toUtf8, toWholeCharacter, unitOf } from "../text/encodings.ts";
import { formatSize } from "../text/format.ts";
import { CONTEXT, type Hit, type SearchableText } from "./searchable.ts";
import { guessEncoding, queryOf, spellingsOf } from "./spellings.ts";

/** A hit is sorted as one number, `offset * LENGTHS + length`, which is exact below 2^53. */
const LENGTHS = 2 ** 21;

export async function searchableText(index: TextIndex): Promise<SearchableText> {
  return {
    kind: "text",
    index,
    summary: `${formatSize(index.length)} of text`,
    defaults: { encoding: await guessEncoding(index) },

    async countAll(patterns, settings, options) {
      const spellings = await Promise.all(
        patterns.map(({ text }) => spellingsOf(index, text, settings, options)),
      );
      const counts = await index.countAll(spellings.flat(), { ...queryOf(settings), ...options });
      let next = 0;
      return spellings.map((ofPattern) => ofPattern.reduce((sum) => sum + counts[next++], 0));
    },

    async find({ text }, settings, options) {
      const spellings = await spellingsOf(index, text, settings, options);
      const located = await index.locateAll(spellings, { ...queryOf(settings), ...options });
      const unit = unitOf(settings.encoding);
      const hits = Float64Array.from(located, ({ offset, length }) => offset * LENGTHS + length)
        .filter((hit) => Math.floor(hit / LENGTHS) % unit === 0)
        .sort();
      return {
        length: Math.min(hits.length, options.limit),
        rejected: located.length - hits.length,
        read: (at) => readHit(index, Math.floor(hits[at] / LENGTHS), hits[at] % LENGTHS, settings.encoding),
      };
    },
  };
}

async function readHit(index: TextIndex, offset: number, length: number, encoding: Encoding): Promise<Hit> {
  const [start, end] = [Math.max(0, offset - CONTEXT), Math.min(index.length, offset + length + CONTEXT)];
  const bytes = await index.extract(start, end);
  const part = (from: number, to: number): Uint8Array =>
    toUtf8(bytes.subarray(from - start, to - start), encoding);
  return {
    offset,
    remarks: [],
    before: fromWholeCharacter(part(start, offset)),
    match: part(offset, offset + length),
    after: toWholeCharacter(part(offset + length, end)),
  };
}
