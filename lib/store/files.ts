// Why the store loses nothing:
// - A file has a random id, is written once, and gets a name only when it is whole and flushed.
// - A Web Lock per id is held exclusively while the file is written, and shared while it is read.
// - A file is removed only under its exclusive lock, when no name points at it. No name ever will.
// So whenever a page dies, all that it can leave is a file with no name and no lock, for `sweep`.
// All this needs locks that meet those of other tabs, which the caller sees to.

import type { Draft } from "../contract/protocol.ts";
import type { StoredFile, StoredKind } from "../contract/types.ts";
import { Catalogue, type Entry } from "./catalogue.ts";
import { damagedFile, notFound } from "./failures.ts";
import type { Folder } from "./folder.ts";
import { holdLock, lockOf, whenUnused } from "./locks.ts";

/** Uses a stored file while it is locked. `file` bears its name. */
type UseFile<T> = (file: File, entry: Entry) => T | Promise<T>;

/** Writes a new file, and returns its size. */
export type FillDraft = (draft: Draft) => Promise<number>;

/** One file that a name has had. */
export interface Version {
  readonly id: string;
  readonly file: File;
}

/** Keeps a file readable `until` then, whatever becomes of its name. With no file, it rejects with `not-found`. */
export type Hold = (until: Promise<void>) => Promise<Version>;

/**
 * Decides whether and when the `change` to a name is made. With a `base`, it is made only if the name
 * still has the file of that id. `hold` is for the new file, and works until this has returned.
 */
export type Naming = (change: (base?: string) => Promise<void>, hold: Hold) => Promise<void>;

/** The named files of one namespace, for the client. */
export class Files {
  readonly #namespace: string;
  readonly #catalogue: Catalogue;
  readonly #folder: Folder;

  constructor(namespace: string, folder: Folder) {
    this.#namespace = namespace;
    this.#catalogue = new Catalogue(namespace);
    this.#folder = folder;
  }

  get(name: string): Promise<StoredFile | undefined> {
    return this.#visit(
      name,
      (file, entry) => (file.size === entry.size ? toStoredFile(name, entry) : undefined),
      () => undefined,
    );
  }

  /** Leaves out entries whose file is gone. */
  async list(): Promise<StoredFile[]> {
    const entries = await this.#catalogue.entries();
    const ids = await this.#folder.ids();
    // A file that seems gone may just have been replaced, so its name is looked up again.
    const files = await Promise.all(
      entries.map(([name, entry]) => (ids.has(entry.id) ? toStoredFile(name, entry) : this.get(name))),
    );
    return files.filter((file) => file !== undefined);
  }

  /** The `Hold` of what `name` has now. */
  hold(name: string, until: Promise<void>): Promise<Version> {
    return this.#hold(name, until, (use) => this.#visit(name, use, () => {}));
  }

  /** Waits until no other client's write that reads `name` is under way, and keeps those out `until` then. */
  lockName(name: string, until: Promise<void>): Promise<void> {
    return holdLock(`bbwt:name:${JSON.stringify([this.#namespace, name])}`, until);
  }

  /** Lets `fill` write a new file and return its size, and then gives that file the name. */
  async write(name: string, kind: StoredKind, naming: Naming, fill: FillDraft): Promise<StoredFile> {
    const id = crypto.randomUUID();
    const { entry, nameless } = await navigator.locks.request(lockOf(id), async () => {
      try {
        // Made here: a worker that is being ended could still make it after we have removed it.
        await this.#folder.file(id, { create: true });
        const size = await fill({ namespace: this.#namespace, id });
        const entry: Entry = { id, size, kind, lastModified: Date.now() };
        return { entry, nameless: await this.#swap(name, entry, naming) };
      } catch (error) {
        await this.#folder.remove(id);
        throw error;
      }
    });
    await this.#discard(nameless);
    return toStoredFile(name, entry);
  }

  async delete(name: string, naming: Naming): Promise<void> {
    await this.#discard(await this.#swap(name, undefined, naming));
  }

  /** Removes the files that have no name. Those in use are looked at again when their user is done. */
  async sweep(locksMeet: () => Promise<boolean>): Promise<void> {
    const ids = await this.#folder.ids();
    for (const [, { id }] of await this.#catalogue.entries()) ids.delete(id);
    if (ids.size === 0 || !(await locksMeet())) return;
    const removeIfNameless = async (id: string): Promise<void> => {
      const entries = await this.#catalogue.entries();
      if (entries.every(([, entry]) => entry.id !== id)) await this.#folder.remove(id);
    };
    await Promise.all(Array.from(ids, (id) => whenUnused(id, () => removeIfNameless(id))));
  }

  /** Returns the entry that is left without the name: the old one, or the new one if `naming` drops the change. */
  async #swap(name: string, entry: Entry | undefined, naming: Naming): Promise<Entry | undefined> {
    let nameless = entry;
    const change = async (base?: string): Promise<void> => {
      nameless = await this.#catalogue.swap(name, entry, base);
    };
    await naming(change, (until) =>
      this.#hold(name, until, async (use) => entry && this.#use(name, entry, use)),
    );
    return nameless;
  }

  /** `find` hands the file to its argument, if there is a file. */
  #hold(
    name: string,
    until: Promise<void>,
    find: (use: UseFile<void>) => Promise<unknown>,
  ): Promise<Version> {
    return new Promise((resolve, reject) => {
      const use: UseFile<void> = (file, { id, size }) => {
        if (file.size !== size) throw damagedFile(name, file.size, size);
        resolve({ id, file });
        return until;
      };
      find(use).then(() => reject(notFound(name)), reject);
    });
  }

  async #discard(entry: Entry | undefined): Promise<void> {
    if (entry) await whenUnused(entry.id, () => this.#folder.remove(entry.id));
  }

  /** Follows a name to its file, and follows it again if that file was replaced on the way. */
  async #visit<T>(name: string, use: UseFile<T>, otherwise: () => T): Promise<T> {
    let goneId: string | undefined;
    for (;;) {
      const entry = await this.#catalogue.get(name);
      if (!entry || entry.id === goneId) return otherwise();
      const visited = await this.#use(name, entry, use);
      if (visited) return visited.value;
      goneId = entry.id;
    }
  }

  /** Runs `use` on an entry's file, under its shared lock, unless the file is gone. */
  #use<T>(name: string, entry: Entry, use: UseFile<T>): Promise<{ value: T } | undefined> {
    return navigator.locks.request(lockOf(entry.id), { mode: "shared" }, async () => {
      const found = await this.#folder.find(entry.id);
      if (!found) return undefined;
      const file = new File([found], name, { lastModified: entry.lastModified });
      return { value: await use(file, entry) };
    });
  }
}

function toStoredFile(name: string, { size, kind, lastModified }: Entry): StoredFile {
  return { name, size, kind, lastModified };
}
