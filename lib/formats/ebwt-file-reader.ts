import CRC32 from "crc-32";
import type { BbwtError } from "../contract/errors.ts";
import { MAX_LENGTH } from "../contract/limits.ts";
import type { Bytes } from "../contract/types.ts";
import { GrowingArray } from "../memory/growing-array.ts";
import {
  arraySizes,
  CHECKSUM_BYTES,
  type EbwtCounts,
  type EbwtFile,
  ebwtFileSize,
  findMisfit,
  HEADER_BYTES,
  headerChecksum,
  MAGIC,
  VERSION,
} from "./ebwt-file.ts";
import type { Place } from "./place.ts";
import type { Sink } from "./sink.ts";

/** Reads an eBWT file as it arrives, and checks its checksums, sizes and ranges. */
export class EbwtFileReader implements Sink {
  private readonly place: Place;
  private readonly counts: EbwtCounts;
  /** The header, each array and the checksum: their sizes, and their bytes so far. */
  private readonly sections: { size: number; bytes: GrowingArray<Bytes> }[];
  private section = 0;
  private checksum = 0;

  /** `head` is the start of the file, which is then written as usual. A stream has no `size`. `admit` may throw, to refuse the file. */
  constructor(
    head: Uint8Array,
    place: Place,
    size: number | undefined,
    admit?: (counts: EbwtCounts) => void,
  ) {
    this.place = place;
    this.counts = this.readHeader(head);
    if (size !== undefined) this.checkSize(size);
    admit?.(this.counts);
    // Without a size to vouch for the header, memory is taken only as the bytes come.
    this.sections = [HEADER_BYTES, ...arraySizes(this.counts), CHECKSUM_BYTES].map((sectionSize) => ({
      size: sectionSize,
      bytes: new GrowingArray<Bytes>(Uint8Array, size === undefined ? 0 : sectionSize),
    }));
  }

  write(chunk: Uint8Array): void {
    for (let rest = chunk; rest.length > 0; ) {
      if (this.section === this.sections.length) throw this.damaged("other data follows it");
      const { size, bytes } = this.sections[this.section];
      const part = rest.subarray(0, size - bytes.length);
      bytes.append(part);
      if (this.section < this.sections.length - 1) this.checksum = CRC32.buf(part, this.checksum);
      if (bytes.length === size) this.section++;
      rest = rest.subarray(part.length);
    }
  }

  end(): EbwtFile {
    this.checkSize(this.sections.reduce((sum, { bytes }) => sum + bytes.length, 0));
    const [, bytes, rows, lengths, nameEnds, nameBytes, checksum] = this.sections.map(({ bytes }) =>
      bytes.take(),
    );
    const wordsOf = ({ buffer }: Bytes): Uint32Array<ArrayBuffer> => new Uint32Array(buffer);
    if (wordsOf(checksum)[0] !== this.checksum >>> 0) throw this.damaged("its checksum is wrong");

    const names = { bytes: nameBytes, ends: wordsOf(nameEnds) };
    const file = { bytes, rows: wordsOf(rows), lengths: wordsOf(lengths), names, named: this.counts.named };
    const misfit = findMisfit(file);
    if (misfit) throw this.damaged(misfit);
    return file;
  }

  private readHeader(head: Uint8Array): EbwtCounts {
    if (head.length < HEADER_BYTES) throw this.damaged("it is cut short");
    const words = new Uint32Array(head.slice(MAGIC.length, HEADER_BYTES).buffer);
    const [version, letters, records, named, nameBytes, checksum] = words;
    if (checksum !== headerChecksum(head)) throw this.damaged("its header's checksum is wrong");
    if (version > VERSION) {
      throw this.place.fileError(
        "a newer release of bbwt wrote this eBWT file. Update bbwt.",
        "unsupported",
        { reason: "unknown-version" },
      );
    }
    if (version === 0 || named > 1 || letters > MAX_LENGTH) throw this.damaged("its header is impossible");
    return { letters, records, nameBytes, named: named === 1 };
  }

  private checkSize(size: number): void {
    const expected = ebwtFileSize(this.counts);
    if (size < expected) throw this.damaged(`it is cut short, at ${size} of ${expected} bytes`);
    if (size > expected) throw this.damaged("other data follows it");
  }

  private damaged(cause: string): BbwtError {
    return this.place.fileError(`the eBWT file is damaged: ${cause}. Copy it again, or build it anew.`);
  }
}
