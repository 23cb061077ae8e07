import { BbwtError } from "../../contract/errors.ts";
import type { Bytes } from "../../contract/types.ts";
import type { Call } from "../workers/call.ts";

/** What only a stream holds on to, so that it goes when the stream does. */
interface Tap extends UnderlyingDefaultSource<Bytes> {
  controller?: ReadableStreamDefaultController<Bytes>;
}

/** Stops the call of a stream that nobody can read any more. */
let dropped: FinalizationRegistry<StreamOutlet> | undefined;

/** Hands a job's result to the caller as a stream, only as fast as that is read. */
export class StreamOutlet {
  #tap!: WeakRef<Tap>;
  /** Set while a read waits for the next chunk. Only we can reach that reader, so we keep its stream alive. */
  #wanting: Tap | undefined;
  /** The chunks that came while no read was waiting, each with what resumes its job. */
  readonly #unread: { bytes?: Bytes; resume(): void }[] = [];
  #call: Call | undefined;
  #isDone = false;

  /** Makes the stream. The outlet does not keep it alive. */
  open(): ReadableStream<Bytes> {
    const tap = StreamOutlet.#tapOf(this);
    this.#tap = new WeakRef(tap);
    dropped ??= new FinalizationRegistry((outlet) =>
      outlet.#call?.stop(new BbwtError("closed", "The result's stream was dropped before its end.")),
    );
    dropped.register(tap, this);
    return new ReadableStream(tap, { highWaterMark: 0 });
  }

  /** Makes the stream the result of `call`. Resolves when it is first read, and rejects if the call stops before. */
  async serve(call: Call): Promise<void> {
    this.#call = call;
    call.push = (bytes) => this.#offer(bytes);
    call.over.then(() => this.#resumeAll());
    await this.#offer();
    call.throwIfStopped();
  }

  close(): void {
    if (!this.#isDone) this.#tap.deref()?.controller?.close();
  }

  fail(error: unknown): void {
    this.#tap.deref()?.controller?.error(error);
  }

  static #tapOf(outlet: StreamOutlet): Tap {
    return {
      start(controller) {
        this.controller = controller;
      },
      pull() {
        outlet.#wanting = this;
        outlet.#deliver();
      },
      cancel(reason) {
        outlet.#isDone = true;
        outlet.#call?.stop(reason);
      },
    };
  }

  /** Resolves once a read has taken `bytes`, or with none, once there is a read. */
  #offer(bytes?: Bytes): Promise<void> {
    return new Promise((resume) => {
      if (this.#call?.stopped) return resume();
      this.#unread.push({ bytes, resume });
      this.#deliver();
    });
  }

  #deliver(): void {
    for (let tap = this.#wanting; tap && this.#unread.length > 0; tap = this.#wanting) {
      const [{ bytes, resume }] = this.#unread.splice(0, 1);
      if (bytes) this.#wanting = undefined;
      if (bytes) tap.controller?.enqueue(bytes);
      resume();
    }
  }

  #resumeAll(): void {
    for (const { resume } of this.#unread.splice(0)) resume();
  }
}
