import type { ByteFile } from "../../contract/io.ts";
import { countsBytesOf } from "../../costs/sweeps.ts";
import { countBytes } from "../arrays/counting.ts";
import { viewOf } from "../arrays/symbols.ts";
import { OVERRUN } from "../runtime/portable.ts";
import type { Workspace } from "../runtime/workspace.ts";
import type { Chunk } from "./chunks.kernel.ts";

/** A block has at least this many rows for each symbol of the alphabet, so counts take an eighth at most. */
const BLOCK_ROWS_PER_SYMBOL = 16;
/** Half of such a block is counted with no loop. */
const LEAST_BLOCK_BITS = 7;

/** A column in a file, with its rank counts in another. One chunk of it is in memory at a time. */
export class ChunkedColumn {
  readonly length: number;
  readonly chunkRows: number;
  readonly chunkCount: number;
  /** The chunk that was loaded last. */
  readonly chunk: Chunk;
  private readonly file: ByteFile;
  private readonly countsFile: ByteFile;
  private readonly symbols: Uint8Array;
  private readonly alphabet: Uint8Array;
  /** The chunk's `bases` and `counts`, as they lie in `countsFile`. */
  private readonly counts: Uint8Array;

  /** Reads `file` twice, and fills `countsFile`. `buffer` is only borrowed. */
  constructor(
    file: ByteFile,
    countsFile: ByteFile,
    chunkBits: number,
    buffer: Uint8Array,
    workspace: Workspace,
  ) {
    this.file = file;
    this.countsFile = countsFile;
    this.length = file.size;
    this.chunkRows = 2 ** chunkBits;
    this.chunkCount = Math.ceil(file.size / this.chunkRows);
    this.symbols = workspace.allocate(Uint8Array, this.chunkRows + OVERRUN);

    const totals = this.countAll(buffer, workspace.stage(0, 0.5));
    const present = Array.from(totals.keys()).filter((symbol) => totals[symbol] > 0);
    const alphabetSize = present.length;
    const codes = workspace.allocate(Uint8Array, 256);
    this.alphabet = workspace.allocate(Uint8Array, alphabetSize);
    this.alphabet.set(present);
    for (const [code, symbol] of present.entries()) codes[symbol] = code;

    const wantedBits = Math.ceil(Math.log2(BLOCK_ROWS_PER_SYMBOL * alphabetSize));
    const blockBits = Math.min(chunkBits, Math.max(LEAST_BLOCK_BITS, wantedBits));
    const room = workspace.allocate(Uint8Array, countsBytesOf(this.chunkRows));
    this.counts = room.subarray(0, alphabetSize * (8 + 2 * (this.chunkRows >>> blockBits)));
    const bases = new Uint32Array(room.buffer, room.byteOffset, 2 * alphabetSize);
    const counts = viewOf(this.counts.subarray(bases.byteLength));
    this.chunk = {
      number: 0,
      chunkBits,
      symbols: viewOf(this.symbols),
      codes,
      alphabetSize,
      bases,
      counts,
      blockBits,
    };
    this.writeCounts(totals, workspace.stage(0.5, 1));
  }

  rowsIn(chunk: number): number {
    return Math.min(this.chunkRows, this.length - chunk * this.chunkRows);
  }

  load(chunk: number): void {
    this.loadSymbols(chunk);
    this.countsFile.read(this.counts, chunk * this.counts.length);
  }

  /** Loads a chunk without its counts, and returns its symbols. */
  loadSymbols(chunk: number): Uint8Array {
    const symbols = this.symbols.subarray(0, this.rowsIn(chunk));
    this.file.read(symbols, chunk * this.chunkRows);
    this.symbols.fill(this.alphabet[0], symbols.length);
    this.chunk.number = chunk;
    return symbols;
  }

  private countAll(buffer: Uint8Array, workspace: Workspace): Float64Array {
    const totals = new Float64Array(256);
    for (let at = 0; at < this.length; at += buffer.length) {
      const part = buffer.subarray(0, this.length - at);
      this.file.read(part, at);
      for (const [symbol, count] of countBytes(part, workspace).entries()) totals[symbol] += count;
      workspace.report(at / this.length, "inverting");
    }
    return totals;
  }

  private writeCounts(totals: Float64Array, workspace: Workspace): void {
    const { alphabet, chunkRows } = this;
    const { bases } = this.chunk;
    // For each code, the row to which LF takes its next occurrence. It starts as C.
    const rows = new Float64Array(alphabet.length);
    for (let code = 1; code < alphabet.length; code++)
      rows[code] = rows[code - 1] + totals[alphabet[code - 1]];
    const inChunk = workspace.allocate(Uint32Array, 256);
    for (let chunk = 0; chunk < this.chunkCount; chunk++) {
      this.loadSymbols(chunk);
      workspace.kernels.countChunk(this.chunk, alphabet, inChunk.fill(0));
      for (let code = 0; code < alphabet.length; code++) {
        bases[2 * code] = Math.floor(rows[code] / chunkRows);
        bases[2 * code + 1] = rows[code] % chunkRows;
        rows[code] += inChunk[alphabet[code]];
      }
      this.countsFile.write(this.counts, chunk * this.counts.length);
      workspace.report(chunk / this.chunkCount, "inverting");
    }
    workspace.release(inChunk);
  }
}
