import type { EbwtFile } from "./ebwt-file.ts";

/** What a file turned out to hold: text, whose records the parser has gathered, an eBWT or an index. An empty file is FASTA. */
export type Content = "fasta" | "fastq" | EbwtFile | { indexFile: Uint8Array<ArrayBuffer> };

/** A stage of reading. It takes a file's bytes in order, and keeps no chunk after `write` returns. */
export interface Sink {
  write(chunk: Uint8Array): void;
  /** Throws if the file cannot end here. */
  end(): Content;
}

/** Enough to reach every signature, of which tar's lies furthest in. */
const HEAD_BYTES = 512;

/** Holds back a stream's first bytes, until they can tell which sink it should go to. */
export class Sniffer implements Sink {
  private readonly choose: (head: Uint8Array) => Sink;
  private readonly head = new Uint8Array(HEAD_BYTES);
  private held = 0;
  private chosen: Sink | undefined;

  constructor(choose: (head: Uint8Array) => Sink) {
    this.choose = choose;
  }

  write(chunk: Uint8Array): void {
    if (this.chosen) {
      this.chosen.write(chunk);
      return;
    }
    const part = chunk.subarray(0, HEAD_BYTES - this.held);
    this.head.set(part, this.held);
    this.held += part.length;
    if (this.held === HEAD_BYTES) this.open().write(chunk.subarray(part.length));
  }

  end(): Content {
    return (this.chosen ?? this.open()).end();
  }

  private open(): Sink {
    const head = this.head.subarray(0, this.held);
    this.chosen = this.choose(head);
    this.chosen.write(head);
    return this.chosen;
  }
}
