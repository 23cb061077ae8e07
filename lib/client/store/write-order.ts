// Makes one client's writes to a name, and its reads of that name, act as if they ran in the order of the calls.
// - Each change to the catalogue, and each look at it, takes its place in one line for that name.
// - A reader holds what the name has at its call, and swaps that for the file of each earlier write that succeeds.
// - A write that reads its own name also excludes other clients' such writes, by a Web Lock, and then looks again.

import type { Files, Hold, Naming, Version } from "../../store/files.ts";
import type { Call } from "../workers/call.ts";

/** A call that will set or delete a name. */
interface Write {
  /** A later call has a higher one. */
  readonly number: number;
  /** Whether a later write has taken effect, so that this one never will. */
  superseded: boolean;
  /** The id of the file that it was made from, if it read its own name. */
  base?: string;
  /** Resolves when it has taken effect or failed. */
  readonly over: Promise<void>;
}

/** A call that takes a name as its source. */
interface Reader {
  /** The earlier writes that may yet change what it reads. */
  readonly awaited: Set<Write>;
  use(hold: Hold): void;
  wake(): void;
}

interface Name {
  readonly writes: Map<Call, Write>;
  readonly readers: Set<Reader>;
  /** Settles after the last step in the line. */
  line: Promise<unknown>;
  steps: number;
}

export class WriteOrder {
  readonly #files: () => Promise<Files>;
  readonly #names = new Map<string, Name>();
  #count = 0;

  constructor(files: () => Promise<Files>) {
    this.#files = files;
  }

  /** Gives a write its place. Its `Naming` drops the change if a later write has made its own first. */
  enter(name: string, call: Call): Naming {
    call.throwIfStopped();
    const { writes, readers } = this.#stateOf(name);
    let end!: () => void;
    const over = new Promise<void>((resolve) => (end = resolve));
    const write: Write = { number: ++this.#count, superseded: false, over };
    writes.set(call, write);

    const leave = (hold?: Hold): void => {
      if (!writes.delete(call)) return;
      for (const reader of readers) {
        if (!reader.awaited.delete(write)) continue;
        if (hold) reader.use(hold);
        for (const other of reader.awaited)
          if (hold && other.number < write.number) reader.awaited.delete(other);
        if (reader.awaited.size === 0) reader.wake();
      }
      end();
      this.#forgetIfIdle(name);
    };
    call.onStop.add(() => leave());
    return (change, hold) =>
      this.#inLine(name, async () => {
        if (!write.superseded) await change(write.base);
        for (const other of writes.values()) other.superseded ||= other.number < write.number;
        leave(hold);
      }).finally(leave);
  }

  /** Gives a read its place. The function that it returns waits for the file, which lasts as long as the call. */
  read(name: string, call: Call): () => Promise<File> {
    const { writes, readers } = this.#stateOf(name);
    let version: Promise<Version>;
    let letGo = (): void => {};
    const use = (hold: Hold): Promise<unknown> => {
      letGo();
      version = hold(Promise.race([call.over, new Promise<void>((resolve) => (letGo = resolve))]));
      return version.catch(() => {});
    };
    const current: Hold = async (until) => (await this.#files()).hold(name, until);
    use((until) => this.#inLine(name, () => current(until)));

    const awaited = new Set([...writes.values()].filter((write) => !write.superseded));
    const ready = new Promise<void>((wake) => {
      const reader = { awaited, use, wake };
      readers.add(reader);
      call.over.then(() => readers.delete(reader)).then(() => wake());
      if (awaited.size === 0) wake();
    });

    return async () => {
      await ready;
      const own = writes.get(call);
      if (own) {
        await (await this.#files()).lockName(name, own.over);
        await this.#inLine(name, async () => own.superseded || use(current));
        own.base = (await version).id;
      }
      call.throwIfStopped();
      return (await version).file;
    };
  }

  #inLine<T>(name: string, step: () => Promise<T>): Promise<T> {
    const state = this.#stateOf(name);
    const done = state.line.then(step);
    state.steps++;
    state.line = done
      .catch(() => {})
      .then(() => {
        state.steps--;
        this.#forgetIfIdle(name);
      });
    return done;
  }

  #stateOf(name: string): Name {
    const state = this.#names.get(name) ?? {
      writes: new Map(),
      readers: new Set(),
      line: Promise.resolve(),
      steps: 0,
    };
    this.#names.set(name, state);
    return state;
  }

  #forgetIfIdle(name: string): void {
    const state = this.#names.get(name);
    if (state?.writes.size === 0 && state.steps === 0) this.#names.delete(name);
  }
}
