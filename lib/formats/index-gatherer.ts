import { GrowingArray } from "../memory/growing-array.ts";
import type { Content, Sink } from "./sink.ts";

/** Gathers an index file, whose records only the engine can read. */
export class IndexGatherer implements Sink {
  private readonly bytes: GrowingArray<Uint8Array<ArrayBuffer>>;
  private readonly admit: (bytes: number) => void;

  /** `admit` hears how many bytes are about to be held, and throws to refuse them. */
  constructor(size: number | undefined, admit: (bytes: number) => void) {
    if (size) admit(size);
    this.bytes = new GrowingArray(Uint8Array, size);
    this.admit = size ? () => {} : admit;
  }

  write(chunk: Uint8Array): void {
    this.admit(this.bytes.length + chunk.length);
    this.bytes.append(chunk);
  }

  end(): Content {
    return { indexFile: this.bytes.take() };
  }
}
