import { existsSync, readFileSync } from "node:fs";
import { gunzipSync } from "node:zlib";
import { bytesOf, scaled, sizedInput } from "./cache.js";
import { debianFile, debianFiles } from "./debian.js";
import { randomBytes, xorshift } from "./random.js";
import { fibonacci } from "./shapes.js";

const INSTALLED_CHROMIUM = "/usr/lib/chromium/chromium";

export const gunzipFile = (path) => gunzipSync(readFileSync(path));

/** The letters of each record of the bacterial reference genomes in ragout-examples. */
export function genomes() {
  return debianFiles("ragout-examples", /\/references\/.*\.fasta\.gz$/).flatMap((path) => {
    const records = gunzipFile(path)
      .toString("latin1")
      .split(/^>.*\n/m)
      .slice(1);
    return records.map((lines) => Buffer.from(lines.replaceAll("\n", ""), "latin1"));
  });
}

function chromiumExecutable() {
  const path = existsSync(INSTALLED_CHROMIUM)
    ? INSTALLED_CHROMIUM
    : debianFile("chromium", /lib\/chromium\/chromium$/);
  return readFileSync(path);
}

/** One page, again and again, with a hundred more edits each time. */
function* versions() {
  const page = bytesOf(standardInput("english")).subarray(0, 1e6);
  const next = xorshift();
  for (;;) {
    yield page;
    for (let edit = 0; edit < 100; edit++) page[next() % 1e6] = 97 + (next() % 26);
  }
}

// The hashes come from kanzi's BWTS, and that of versions from the definition.
const STANDARD = {
  english: {
    size: 39_952_321,
    make: () => gunzipFile(debianFile("dict-gcide", /gcide\.dict\.dz$/)),
    bbwtSha256: "dc9474b3ba3daa8bfa247ceffd08006df6917f4e931424edb43963b49d26c286",
  },
  dna: {
    size: 48_205_369,
    make: genomes,
    bbwtSha256: "e4d895956d5ddb100f2e7e9bb8c9cc57397929da7dd573113cf76d05db19fe65",
  },
  binary: { size: 67_108_864, make: chromiumExecutable },
  random: {
    size: 33_554_432,
    make: randomBytes,
    bbwtSha256: "256227f89c508c0076185db8d28a6a1d1a92b5919130f3442a606ab906381a89",
  },
  fib: {
    size: 39_088_169,
    make: fibonacci,
    bbwtSha256: "32fbe942e8f3d766879310b29f1f80f219b4301d996f72944dfc60bcc90cd3b2",
  },
  versions: {
    size: 40_000_000,
    make: versions,
    bbwtSha256: "cef17cb2e6e577f3b70a5e7dee0f14886bfa94a32b9d49ad3ae42bd349f92ae6",
  },
};

export const standardNames = Object.keys(STANDARD);

/** One of the six standard inputs, or its start. At full size it has the hash of its BBWT, if that is known. */
export function standardInput(name, scale = 1) {
  const { size, make, bbwtSha256 } = STANDARD[name];
  return { ...sizedInput(name, scaled(size, scale), make), bbwtSha256: scale === 1 ? bbwtSha256 : undefined };
}

/** The versions of `standardInput`, at any size. */
export const versionsInput = (size) => sizedInput("versions", size, versions);
