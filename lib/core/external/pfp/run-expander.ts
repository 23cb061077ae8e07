import type { ByteFile } from "../../../contract/io.ts";

/** Below this, a loop beats `fill`. */
const SHORT_RUN = 16;

/** Writes runs as bytes to a file, in order from its start. */
export class RunExpander {
  private written = 0;
  private held = 0;

  constructor(
    private readonly file: Pick<ByteFile, "write">,
    private readonly buffer: Uint8Array,
  ) {}

  readonly add = (byte: number, length: number): void => {
    const { buffer } = this;
    for (let left = length; left > 0; ) {
      const start = this.held;
      const end = Math.min(buffer.length, start + left);
      if (end - start < SHORT_RUN) for (let at = start; at < end; at++) buffer[at] = byte;
      else buffer.fill(byte, start, end);
      this.held = end;
      left -= end - start;
      if (end === buffer.length) this.flush();
    }
  };

  /** To be called after the last run. */
  flush(): void {
    this.file.write(this.buffer.subarray(0, this.held), this.written);
    this.written += this.held;
    this.held = 0;
  }
}
