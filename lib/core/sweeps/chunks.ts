import type { ByteFile } from "../../contract/io.ts";
import { countsBytesOf, type SweepPlan } from "../../costs/sweeps.ts";
import { countBytes } from "../arrays/counting.ts";
import { viewOf } from "../arrays/symbols.ts";
import { LINE_BYTES } from "../runtime/portable.ts";
import type { Workspace } from "../runtime/workspace.ts";
import type { Chunk } from "./chunks.kernel.ts";

/** A block has at least this many rows for each symbol of the alphabet, so counts take an eighth at most. */
const BLOCK_ROWS_PER_SYMBOL = 16;
/** Half of such a block is counted with no loop. */
const LEAST_BLOCK_BITS = 7;

/** A column in a file, with its rank counts in another. A span of a few chunks is in memory at a time. */
export class ChunkedColumn {
  readonly length: number;
  readonly chunkRows: number;
  readonly chunkCount: number;
  private readonly file: ByteFile;
  private readonly countsFile: ByteFile;
  private readonly alphabet: Uint8Array;
  /** The symbols of the chunks `spanStart..spanEnd`, and their `bases` and `counts` as they lie in `countsFile`. */
  private readonly symbols: Uint8Array;
  private readonly counts: Uint8Array;
  private readonly countsPerChunk: number;
  /** Views of those two, for each chunk of a span. */
  private readonly span: Chunk[];
  private spanStart = 0;
  private spanEnd = 0;

  /** Reads `file` twice, and fills `countsFile`. */
  constructor(
    file: ByteFile,
    countsFile: ByteFile,
    { chunkBits, spanChunks }: SweepPlan,
    workspace: Workspace,
  ) {
    const chunkRows = 2 ** chunkBits;
    this.file = file;
    this.countsFile = countsFile;
    this.length = file.size;
    this.chunkRows = chunkRows;
    this.chunkCount = Math.ceil(file.size / chunkRows);
    this.symbols = workspace.allocate(Uint8Array, spanChunks * chunkRows + LINE_BYTES);
    this.counts = workspace.allocate(Uint8Array, spanChunks * countsBytesOf(chunkRows));

    const totals = this.countAll(workspace.stage(0, 0.5));
    const present = Array.from(totals.keys()).filter((symbol) => totals[symbol] > 0);
    const alphabetSize = present.length;
    const codes = workspace.allocate(Uint8Array, 256);
    this.alphabet = workspace.allocate(Uint8Array, alphabetSize);
    this.alphabet.set(present);
    for (const [code, symbol] of present.entries()) codes[symbol] = code;

    const wantedBits = Math.ceil(Math.log2(BLOCK_ROWS_PER_SYMBOL * alphabetSize));
    const blockBits = Math.min(chunkBits, Math.max(LEAST_BLOCK_BITS, wantedBits));
    this.countsPerChunk = 4 * Math.ceil(alphabetSize * (2 + (chunkRows >>> blockBits) / 2));
    this.span = Array.from({ length: spanChunks }, (_, slot) => {
      const own = this.counts.subarray(slot * this.countsPerChunk);
      const bases = new Uint32Array(own.buffer, own.byteOffset, 2 * alphabetSize);
      const counts = viewOf(own.subarray(bases.byteLength));
      const symbols = viewOf(this.symbols.subarray(slot * chunkRows));
      return { number: 0, chunkBits, symbols, codes, alphabetSize, bases, counts, blockBits };
    });
    this.writeCounts(totals, workspace.stage(0.5, 1));
  }

  rowsIn(chunk: number): number {
    return Math.min(this.chunkRows, this.length - chunk * this.chunkRows);
  }

  /**
   * A chunk, until the next call. In some browsers a read costs as much as 300 KB more, so the same read
   * takes the chunks just after it for which `wanted` is not 0.
   */
  load(number: number, wanted?: Uint32Array): Chunk {
    if (number < this.spanStart || number >= this.spanEnd) {
      let end = Math.min(number + this.span.length, this.chunkCount);
      while (end > number + 1 && wanted?.[end - 1] === 0) end--;
      this.readSymbols(number, end);
      this.countsFile.read(this.spanCounts(), number * this.countsPerChunk);
    }
    const chunk = this.span[number - this.spanStart];
    chunk.number = number;
    return chunk;
  }

  private readSymbols(start: number, end: number): void {
    const at = start * this.chunkRows;
    const symbols = this.symbols.subarray(0, Math.min(end * this.chunkRows, this.length) - at);
    this.file.read(symbols, at);
    this.symbols.fill(this.alphabet[0], symbols.length, (end - start) * this.chunkRows);
    this.spanStart = start;
    this.spanEnd = end;
  }

  private spanCounts(): Uint8Array {
    return this.counts.subarray(0, (this.spanEnd - this.spanStart) * this.countsPerChunk);
  }

  private countAll(workspace: Workspace): Float64Array {
    const totals = new Float64Array(256);
    const buffer = this.symbols.subarray(0, -LINE_BYTES);
    for (let at = 0; at < this.length; at += buffer.length) {
      const part = buffer.subarray(0, this.length - at);
      this.file.read(part, at);
      for (const [symbol, count] of countBytes(part, workspace).entries()) totals[symbol] += count;
      workspace.report(at / this.length, "inverting");
    }
    return totals;
  }

  private writeCounts(totals: Float64Array, workspace: Workspace): void {
    const { alphabet, chunkRows, chunkCount, span } = this;
    // For each code, the row to which LF takes its next occurrence. It starts as C.
    const rows = new Float64Array(alphabet.length);
    for (let code = 1; code < alphabet.length; code++)
      rows[code] = rows[code - 1] + totals[alphabet[code - 1]];
    const inChunk = workspace.allocate(Uint32Array, 256);
    for (let start = 0; start < chunkCount; start += span.length) {
      this.readSymbols(start, Math.min(start + span.length, chunkCount));
      for (const chunk of span.slice(0, chunkCount - start)) {
        workspace.kernels.countChunk(chunk, alphabet, inChunk.fill(0));
        for (let code = 0; code < alphabet.length; code++) {
          chunk.bases[2 * code] = Math.floor(rows[code] / chunkRows);
          chunk.bases[2 * code + 1] = rows[code] % chunkRows;
          rows[code] += inChunk[alphabet[code]];
        }
      }
      this.countsFile.write(this.spanCounts(), start * this.countsPerChunk);
      workspace.report(start / chunkCount, "inverting");
    }
    workspace.release(inChunk);
  }
}
