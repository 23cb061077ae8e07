// What a worker thread and its parent say to each other, beside Comlink's own messages.
//
// A Blob cannot go to a thread: Node's from a file is tied to the thread that opened it, and jsdom's is
// no Blob to Node. So it stays with the client, a `BlobRange` goes in its place, and the thread asks for bytes.

import { classOf } from "../../contract/arguments.ts";

/** The `workerData` of our threads. In any other thread the worker's script does nothing. */
export const THREAD_MARK = "bbwt worker";

/** A part of a Blob that the client has lent. */
export interface BlobRange {
  readonly lentBlob: number;
  readonly start: number;
  readonly size: number;
  readonly name?: string | undefined;
}

export interface ReadRequest {
  readonly read: number;
  readonly range: BlobRange;
}

export type ReadAnswer = { readonly read: number } & ({ buffer: ArrayBuffer } | { failure: string });

/** A copy of a message, in which `replace` has had each object that is not an array. */
export function mapObjects(value: unknown, replace: (item: object) => unknown): unknown {
  if (typeof value !== "object" || value === null) return value;
  if (Array.isArray(value)) return value.map((item) => mapObjects(item, replace));
  const replaced = replace(value);
  if (replaced !== value || classOf(value) !== "Object") return replaced;
  return Object.fromEntries(Object.entries(value).map(([key, item]) => [key, mapObjects(item, replace)]));
}

/** `addEventListener` for a port of Node's. Under jsdom, the global `EventTarget` refuses Node's events. */
export class Listeners {
  readonly #byType = new Map<string, Set<(event: object) => void>>();

  addEventListener(type: string, listener: (event: object) => void): void {
    this.#byType.set(type, (this.#byType.get(type) ?? new Set()).add(listener));
  }

  removeEventListener(type: string, listener: (event: object) => void): void {
    this.#byType.get(type)?.delete(listener);
  }

  protected dispatch(type: string, event: object): void {
    for (const listener of [...(this.#byType.get(type) ?? [])]) listener(event);
  }
}
