import type { Place } from "./place.ts";
import type { Content, Sink } from "./sink.ts";

/** Keeps each string on the ordinary heap small. */
const STEP_BYTES = 1 << 16;

type Utf16 = "utf-16le" | "utf-16be";

/** Tells UTF-16 by its byte order mark, or else by the zeros beside a first character in ASCII. */
export function detectUtf16([first, second, third, fourth]: Uint8Array): Utf16 | undefined {
  if (first === 0xff && second === 0xfe) return third === 0 && fourth === 0 ? undefined : "utf-16le";
  if (first === 0xfe && second === 0xff) return "utf-16be";
  if (first > 0 && second === 0 && (third > 0 || fourth > 0)) return "utf-16le";
  if (first === 0 && second > 0) return "utf-16be";
  return undefined;
}

/** Turns UTF-16 into UTF-8. */
export class Utf16Decoder implements Sink {
  private readonly next: Sink;
  private readonly place: Place;
  private readonly decoder: TextDecoder;
  private readonly encoder = new TextEncoder();

  constructor(encoding: Utf16, next: Sink, place: Place) {
    this.next = next;
    this.place = place;
    this.decoder = new TextDecoder(encoding);
  }

  write(chunk: Uint8Array): void {
    for (let start = 0; start < chunk.length; start += STEP_BYTES) {
      // The copy is for chunks in shared or resizable buffers, which browsers refuse to decode.
      const text = this.decoder.decode(chunk.slice(start, start + STEP_BYTES), { stream: true });
      this.next.write(this.encoder.encode(text));
    }
  }

  end(): Content {
    const isCut = this.decoder.decode() !== "";
    if (isCut) throw this.place.damageError("the UTF-16 text is truncated in the middle of a character");
    return this.next.end();
  }
}
