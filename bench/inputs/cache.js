import {
  closeSync,
  existsSync,
  mkdirSync,
  openSync,
  readFileSync,
  renameSync,
  statSync,
  writeFileSync,
} from "node:fs";
import { dirname, join } from "node:path";
import { fileURLToPath } from "node:url";
import { note } from "../report.js";

const CACHE = fileURLToPath(new URL("../../.cache/bench", import.meta.url));

/** A path in the ignored cache folder. Its parent exists. */
export function cachePath(...parts) {
  const path = join(CACHE, ...parts);
  mkdirSync(dirname(path), { recursive: true });
  return path;
}

export const scaled = (size, scale) => Math.max(1, Math.round(size * scale));

/**
 * An input file, `{ name, path, size }`, which is made when it is first needed. `make()` gives
 * its bytes, or an iterable of chunks. `key` tells apart the files that share a name.
 */
export function cachedInput(name, key, make) {
  const path = cachePath("inputs", `${name}-${key}`);
  if (!existsSync(path)) {
    note(`making ${name}-${key}`);
    const content = make();
    const partial = `${path}.${process.pid}.partial`;
    const file = openSync(partial, "w");
    for (const chunk of content instanceof Uint8Array ? [content] : content) writeFileSync(file, chunk);
    closeSync(file);
    renameSync(partial, path);
  }
  return { name, path, size: statSync(path).size };
}

/** The first `size` bytes of what `make(size)` gives, which may be endless. */
export function sizedInput(name, size, make) {
  return cachedInput(name, size, function* () {
    const content = make(size);
    let missing = size;
    for (const chunk of content instanceof Uint8Array ? [content] : content) {
      yield chunk.subarray(0, missing);
      missing -= chunk.length;
      if (missing <= 0) return;
    }
    throw new Error(`The source of ${name} is ${missing} bytes short of ${size}.`);
  });
}

export const bytesOf = (input) => readFileSync(input.path);
