import type { Place } from "./place.ts";
import type { Content, Sink } from "./sink.ts";

/** Keeps each string on the ordinary heap small. */
const STEP_BYTES = 1 << 16;

/** Turns UTF-16 into UTF-8. */
export class Transcoder implements Sink {
  private readonly next: Sink;
  private readonly place: Place;
  private readonly decoder: TextDecoder;
  private readonly encoder = new TextEncoder();

  constructor(encoding: string, next: Sink, place: Place) {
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
