import { createReadStream, fstatSync, openAsBlob, type Stats } from "node:fs";
import { access, constants, stat } from "node:fs/promises";
import { failOn, UsageError } from "./failures.ts";

const STREAM_CHUNK_BYTES = 1 << 20;

/** A file, or standard input. */
export interface Input {
  /** What messages call it. */
  readonly name: string;
  readonly stats: Stats;
  readonly source: File | AsyncIterable<Uint8Array>;
}

/** The operands, checked. With none, the input is standard input. */
export function pathsToRead(paths: string[]): string[] {
  if (paths.length === 0 && process.stdin.isTTY) throw new UsageError("No file was given. See bbwt --help.");
  if (paths.indexOf("-") !== paths.lastIndexOf("-"))
    throw new UsageError("Standard input can be read only once.");
  return paths.length > 0 ? paths : ["-"];
}

export function openInputs(paths: string[]): Promise<Input[]> {
  return Promise.all(pathsToRead(paths).map(openInput));
}

export async function openInput(path: string): Promise<Input> {
  const name = path === "-" ? "standard input" : path;
  const stats = path === "-" ? fstatSync(0) : await stat(path).catch(failOn(path));
  if (stats.isDirectory()) throw new Error(`${name}: is a directory.`);
  if (path === "-") return { name, stats, source: process.stdin };
  await access(path, constants.R_OK).catch(failOn(path));

  // A Blob can be read in any order. But a file in /proc has no size, and Node may miscount one of 4 GiB.
  const file = stats.isFile() && stats.size > 0 ? new File([await openAsBlob(path)], path) : undefined;
  return { name, stats, source: file?.size === stats.size ? file : readLazily(path) };
}

/** Opens the file only when it is first read. */
async function* readLazily(path: string): AsyncGenerator<Uint8Array> {
  yield* createReadStream(path, { highWaterMark: STREAM_CHUNK_BYTES });
}

export function streamOf({ source }: Input): AsyncIterable<Uint8Array> {
  return source instanceof Blob ? source.stream() : source;
}

/** For `catch`: puts the input's name before the message of an error that does not have it. */
export function blame({ name }: Input): (error: Error) => never {
  return (error) => {
    if (error.name === "BbwtError" && !error.message.includes(JSON.stringify(name))) {
      error.message = `${name}: ${error.message}`;
    }
    throw error;
  };
}
