import type { Bytes } from "../contract/types.ts";
import { chunksIn } from "../memory/arrays.ts";
import { GrowingArray } from "../memory/growing-array.ts";
import type { EbwtFile } from "./ebwt-file.ts";
import type { Place } from "./place.ts";

/** What a file turned out to hold: text, whose records the parser has gathered, an eBWT or an index. An empty file is FASTA. */
export type Content = "fasta" | "fastq" | EbwtFile | { indexFile: Bytes };

/** A stage of reading. It takes a file's bytes in order, and keeps no chunk after `write` returns. */
export interface Sink {
  write(chunk: Uint8Array): void;
  /** Throws if the file cannot end here. */
  end(): Content;
}

/** Enough to reach every signature, of which tar's lies furthest in. */
const HEAD_BYTES = 512;
/** Keeps each string on the ordinary heap small. */
const STRING_BYTES = 1 << 16;

/** Holds back a stream's first bytes, until they can tell which sink it should go to. */
export function sniffer(choose: (head: Uint8Array) => Sink): Sink {
  const head = new Uint8Array(HEAD_BYTES);
  let held = 0;
  let chosen: Sink | undefined;
  const open = (): Sink => {
    chosen = choose(head.subarray(0, held));
    chosen.write(head.subarray(0, held));
    return chosen;
  };
  return {
    write(chunk) {
      if (chosen) return chosen.write(chunk);
      const part = chunk.subarray(0, HEAD_BYTES - held);
      head.set(part, held);
      held += part.length;
      if (held === HEAD_BYTES) open().write(chunk.subarray(part.length));
    },
    end: () => (chosen ?? open()).end(),
  };
}

/** Turns UTF-16 into UTF-8. */
export function transcoder(encoding: string, next: Sink, place: Place): Sink {
  const [decoder, encoder] = [new TextDecoder(encoding), new TextEncoder()];
  return {
    write(chunk) {
      // The copy is for chunks in shared or resizable buffers, which browsers refuse to decode.
      for (const part of chunksIn(chunk, STRING_BYTES))
        next.write(encoder.encode(decoder.decode(part.slice(), { stream: true })));
    },
    end() {
      if (decoder.decode() === "") return next.end();
      throw place.damageError("the UTF-16 text is truncated in the middle of a character");
    },
  };
}

/** Gathers an index file, whose records only the engine can read. `admit` hears how many bytes are about to be held, and may throw. */
export function indexGatherer(size: number | undefined, admit: (bytes: number) => void): Sink {
  if (size) admit(size);
  const bytes = new GrowingArray<Bytes>(Uint8Array, size);
  return {
    write(chunk) {
      if (!size) admit(bytes.length + chunk.length);
      bytes.append(chunk);
    },
    end: () => ({ indexFile: bytes.take() }),
  };
}
