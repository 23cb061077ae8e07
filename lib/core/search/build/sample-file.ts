import type { ByteFile } from "../../../contract/io.ts";
import type { Report } from "../../../contract/report.ts";
import { CHUNK } from "../../runtime/chunks.ts";
import type { SampleSource } from "../common/samples.ts";

/** A row and its position. */
export const SAMPLE_BYTES = 8;

/** A `SampleList` in a file. It is written in chunks: the rows of one, and then its positions. */
export class SampleFile implements SampleSource {
  private readonly file: ByteFile;
  private readonly chunk = new Uint32Array(2 * CHUNK);
  private readonly bytes = new Uint8Array(this.chunk.buffer);
  /** How many chunks are in the file, and how many samples in `chunk`. */
  private written = 0;
  private length = 0;

  constructor(file: ByteFile) {
    this.file = file;
  }

  add(row: number, position: number): void {
    this.chunk[this.length] = row;
    this.chunk[CHUNK + this.length++] = position;
    if (this.length < CHUNK) return;
    this.file.write(this.bytes, this.written++ * this.bytes.length);
    this.length = 0;
  }

  forEachChunk(visit: (rows: Uint32Array, positions: Uint32Array) => void, report: Report): void {
    const read = new Uint32Array(2 * CHUNK);
    for (let i = 0; i < this.written; i++) {
      this.file.read(new Uint8Array(read.buffer), i * read.byteLength);
      visit(read.subarray(0, CHUNK), read.subarray(CHUNK));
      report("indexing", i, this.written);
    }
    visit(this.chunk.subarray(0, this.length), this.chunk.subarray(CHUNK, CHUNK + this.length));
  }
}
