import type { ByteFile } from "../../../contract/io.ts";
import { viewOf } from "../../arrays/symbols.ts";
import { copyBackwards, FileWindow } from "./file-window.ts";

export const ENTRY_BYTES = 16;

/**
 * The cycles of the first round, by least row, so that the later ones can be put between them. An entry has
 * the bytes of earlier entries' cycles, and a key. The key starts as the least row. It then becomes the number of
 * uncut rows below that, and at last the bytes of the uncut cycles that come before it in this order.
 */
export class CutCycles {
  readonly count: number;
  private readonly window: FileWindow;
  private readonly view: DataView;
  private cursor = 0;

  constructor(file: ByteFile, buffer: Uint8Array) {
    this.count = file.size / ENTRY_BYTES;
    this.window = new FileWindow(file, buffer);
    this.view = viewOf(buffer);
  }

  add(leastRow: number, bytesBefore: number): void {
    const at = this.window.toChange(this.cursor++ * ENTRY_BYTES);
    this.view.setFloat64(at, leastRow);
    this.view.setFloat64(at + 8, bytesBefore);
  }

  /** Starts a pass of `replaceKeys`. */
  rewind(): void {
    this.cursor = 0;
  }

  /** The first key that this pass has not replaced. */
  nextKey(): number {
    return this.cursor < this.count ? this.numberAt(this.cursor, 0) : Number.POSITIVE_INFINITY;
  }

  /** Sets the keys up to `limit` that this pass has not replaced yet. */
  replaceKeys(limit: number, key: number): void {
    while (this.nextKey() <= limit)
      this.view.setFloat64(this.window.toChange(this.cursor++ * ENTRY_BYTES), key);
  }

  /**
   * Merges the texts of the cut and the uncut cycles into `text`, from its end. `cut` may be the start of
   * the same file, since the merge never overtakes it.
   */
  merge(cut: FileWindow, cutLength: number, uncut: FileWindow, uncutLength: number, text: FileWindow): void {
    let cutLeft = cutLength;
    let uncutLeft = uncutLength;
    for (let entry = 0; entry <= this.count && uncutLeft > 0; entry++) {
      const isPastEnd = entry === this.count;
      const uncutEnd = isPastEnd ? 0 : uncutLength - this.numberAt(entry, 0);
      copyBackwards(uncut, uncutLeft, text, cutLeft + uncutLeft, uncutLeft - uncutEnd);
      uncutLeft = uncutEnd;
      const cutEnd = entry + 1 < this.count ? cutLength - this.numberAt(entry + 1, 8) : 0;
      copyBackwards(cut, cutLeft, text, cutLeft + uncutLeft, cutLeft - cutEnd);
      cutLeft = cutEnd;
    }
    text.flush();
  }

  private numberAt(entry: number, offset: number): number {
    return this.view.getFloat64(this.window.toRead(entry * ENTRY_BYTES) + offset);
  }
}
