import { entries, get, promisifyRequest, type UseStore } from "idb-keyval";
import { BbwtError } from "../contract/errors.ts";
import { nameOf } from "../contract/failures.ts";
import type { StoredFile } from "../contract/types.ts";
import { rethrow } from "./failures.ts";

/**
 * The version of the store's format is the version of its database. So the browser itself refuses to
 * open a newer one, and no upgrade can come between our check and our write.
 */
const FORMAT_VERSION = 1;
const OBJECT_STORE = "catalogue";

/** What the catalogue holds under a name. `id` is the name of the file in OPFS. */
export interface Entry extends Omit<StoredFile, "name"> {
  readonly id: string;
}

/** The names of one namespace. An entry is added only for a whole file. */
export class Catalogue {
  readonly #database: string;

  constructor(namespace: string) {
    // Firefox cannot open a database whose name has a lone surrogate, which JSON escapes.
    this.#database = `bbwt:${JSON.stringify(namespace).slice(1, -1)}`;
  }

  get(name: string): Promise<Entry | undefined> {
    return get<Entry>(name, this.#useStore);
  }

  /** All entries, in the order of their names. */
  entries(): Promise<[string, Entry][]> {
    return entries<string, Entry>(this.#useStore);
  }

  /**
   * Sets or removes an entry and returns the one that it displaced, in one transaction. If the name no
   * longer has the file `base`, then the write that replaced it counts as the later one, and `entry` is displaced.
   */
  swap(name: string, entry: Entry | undefined, base?: string): Promise<Entry | undefined> {
    return this.#useStore("readwrite", async (store) => {
      let displaced = entry;
      const previous = store.get(name);
      previous.onsuccess = () => {
        if (base !== undefined && previous.result?.id !== base) return;
        displaced = previous.result;
        if (entry) store.put(entry, name);
        else store.delete(name);
      };
      await committed(store.transaction);
      return displaced;
    });
  }

  /**
   * In place of idb-keyval's `createStore`, which has no version, keeps its connection open, and
   * lets a commit return before it is on disk: we remove the displaced file right after one.
   */
  readonly #useStore: UseStore = async (mode, use) => {
    let database: IDBDatabase | undefined;
    try {
      const request = indexedDB.open(this.#database, FORMAT_VERSION);
      request.onupgradeneeded = () => request.result.createObjectStore(OBJECT_STORE);
      database = await promisifyRequest(request);
      const transaction = database.transaction(OBJECT_STORE, mode, { durability: "strict" });
      return await use(transaction.objectStore(OBJECT_STORE));
    } catch (cause) {
      if (nameOf(cause) !== "VersionError") rethrow(cause);
      const message = "The store was written by a newer release of bbwt. Update the app, or reload the page.";
      throw new BbwtError("unsupported", message, { cause });
    } finally {
      database?.close();
    }
  };
}

/** A transaction's `error` is set only by the time of `abort`, not at the `error` event before it. */
function committed(transaction: IDBTransaction): Promise<void> {
  return new Promise((resolve, reject) => {
    transaction.oncomplete = () => resolve();
    transaction.onabort = () => reject(transaction.error);
  });
}
