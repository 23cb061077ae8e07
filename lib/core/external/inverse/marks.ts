import type { ByteFile } from "../../../contract/io.ts";
import type { SweepPlan } from "../../../plans/sweeps.ts";
import { viewOf } from "../../arrays/symbols.ts";
import type { Workspace } from "../../runtime/workspace.ts";
import { FileWindow } from "./file-window.ts";
import type { MarkLog } from "./marks.kernel.ts";

/**
 * A bit for each row that has been decoded, in a file. Most sweeps decode few rows, all over the column. So
 * rows wait in a log, and the file is rewritten only when that is full, or never if its window holds it all.
 */
export class Marks {
  readonly log: MarkLog;
  private readonly logBytes: Uint8Array;
  private readonly window: FileWindow;
  private readonly chunkBits: number;
  private readonly windowChunks: number;
  private readonly workspace: Workspace;

  constructor(file: ByteFile, chunkCount: number, plan: SweepPlan, workspace: Workspace) {
    this.workspace = workspace;
    this.chunkBits = plan.chunkBits;
    this.windowChunks = Math.min(plan.markedChunks, chunkCount);
    this.window = new FileWindow(file, workspace.allocate(Uint8Array, this.bytesOf(this.windowChunks)));
    this.logBytes = workspace.allocate(Uint8Array, plan.logBytes);
    this.log = { bytes: viewOf(this.logBytes), length: 0, ends: workspace.allocate(Int32Array, chunkCount) };
  }

  /** A chunk's marks, but for those in the log, until the next call. */
  of(chunk: number): Int32Array {
    const { buffer, byteOffset } = this.window.bytes;
    return new Int32Array(buffer, byteOffset + this.window.toRead(this.bytesOf(chunk)), this.bytesOf(1) / 4);
  }

  emptyLog(): void {
    const { log, window, windowChunks } = this;
    for (let from = 0; from < log.ends.length; from += windowChunks) {
      const to = Math.min(from + windowChunks, log.ends.length);
      if (!log.ends.subarray(from, to).some((end) => end !== 0)) continue;
      window.toChange(this.bytesOf(from));
      this.workspace.kernels.markLoggedRows(log, from, to, viewOf(window.bytes), this.chunkBits);
    }
    log.length = 0;
  }

  /** Leaves all marks in the file. */
  close(): void {
    this.emptyLog();
    this.window.flush();
    this.workspace.release(this.window.bytes, this.logBytes, this.log.ends);
  }

  private bytesOf(chunks: number): number {
    return chunks * 2 ** (this.chunkBits - 3);
  }
}
