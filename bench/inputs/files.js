import { execFileSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { gzipSync } from "node:zlib";
import { bytesOf, scaled, sizedInput } from "./cache.js";
import { debianFile, debianFiles } from "./debian.js";
import { xorshift } from "./random.js";
import { simulatedReads } from "./sequences.js";
import { gunzipFile, standardInput } from "./standard.js";

const SIZE = 40_000_000;
const english = () => bytesOf(standardInput("english"));

function sourceArchive() {
  const archive = debianFile("binutils-source", /binutils-[\d.]+\.tar\.xz$/);
  return execFileSync("xz", ["--decompress", "--stdout", archive], { maxBuffer: 2 ** 30 });
}

function* json() {
  for (const path of debianFiles("python3-botocore", /\.json(\.gz)?$/)) {
    yield path.endsWith(".gz") ? gunzipFile(path) : readFileSync(path);
  }
}

/** A simulated web server's access log. A few clients and pages make up most of it. */
function* accessLog() {
  const next = xorshift();
  const skewed = (count) => Math.floor(count ** (next() / 2 ** 32)) - 1;
  const words = [
    ...new Set(
      english()
        .toString("latin1", 0, 2e6)
        .match(/[a-z]{4,}/g),
    ),
  ];
  const systems = ["Windows NT 10.0; Win64; x64", "Macintosh; Intel Mac OS X 10_15_7", "X11; Linux x86_64"];
  const statuses = [200, 200, 200, 304, 404, 302, 500];
  for (let time = Date.UTC(2024, 0, 1); ; time += next() % 400) {
    const client = Math.imul(skewed(50_000), 0x9e3779b1) >>> 8;
    const address = `10.${client >>> 16}.${(client >>> 8) & 255}.${client & 255}`;
    const request = `GET /${words[skewed(30)]}/${words[skewed(words.length)]}?id=${skewed(1e6)} HTTP/1.1`;
    const answer = `${statuses[skewed(statuses.length + 1)]} ${next() % 90_000}`;
    const agent = `Mozilla/5.0 (${systems[client % 3]}) Firefox/${110 + (client % 20)}.0`;
    yield Buffer.from(
      `${address} - - [${new Date(time).toISOString()}] "${request}" ${answer} "-" "${agent}"\n`,
    );
  }
}

/** Like a nearly empty disk image: one block in twenty holds a part of an executable. */
function mostlyZeros(size) {
  const blockSize = 4096;
  const data = bytesOf(standardInput("binary"));
  const next = xorshift();
  const image = Buffer.alloc(size);
  for (let start = 0; start < size; start += blockSize) {
    if (next() % 20 === 0) data.copy(image, start, start, start + blockSize);
  }
  return image;
}

function* textThenCompressed(size) {
  const text = english();
  yield text.subarray(0, size >>> 1);
  yield gzipSync(text);
  yield gzipSync(bytesOf(standardInput("binary")));
}

const FILES = {
  source: sourceArchive,
  json,
  logs: accessLog,
  utf16: (size) => Buffer.from(`\ufeff${english().toString("latin1", 0, size >>> 1)}`, "utf16le"),
  fastq: simulatedReads,
  // Uncompressed greyscale photographs: Fashion-MNIST, by Zalando Research.
  image: () => gunzipFile(debianFile("dataset-fashion-mnist", /train-images.*\.gz$/)),
  zeros: mostlyZeros,
  mixed: textThenCompressed,
};

export const fileNames = Object.keys(FILES);

/** 40 MB of a kind of file that users bring. */
export const fileInput = (name, scale) => sizedInput(name, scaled(SIZE, scale), FILES[name]);
