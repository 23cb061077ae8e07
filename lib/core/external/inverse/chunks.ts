import type { ByteFile, ByteSource } from "../../../contract/io.ts";
import { growthOfChunk, type SweepPlan } from "../../../plans/sweeps.ts";
import { viewOf } from "../../arrays/symbols.ts";
import { LINE_BYTES } from "../../runtime/portable.ts";
import type { Workspace } from "../../runtime/workspace.ts";
import type { LoadedChunks } from "./chunks.kernel.ts";

/** A read costs as much as 50 KB more in Chromium, and 300 KB in some browsers. So it bridges a gap of this size. */
const BRIDGED_GAP_LINES = 2 ** 17 / LINE_BYTES;
const READ_STEP_BYTES = 1024;

/** A column in a file, as packed chunks. A few are in memory at a time, or all of them. */
export class ChunkedColumn {
  readonly length: number;
  readonly chunkRows: number;
  readonly chunkCount: number;
  private readonly file: ByteFile;
  private readonly buffer: Uint8Array;
  private readonly views: Uint8Array[] = [];
  private readonly loaded: LoadedChunks;

  /** Packs `source` into `file`. Writing stays behind reading, so the source may be the end of that file. */
  static async pack(
    source: ByteSource,
    file: ByteFile,
    plan: SweepPlan,
    workspace: Workspace,
  ): Promise<ChunkedColumn> {
    const column = new ChunkedColumn(source.size, file, plan, workspace);
    await column.fill(source, plan, workspace);
    return column;
  }

  private constructor(
    length: number,
    file: ByteFile,
    { chunkBits, loadBytes }: SweepPlan,
    workspace: Workspace,
  ) {
    this.length = length;
    this.file = file;
    this.chunkRows = 2 ** chunkBits;
    this.chunkCount = Math.ceil(length / this.chunkRows);
    // Packing fills it to `loadBytes`, and then by one chunk more.
    this.buffer = workspace.allocate(
      Uint8Array,
      loadBytes + this.chunkRows + growthOfChunk(this.chunkRows) + LINE_BYTES,
    );
    const starts = workspace.allocate(Int32Array, this.chunkCount + 1);
    const C = workspace.allocate(Int32Array, 2 * 256);
    this.loaded = { first: 0, end: 0, bytes: viewOf(this.buffer), starts, chunkBits, C };
  }

  get packedBytes(): number {
    return LINE_BYTES * this.loaded.starts[this.chunkCount];
  }

  rowsIn(chunk: number): number {
    return Math.min(this.chunkRows, this.length - chunk * this.chunkRows);
  }

  /** The loaded chunks, with `chunk`, until the next call. It takes in the chunks just after it for which `wanted` is not 0. */
  load(chunk: number, wanted?: Int32Array): LoadedChunks {
    const { loaded, buffer } = this;
    if (chunk >= loaded.first && chunk < loaded.end) return loaded;
    const { starts } = loaded;
    const lastLine = starts[chunk] + Math.floor(buffer.length / LINE_BYTES) - 1;
    let end = chunk + 1;
    for (let next = end; wanted && next < this.chunkCount && starts[next + 1] <= lastLine; next++) {
      if (starts[next] - starts[end] > BRIDGED_GAP_LINES) break;
      if (wanted[next] !== 0) end = next + 1;
    }
    loaded.first = chunk;
    loaded.end = end;
    this.readAtLeast(LINE_BYTES * (starts[end] - starts[chunk]), LINE_BYTES * starts[chunk]);
    return loaded;
  }

  /** All chunks, in `room`, which has a line more than `packedBytes`. */
  loadAll(room: Uint8Array): LoadedChunks {
    const { packedBytes, buffer } = this;
    for (let at = 0; at < packedBytes; at += buffer.length) {
      this.file.read(room.subarray(at, Math.min(packedBytes, at + buffer.length)), at);
    }
    return { ...this.loaded, first: 0, end: this.chunkCount, bytes: viewOf(room) };
  }

  /**
   * Chromium keeps some 200 bytes for each view that a file has seen, until a full collection, and sweeps may read
   * a million times. So lengths are rounded up, and each has one view.
   */
  private readAtLeast(length: number, at: number): void {
    const steps = Math.ceil(length / READ_STEP_BYTES);
    this.views[steps] ??= this.buffer.subarray(0, steps * READ_STEP_BYTES);
    const view = this.views[steps];
    this.file.read(at + view.length <= this.file.size ? view : view.subarray(0, length), at);
  }

  private async fill(
    source: ByteSource,
    { loadBytes, readChunks }: SweepPlan,
    workspace: Workspace,
  ): Promise<void> {
    const { chunkRows, chunkCount, buffer } = this;
    const { chunkBits, bytes, starts, C } = this.loaded;
    const symbols = workspace.allocate(Uint8Array, readChunks * chunkRows);
    const totals = workspace.allocate(Int32Array, 2 * 256);
    const packing = { chunkBits, totals, tables: workspace.allocate(Uint32Array, 1024) };
    for (let chunk = 0, written = 0, held = 0; chunk < chunkCount; chunk++) {
      const at = (chunk % readChunks) * chunkRows;
      if (at === 0) {
        await source.read(symbols.subarray(0, this.length - chunk * chunkRows), chunk * chunkRows);
        workspace.report("inverting", chunk, chunkCount);
      }
      const rows = this.rowsIn(chunk);
      symbols.fill(symbols[at], at + rows, at + chunkRows);
      held = workspace.kernels.packChunk(packing, viewOf(symbols.subarray(at)), rows, bytes, held);
      starts[chunk + 1] = (written + held) / LINE_BYTES;
      if (held < loadBytes && chunk + 1 < chunkCount) continue;
      this.file.write(buffer.subarray(0, held), written);
      written += held;
      held = 0;
    }
    for (let symbol = 0, row = 0; symbol < 256; symbol++) {
      C.set([Math.floor(row / chunkRows), row % chunkRows], 2 * symbol);
      row += totals[2 * symbol] * chunkRows + totals[2 * symbol + 1];
    }
    workspace.release(symbols, totals, packing.tables);
  }
}
