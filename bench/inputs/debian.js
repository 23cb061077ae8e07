import { execFileSync } from "node:child_process";
import { existsSync, mkdtempSync, readdirSync, renameSync, rmSync } from "node:fs";
import { join } from "node:path";
import { note } from "../report.js";
import { cachePath } from "./cache.js";

/** The folder into which a Debian package is unpacked. It needs no root. */
function unpacked(name) {
  const folder = cachePath("debian", name);
  if (existsSync(folder)) return folder;
  note(`downloading Debian's ${name}`);
  const cwd = mkdtempSync(`${folder}-`);
  try {
    execFileSync("apt-get", ["download", name], { cwd, stdio: "pipe" });
    execFileSync("dpkg-deb", ["-x", readdirSync(cwd)[0], "files"], { cwd });
    renameSync(join(cwd, "files"), folder);
  } catch (cause) {
    throw new Error(`Could not get Debian's ${name}. This needs apt-get, after \`apt-get update\`.`, {
      cause,
    });
  } finally {
    rmSync(cwd, { recursive: true });
  }
  return folder;
}

/** The paths in a package that match `pattern`, in the C locale's order. */
export function debianFiles(name, pattern) {
  const folder = unpacked(name);
  const paths = readdirSync(folder, { recursive: true }).filter((path) => pattern.test(path));
  if (paths.length === 0) throw new Error(`Debian's ${name} has no file that matches ${pattern}.`);
  return paths.sort().map((path) => join(folder, path));
}

export const debianFile = (name, pattern) => debianFiles(name, pattern)[0];
