import type { Hold, Naming } from "../store/files.ts";
import type { Call } from "./call.ts";
import { PACE_CHECK_MS, Pace, SOURCE_PATIENCE_MS } from "./pace.ts";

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

  /** Runs a write, whose change to the name is dropped if a later write has made its own first. */
  async write<T>(name: string, call: Call, work: (naming: Naming) => Promise<T>): Promise<T> {
    const writes = this.#names.get(name) ?? { pending: new Set(), changed: Promise.resolve() };
    const write: Write = { call, number: ++this.#count, superseded: false, followers: new Set() };
    this.#names.set(name, writes);
    writes.pending.add(write);
    const leave = (hold?: Hold): void => {
      if (!writes.pending.delete(write)) return;
      if (writes.pending.size === 0) this.#names.delete(name);
      for (const tell of write.followers) tell(hold);
    };
    try {
      return await work((change, hold) => {
        const changed = writes.changed.then(async () => {
          if (!write.superseded) await change();
          for (const other of writes.pending) other.superseded ||= other.number < write.number;
          leave(hold);
        });
        writes.changed = changed.catch(() => {});
        return changed;
      });
    } finally {
      leave();
    }
  }

  /**
   * Binds `reader` to the last write to `name` that was called before it and is still pending. Its file is
   * kept for the reader even if a later write takes the name. `use` gets it before the reader's job starts.
   */
  follow(name: string, reader: Call, use: (file: File) => void): void {
    if (!this.#names.has(name)) return;
    const file = this.#fileBefore(this.#count + 1, name, reader);
    const pace = new Pace(SOURCE_PATIENCE_MS);
    reader.paces.push(pace);
    reader.beforeJob(async () => {
      pace.wait();
      const found = await file;
      pace.end();
      if (found) use(found);
    });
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
