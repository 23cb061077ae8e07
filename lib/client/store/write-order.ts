import type { Hold, Naming } from "../../store/files.ts";
import type { Call } from "../workers/call.ts";
import { PACE_CHECK_MS } from "../workers/pace.ts";

/** A call that will set or delete a name. */
interface Write {
  readonly call: Call;
  /** A later call has a higher one. */
  readonly number: number;
  /** Whether a later write has taken effect, so that this one never will. */
  superseded: boolean;
  /** The calls that read what it writes. Each is told once, with no `hold` if there is no file. */
  readonly followers: Set<(hold?: Hold) => void>;
}

interface Writes {
  /** In the order of their calls. */
  readonly pending: Set<Write>;
  /** Changes to the catalogue are made one at a time. This settles after the last. */
  changed: Promise<unknown>;
}

/** Makes one client's writes to a name, and its reads of that name, act as if they ran in the order of the calls. */
export class WriteOrder {
  readonly #names = new Map<string, Writes>();
  #count = 0;

  /**
   * Gives a write its place. It is pending until its call is stopped or its `Naming` has run, which drops
   * the change if a later write has made its own first.
   */
  enter(name: string, call: Call): Naming {
    call.signal.throwIfAborted();
    const writes = this.#names.get(name) ?? { pending: new Set(), changed: Promise.resolve() };
    const write: Write = { call, number: ++this.#count, superseded: false, followers: new Set() };
    this.#names.set(name, writes);
    writes.pending.add(write);
    const leave = (hold?: Hold): void => {
      if (!writes.pending.delete(write)) return;
      if (writes.pending.size === 0) this.#names.delete(name);
      for (const tell of write.followers) tell(hold);
    };
    call.signal.addEventListener("abort", () => leave());
    return (change, hold) => {
      const changed = writes.changed.then(async () => {
        if (!write.superseded) await change();
        for (const other of writes.pending) other.superseded ||= other.number < write.number;
        leave(hold);
      });
      writes.changed = changed.catch(() => leave());
      return changed;
    };
  }

  /**
   * The file of the last write to `name` that is pending now, if there is one. It is kept for `reader`
   * even if a later write takes the name.
   */
  fileFor(name: string, reader: Call): Promise<File | undefined> {
    return this.#fileBefore(this.#count + 1, name, reader);
  }

  /** A write that fails, or whose stream is dormant, leaves the reader to the write before it. */
  async #fileBefore(number: number, name: string, reader: Call): Promise<File | undefined> {
    const pending = [...(this.#names.get(name)?.pending ?? [])];
    const write = pending.filter((write) => write.number < number && !write.superseded).at(-1);
    if (!write || reader.signal.aborted) return undefined;
    return (await fileOf(write, reader)) ?? this.#fileBefore(write.number, name, reader);
  }
}

function fileOf({ call, followers }: Write, reader: Call): Promise<File | undefined> {
  return new Promise((resolve) => {
    const tell = (hold?: Hold): void => {
      if (!followers.delete(tell)) return;
      clearInterval(timer);
      resolve(hold?.(reader.over));
    };
    // The stream may be waiting for the reader.
    const check = (): void => {
      if (call.streams.some(({ pace }) => pace.dormant)) tell();
    };
    const timer = call.streams.length > 0 ? setInterval(check, PACE_CHECK_MS) : undefined;
    followers.add(tell);
    reader.over.then(() => tell());
  });
}
