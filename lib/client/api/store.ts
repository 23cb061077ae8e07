import { checkName } from "../../contract/arguments.ts";
import type { WritingJobName } from "../../contract/jobs.ts";
import type {
  CompressOptions,
  DecompressOptions,
  JobOptions,
  SequenceOptions,
  Sequences,
  Source,
  StoredFile,
  StoredKind,
} from "../../contract/types.ts";
import type { Files } from "../../store/files.ts";
import { argumentsOf, type Session, type WritingOptions } from "../session.ts";
import type { Call } from "../workers/call.ts";
import { withPlace } from "../workers/dispatch.ts";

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
  const withName = <T>(name: string, work: (call: Call) => Promise<T>): Promise<T> =>
    session.call(undefined, (call) => {
      checkName(name, "name");
      return work(call);
    });
  const write =
    (job: WritingJobName, kind: StoredKind) => (name: string, source: unknown, options?: WritingOptions) =>
      session.call(options, (call, send) => {
        checkName(name, "name");
        const args = argumentsOf(job, "store", send, source, options);
        return withPlace(session.pool, call, job, session.prepareWrite(call, name, kind, job, args));
      });
  // These need no worker, so they answer while a transform runs.
  const files = (): Promise<Files> => session.store().then((store) => store.files());

  return {
    put: write("put", "file"),
    bbwt: write("bbwt", "bbwt"),
    inverseBbwt: write("inverseBbwt", "file"),
    ebwt: write("ebwt", "ebwt"),
    compress: write("compress", "compressed"),
    decompress: write("decompress", "file"),
    get: (name) => withName(name, async () => (await files()).get(name)),
    open: (name) => withName(name, async (call) => (await (await files()).hold(name, call.over)).file),
    list: () => session.call(undefined, async () => (await files()).list()),
    delete: (name) => withName(name, (call) => session.store().then((store) => store.delete(call, name))),
  };
}
