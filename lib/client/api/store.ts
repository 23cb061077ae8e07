import { checkName } from "../../contract/arguments.ts";
import type {
  CompressOptions,
  DecompressOptions,
  JobOptions,
  SequenceOptions,
  Sequences,
  Source,
  StoredFile,
} from "../../contract/types.ts";
import type { Files } from "../../store/files.ts";
import type { Session } from "../session.ts";
import { sendSequences } from "../sources/sequences.ts";
import type { Call } from "../workers/call.ts";
import { compressArguments, decompressArguments } from "./compression.ts";

/**
 * Named files in the origin private file system. A name is any non-empty string, and is never used
 * as a path. Writing to a name replaces it only once the new file is whole.
 */
export interface Store {
  /** Stores the source under `name`, in constant memory. Only the quota limits its size. */
  put(name: string, source: Source, options?: JobOptions): Promise<StoredFile>;
  /** Stores the BBWT of the source under `name`. */
  bbwt(name: string, source: Source, options?: JobOptions): Promise<StoredFile>;
  /** Stores the inverse BBWT of the source under `name`. */
  inverseBbwt(name: string, source: Source, options?: JobOptions): Promise<StoredFile>;
  /** Stores the eBWT of a collection under `name`, with its rows, lengths and names. `[stored, more]` appends. */
  ebwt(name: string, sequences: Sequences, options?: SequenceOptions): Promise<StoredFile>;
  /** Stores the compressed source under `name`. Memory follows the block size, and only the quota limits the source. */
  compress(name: string, source: Source, options?: CompressOptions): Promise<StoredFile>;
  /** Stores the decompressed source under `name`. Memory follows the block size, and only the quota limits the result. */
  decompress(name: string, source: Source, options?: DecompressOptions): Promise<StoredFile>;
  /** What is stored under `name`, if anything. */
  get(name: string): Promise<StoredFile | undefined>;
  /** A disk-backed `File`, or `not-found`. It can be read until its name is replaced or deleted. */
  open(name: string): Promise<File>;
  /** All stored files, in the order of their names' UTF-16 code units. */
  list(): Promise<StoredFile[]>;
  /** Deletes the file under `name`, if there is one. Calls that are reading it still finish. */
  delete(name: string): Promise<void>;
}

export function createStore(session: Session): Store {
  // These need no worker, so they answer while a transform runs.
  const files = (): Promise<Files> => session.store().then((store) => store.files());
  const withName = <T>(name: string, work: (call: Call) => Promise<T>): Promise<T> =>
    session.calls.run(undefined, (call) => {
      checkName(name, "name");
      return work(call);
    });

  return {
    put: (name, source, options) =>
      session.write(name, "file", "put", options, (send) => [send.file(source)]),
    bbwt: (name, source, options) =>
      session.write(name, "bbwt", "bbwt", options, (send) => [send.file(source)]),
    inverseBbwt: (name, source, options) =>
      session.write(name, "file", "inverseBbwt", options, (send) => [send.file(source)]),
    ebwt: (name, sequences, options) =>
      session.write(name, "ebwt", "ebwt", options, (send) => [sendSequences(send, sequences, options)]),
    compress: (name, source, options) =>
      session.write(name, "compressed", "compress", options, compressArguments(source, options)),
    decompress: (name, source, options) =>
      session.write(
        name,
        "file",
        "decompress",
        options,
        decompressArguments(source, options, "proportional"),
      ),

    get: (name) => withName(name, async () => (await files()).get(name)),
    open: (name) => withName(name, async (call) => (await (await files()).hold(name, call.over)).file),
    list: () => session.calls.run(undefined, async () => (await files()).list()),
    delete: (name) => withName(name, (call) => session.store().then((store) => store.delete(call, name))),
  };
}
