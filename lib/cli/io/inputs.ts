import { closeSync, fstat, open, type Stats } from "node:fs";
import { access, constants, readFile, stat } from "node:fs/promises";
import { Socket } from "node:net";
import { isatty } from "node:tty";
import { promisify } from "node:util";
import { failOn, fileFailure, UsageError } from "../failures.ts";
import { readDescriptor } from "./descriptors.ts";
import { diskFile, type ReadRange, rangeReader } from "./disk-file.ts";
import { followLinks } from "./paths.ts";

const CHUNK_BYTES = 1 << 22;
/** As much as `identify` looks at. */
const HEAD_BYTES = 1 << 16;

/** A file, a device or a pipe, with no byte of it lost to a look at its start. */
export class Input {
  /** What messages call it. */
  readonly name: string;
  readonly stats: Stats;
  /** A stream can be read only once. */
  source: File | AsyncIterable<Uint8Array>;
  /** Why a read failed. The library's account of it is for a page. */
  failure: Error | undefined;

  constructor(name: string, stats: Stats, content: ReadRange | AsyncIterable<Uint8Array>, fileName = "") {
    this.name = name;
    this.stats = stats;
    this.source =
      typeof content === "function"
        ? diskFile(fileName, stats.size, (start, size) =>
            content(start, size).catch((cause) => this.#fail(cause)),
          )
        : this.#watched(content);
  }

  chunks(): AsyncIterable<Uint8Array> {
    return "size" in this.source ? chunksOf(this.source) : this.source;
  }

  async head(): Promise<Uint8Array> {
    if ("size" in this.source) return new Uint8Array(await this.source.slice(0, HEAD_BYTES).arrayBuffer());
    const rest = this.source[Symbol.asyncIterator]();
    const chunks: Uint8Array[] = [];
    for (let size = 0; size < HEAD_BYTES; ) {
      const { done, value } = await rest.next();
      if (done) break;
      chunks.push(value);
      size += value.length;
    }
    const head = Buffer.concat(chunks);
    this.source = (async function* () {
      yield head;
      yield* { [Symbol.asyncIterator]: () => rest };
    })();
    return head;
  }

  async *#watched(chunks: AsyncIterable<Uint8Array>): AsyncGenerator<Uint8Array> {
    try {
      yield* chunks;
    } catch (cause) {
      this.#fail(cause);
    }
  }

  #fail(cause: unknown): never {
    this.failure = fileFailure(this.name, cause);
    throw this.failure;
  }
}

/** A Blob's own stream may give gigabytes at once, which one write cannot take. */
export async function* chunksOf(blob: Blob): AsyncGenerator<Uint8Array> {
  for (let at = 0; at < blob.size; at += CHUNK_BYTES) {
    yield new Uint8Array(await blob.slice(at, at + CHUNK_BYTES).arrayBuffer());
  }
}

/** The operands, checked. With none, the input is standard input. */
export function pathsToRead(paths: string[]): string[] {
  if (paths.length === 0 && isatty(0)) throw new UsageError("No file was given. See bbwt --help.");
  if (paths.indexOf("-") !== paths.lastIndexOf("-"))
    throw new UsageError("Standard input can be read only once.");
  return paths.length > 0 ? paths : ["-"];
}

export async function openInputs(paths: string[]): Promise<Input[]> {
  const inputs: Input[] = [];
  for (const path of pathsToRead(paths)) inputs.push(await openInput(path));
  return inputs;
}

export function openInput(path: string): Promise<Input> {
  const name = path === "-" ? "standard input" : path;
  return inspect(path, name).catch(failOn(name));
}

async function inspect(path: string, name: string): Promise<Input> {
  const file = path === "-" ? 0 : await followLinks(path);
  const stats = typeof file === "number" ? await promisify(fstat)(file) : await stat(path);
  if (stats.isDirectory()) throw new Error("is a directory");
  if (typeof file === "string") await access(file, constants.R_OK);

  if (stats.isFile() && stats.size > 0 && (typeof file === "string" || (await isAtStart(file)))) {
    const read = rangeReader(file, stats);
    // A file in /sys is shorter than its size says, as one in /proc is longer.
    const hasItsSize = await read(stats.size - 1, 1).catch(() => false);
    if (hasItsSize) return new Input(name, stats, read, typeof file === "string" ? path : "");
  }
  return new Input(name, stats, typeof file === "number" ? readDescriptor(file) : readLazily(path, stats));
}

/** Node cannot ask a descriptor for its place. Linux tells. */
async function isAtStart(descriptor: number): Promise<boolean> {
  const info = await readFile(`/proc/self/fdinfo/${descriptor}`, "utf8").catch(() => "");
  return /^pos:\s+0$/m.test(info);
}

/** Opens the file only when it is first read: a pipe's writer may be busy with the one before it. */
async function* readLazily(path: string, stats: Stats): AsyncGenerator<Uint8Array> {
  const descriptor = await promisify(open)(path, "r");
  // A plain read that waits for a pipe would keep the process from ending.
  if (stats.isFIFO()) return yield* new Socket({ fd: descriptor, readable: true, writable: false });
  try {
    yield* readDescriptor(descriptor);
  } finally {
    closeSync(descriptor);
  }
}
