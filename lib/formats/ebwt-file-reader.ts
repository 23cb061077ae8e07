import type { BbwtError } from "../contract/errors.ts";
import { MAX_LENGTH } from "../contract/limits.ts";
import type { Bytes } from "../contract/types.ts";
import { checksum } from "../memory/checksum.ts";
import { GrowingArray } from "../memory/growing-array.ts";
import {
  arraySizes,
  CHECKSUM_BYTES,
  type EbwtCounts,
  ebwtFileSize,
  findMisfit,
  HEADER_BYTES,
  headerChecksum,
  MAGIC,
  VERSION,
} from "./ebwt-file.ts";
import type { Place } from "./place.ts";
import type { Sink } from "./sink.ts";

/**
 * Reads an eBWT file as it arrives, and checks its checksums, sizes and ranges. `head` is its start, which is then
 * written as usual. A stream has no `size`. `admit` may throw, to refuse the file.
 */
export function ebwtFileReader(
  head: Uint8Array,
  place: Place,
  size: number | undefined,
  admit?: (counts: EbwtCounts) => void,
): Sink {
  const counts = readHeader(head, place);
  const checkSize = (size: number): void => {
    const expected = ebwtFileSize(counts);
    if (size < expected) throw damaged(place, `it is cut short, at ${size} of ${expected} bytes`);
    if (size > expected) throw damaged(place, "other data follows it");
  };
  if (size !== undefined) checkSize(size);
  admit?.(counts);
  // The header, each array and the checksum. Without a size to vouch for the header, memory is taken only as the bytes come.
  const sizes = [HEADER_BYTES, ...arraySizes(counts), CHECKSUM_BYTES];
  const sections = sizes.map((own) => new GrowingArray<Bytes>(Uint8Array, size === undefined ? 0 : own));
  let [section, crc, read] = [0, 0, 0];
  return {
    write(chunk) {
      read += chunk.length;
      for (let rest = chunk; rest.length > 0; ) {
        if (section === sections.length) throw damaged(place, "other data follows it");
        const part = rest.subarray(0, sizes[section] - sections[section].length);
        sections[section].append(part);
        if (section < sections.length - 1) crc = checksum(part, crc);
        if (sections[section].length === sizes[section]) section++;
        rest = rest.subarray(part.length);
      }
    },
    end() {
      checkSize(read);
      const [, bytes, rows, lengths, nameEnds, nameBytes, last] = sections.map((section) => section.take());
      const wordsOf = ({ buffer }: Bytes): Uint32Array<ArrayBuffer> => new Uint32Array(buffer);
      if (wordsOf(last)[0] !== crc) throw damaged(place, "its checksum is wrong");
      const names = { bytes: nameBytes, ends: wordsOf(nameEnds) };
      const file = { bytes, rows: wordsOf(rows), lengths: wordsOf(lengths), names, named: counts.named };
      const misfit = findMisfit(file);
      if (misfit) throw damaged(place, misfit);
      return file;
    },
  };
}

function readHeader(head: Uint8Array, place: Place): EbwtCounts {
  if (head.length < HEADER_BYTES) throw damaged(place, "it is cut short");
  const words = new Uint32Array(head.slice(MAGIC.length, HEADER_BYTES).buffer);
  const [version, letters, records, named, nameBytes, crc] = words;
  if (crc !== headerChecksum(head)) throw damaged(place, "its header's checksum is wrong");
  if (version > VERSION) {
    const cause = "a newer release of bbwt wrote this eBWT file. Update bbwt.";
    throw place.fileError(cause, "unsupported", { reason: "unknown-version" });
  }
  if (version === 0 || named > 1 || letters > MAX_LENGTH) throw damaged(place, "its header is impossible");
  return { letters, records, nameBytes, named: named === 1 };
}

function damaged(place: Place, cause: string): BbwtError {
  return place.fileError(`the eBWT file is damaged: ${cause}. Copy it again, or build it anew.`);
}
