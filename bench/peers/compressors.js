import { spawnSync } from "node:child_process";
import { closeSync, openSync, statSync } from "node:fs";
import { dirname } from "node:path";
import { cachePath } from "../inputs/cache.js";
import { debianFile } from "../inputs/debian.js";

/** The program on PATH, or else Debian's build of it with its library. */
function locate(name, libraryPackage, library) {
  if (!spawnSync(name, ["--help"]).error) return { program: name };
  return {
    program: debianFile(name, new RegExp(`bin/${name}$`)),
    env: { LD_LIBRARY_PATH: dirname(debianFile(libraryPackage, library)) },
  };
}

/** The seconds that a filter takes from the file `from` to the file `to`. */
function timeFilter({ program, env }, flags, from, to) {
  const files = [openSync(from, "r"), openSync(to, "w")];
  const start = performance.now();
  const { status, error } = spawnSync(program, flags, { env, stdio: [...files, "inherit"] });
  const seconds = (performance.now() - start) / 1000;
  for (const file of files) closeSync(file);
  if (status !== 0) throw new Error(`${program} ${flags.join(" ")} failed on ${from}`, { cause: error });
  return seconds;
}

function thereAndBack(tool, compressFlags, decompressFlags, path) {
  const packed = cachePath("peers", "packed");
  const compress = timeFilter(tool, compressFlags, path, packed);
  const decompress = timeFilter(tool, decompressFlags, packed, "/dev/null");
  return { size: statSync(packed).size, compress, decompress };
}

/** Debian's bzip3 on a file: `{ size, compress, decompress }`, in bytes and seconds. */
export function bzip3(path, { blockSize, workers }) {
  const tool = locate("bzip3", "libbzip3-0", /\/libbzip3\.so\.\d+$/);
  const flags = ["-c", "-j", `${workers}`];
  return thereAndBack(tool, ["-e", "-b", `${blockSize / 2 ** 20}`, ...flags], ["-d", ...flags], path);
}

/** The same for Debian's bzip2, which has one thread and blocks of 900 kB. */
export function bzip2(path) {
  return thereAndBack(locate("bzip2", "libbz2-1.0", /\/libbz2\.so\.1\.0$/), ["-9"], ["-d"], path);
}
