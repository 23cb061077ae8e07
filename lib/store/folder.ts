import { nameOf } from "../contract/failures.ts";
import { isFull, noStorage, rethrow, unlessMissing } from "./failures.ts";
import { ROOT_FOLDER, SCRATCH_FOLDER } from "./layout.ts";

/** A busy Chromium worker keeps its files open for about 2 s after it was told to end. */
const REMOVE_TRIES = 100;
const REMOVE_PAUSE_MS = 50;

/** The OPFS folder of one namespace, or of the scratch files. It is looked up at each use: the site's data may be cleared. */
export class Folder {
  readonly #name: string;

  private constructor(name: string) {
    this.#name = name;
  }

  /** Rejects with `unsupported` where the store cannot work. */
  static async of(namespace: string): Promise<Folder> {
    await root();
    // JSON keeps lone surrogates apart, which UTF-8 would turn into one character.
    const digest = await crypto.subtle.digest("SHA-256", new TextEncoder().encode(JSON.stringify(namespace)));
    const bytes = new Uint8Array(digest, 0, 16);
    return new Folder(Array.from(bytes, (byte) => byte.toString(16).padStart(2, "0")).join(""));
  }

  static async ofScratch(): Promise<Folder> {
    await root();
    return new Folder(SCRATCH_FOLDER);
  }

  async ids(): Promise<Set<string>> {
    const ids = new Set<string>();
    try {
      for await (const id of (await this.#handle(false)).keys()) ids.add(id);
    } catch (error) {
      unlessMissing(error);
    }
    return ids;
  }

  /** The file's content, or `undefined` if it is gone. */
  async find(id: string): Promise<File | undefined> {
    try {
      const handle = await (await this.#handle(false)).getFileHandle(id);
      return await handle.getFile();
    } catch (error) {
      return unlessMissing(error);
    }
  }

  /** With `create`, makes an empty file if there is none. */
  file(id: string, { create }: { create: boolean }): Promise<FileSystemFileHandle> {
    return this.#handle(create)
      .then((folder) => folder.getFileHandle(id, { create }))
      .catch(rethrow);
  }

  /** Never rejects: a file that cannot be removed now is left for the next sweep. */
  async remove(id: string): Promise<void> {
    for (let tries = 0; tries < REMOVE_TRIES; tries++) {
      try {
        return await (await this.#handle(false)).removeEntry(id);
      } catch (error) {
        if (nameOf(error) !== "NoModificationAllowedError") return;
        await new Promise((resolve) => setTimeout(resolve, REMOVE_PAUSE_MS));
      }
    }
  }

  async #handle(create: boolean): Promise<FileSystemDirectoryHandle> {
    const ours = await (await root()).getDirectoryHandle(ROOT_FOLDER, { create });
    return ours.getDirectoryHandle(this.#name, { create });
  }
}

async function root(): Promise<FileSystemDirectoryHandle> {
  try {
    if (navigator.locks && indexedDB) return await navigator.storage.getDirectory();
  } catch (cause) {
    if (isFull(cause)) rethrow(cause);
    throw noStorage({ cause });
  }
  throw noStorage();
}
