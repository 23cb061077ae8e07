// How the core is handed its input, its output and its scratch space. It opens and closes nothing itself.
// Offsets may pass 2^32. Every method takes any view, one of a WebAssembly memory too, and keeps none.

/** An input that can be read in any order, and more than once. Reads of a mebibyte or more are the fastest. */
export interface ByteSource {
  readonly size: number;
  /** Fills `into` with the bytes from `at`. One read at a time, and `into` must stay attached until it is over. */
  read(into: Uint8Array, at: number): Promise<void>;
}

/** Bytes of a fixed size, zero at first: a scratch file, a draft in the store, or a result in memory. */
export interface ByteFile {
  readonly size: number;
  /** Fills `into` with the bytes from `at`. */
  read(into: Uint8Array, at: number): void;
  write(bytes: Uint8Array, at: number): void;
}

/** A file on disk, while a worker has it open. */
export interface OpenFile extends Omit<ByteFile, "size"> {
  /** Gives it this size, and claims the quota for that. A write past the end makes it longer. */
  resize(size: number): ByteFile;
  flush(): void;
  close(): Promise<void>;
}

/** Makes files that last until the job ends. */
export interface Scratch {
  /** Claims the file's whole quota now, so make every file before the long work. */
  create(size: number): Promise<ByteFile>;
}
