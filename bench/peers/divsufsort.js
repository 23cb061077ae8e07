import { execFileSync, spawnSync } from "node:child_process";
import { dirname } from "node:path";
import { fileURLToPath } from "node:url";
import { cachePath } from "../inputs/cache.js";
import { debianFile } from "../inputs/debian.js";

function isInstalled() {
  return spawnSync("cc", ["-E", "-"], { input: "#include <divsufsort.h>\n" }).status === 0;
}

function downloadedFlags() {
  const header = debianFile("libdivsufsort-dev", /\/divsufsort\.h$/);
  const library = debianFile("libdivsufsort3", /\/libdivsufsort\.so\.3$/);
  return [`-I${dirname(header)}`, library, `-Wl,-rpath,${dirname(library)}`];
}

function compile() {
  const source = fileURLToPath(new URL("divsufsort.c", import.meta.url));
  const output = cachePath("peers", "divsufsort");
  const flags = isInstalled() ? ["-ldivsufsort"] : downloadedFlags();
  execFileSync("cc", ["-O2", source, "-o", output, ...flags]);
  return output;
}

let program;

/** The seconds that Debian's libdivsufsort takes on a file: `{ forward, inverse }`. */
export function divsufsort(path, { withInverse = false } = {}) {
  program ??= compile();
  const output = execFileSync(program, withInverse ? [path, "inverse"] : [path], { encoding: "utf8" });
  const [forward, inverse] = output.trim().split("\n").map(Number);
  return { forward, inverse };
}
