import type { Bytes } from "../../contract/types.ts";
import type { Call } from "../workers/call.ts";
import { Pace } from "../workers/pace.ts";

/** After this long without a read, a stream no longer counts among the calls that run. */
const READER_PATIENCE_MS = 2000;

/** The call that fills each outlet's stream. */
const producers = new WeakMap<object, Call>();

export function producerOf(stream: object): Call | undefined {
  return producers.get(stream);
}

/** Hands a job's result to the caller as a stream, only as fast as that is read. */
export class StreamOutlet {
  readonly stream: ReadableStream<Bytes>;
  readonly #pace = new Pace(READER_PATIENCE_MS);
  #controller!: ReadableStreamDefaultController<Bytes>;
  #call: Call | undefined;
  /** Whether a read is waiting for the next chunk. */
  #wanted = false;
  #onWanted: (() => void)[] = [];
  #unreadBytes = 0;
  #cancelled = false;

  constructor() {
    const source: UnderlyingDefaultSource<Bytes> = {
      start: (controller) => {
        this.#controller = controller;
      },
      pull: () => {
        this.#wanted = true;
        this.#pace.advance(this.#unreadBytes);
        this.#unreadBytes = 0;
        for (const resume of this.#onWanted.splice(0)) resume();
      },
      cancel: (reason) => {
        this.#cancelled = true;
        this.#call?.stop(reason);
      },
    };
    this.stream = new ReadableStream(source, { highWaterMark: 0 });
  }

  /** Makes the stream the result of `call`. Resolves when it is first read, and rejects if the call stops before. */
  serve(call: Call): Promise<void> {
    this.#call = call;
    call.push = (bytes) => this.#push(bytes);
    call.paces.push(this.#pace);
    producers.set(this.stream, call);
    return Promise.race([this.#demand(), call.over]).then(() => call.signal.throwIfAborted());
  }

  close(): void {
    if (!this.#cancelled) this.#controller.close();
  }

  fail(error: unknown): void {
    this.#controller.error(error);
  }

  /** Resolves once the reader has taken all chunks and asks for more. */
  #push(bytes: Bytes): Promise<void> {
    this.#wanted = false;
    this.#unreadBytes += bytes.length;
    this.#pace.wait();
    this.#controller.enqueue(bytes);
    return this.#demand();
  }

  #demand(): Promise<void> {
    return this.#wanted ? Promise.resolve() : new Promise((resume) => this.#onWanted.push(resume));
  }
}
