import type { JobOptions, Source, StoredFile, StoredKind } from "bbwt";
import { runChore } from "../chores/run.ts";
import { client } from "../client.ts";

const KIND_OF_RESULT = {
  bbwt: "bbwt",
  inverseBbwt: "file",
  compress: "compressed",
  decompress: "file",
} satisfies Record<string, StoredKind>;

/** The calls that turn one file into another. The client and its store both have them. */
export type Conversion = keyof typeof KIND_OF_RESULT;

/** Where results are kept. */
export interface Backend {
  readonly onDisk: boolean;
  write(conversion: Conversion, name: string, source: Source, options: JobOptions): Promise<StoredFile>;
  get(name: string): Promise<StoredFile | undefined>;
  open(name: string): Promise<Blob>;
  list(): Promise<StoredFile[]>;
  delete(name: string): Promise<void>;
}

export function diskBackend(): Backend {
  const { store } = client;
  return {
    onDisk: true,
    write: (conversion, name, source, options) => store[conversion](name, source, options),
    get: (name) => store.get(name),
    open: (name) => store.open(name),
    list: () => store.list(),
    delete: (name) => store.delete(name),
  };
}

/** For a browser that gives the page no OPFS. Results last as long as the tab. */
export function memoryBackend(): Backend {
  const files = new Map<string, { entry: StoredFile; blob: Blob }>();
  return {
    onDisk: false,
    async write(conversion, name, source, options) {
      const bytes = await client[conversion](source, options);
      const blob = await runChore("toBlob", [bytes], { signal: options.signal, transfer: [bytes.buffer] });
      const entry = { name, size: blob.size, kind: KIND_OF_RESULT[conversion], lastModified: Date.now() };
      files.set(name, { entry, blob });
      return entry;
    },
    get: async (name) => files.get(name)?.entry,
    async open(name) {
      const file = files.get(name);
      if (!file) throw new Error("That file was deleted.");
      return new File([file.blob], name);
    },
    list: async () => Array.from(files.values(), ({ entry }) => entry),
    delete: async (name) => void files.delete(name),
  };
}
