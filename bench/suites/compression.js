// `client.compress` and `client.decompress` beside bzip3, with the browser's gzip and bzip2 for scale.
import assert from "node:assert/strict";
import { readdirSync, statSync } from "node:fs";
import { join } from "node:path";
import { earlierCells, FIRST_RELEASE, withEarlier } from "../earlier.js";
import { fileInput } from "../inputs/files.js";
import { standardInput, standardNames } from "../inputs/standard.js";
import { bzip2, bzip3 } from "../peers/compressors.js";
import { atMost, fixed, median, megabytes, note, printTable, summarizeCall } from "../report.js";

const SETTINGS = { blockSize: 2 ** 24, workers: 2 };
const SIZE_TARGETS = { english: 1.02, dna: 1.02, corpus: 1.02 };
const TIME_TARGETS = { english: { compress: 2, decompress: 1.5 }, dna: { compress: 2, decompress: 1.5 } };
const EARLIER_TARGETS = { [FIRST_RELEASE]: 0.85 };
/** In percent. */
const GROWTH_TARGET = 0.1;

export const inputs = ["english", "dna", "corpus", "random", "binary", "source", "json", "logs", "fastq"];

/** Runs in the page. */
async function gzipSize({ files }) {
  let size = 0;
  for (const file of files) {
    size += (await new Response(file.stream().pipeThrough(new CompressionStream("gzip"))).blob()).size;
  }
  return size;
}

/** Times `client.compress` and then `client.decompress` of its result, each in a fresh browser, and checks both. */
async function thereAndBack(browser, input) {
  const { compress, resultPath } = await browser.withTab([input.path], async (tab) => ({
    compress: await tab.measure(({ client, file }, settings) => client.compress(file, settings), SETTINGS),
    resultPath: await tab.saveResult(),
  }));
  return browser.withTab([resultPath, input.path], async (tab) => {
    const decompress = await tab.measure(
      ({ client, file }, workers) => client.decompress(file, { workers }),
      SETTINGS.workers,
    );
    const isSame = await tab.run(({ files, result, sameBytes }) => sameBytes(result, files[1]));
    assert(isSame, `The round trip of ${input.name} gave other bytes`);
    return { size: statSync(resultPath).size, compress, decompress };
  });
}

/** bzip3 and the browser run in turns. gzip and bzip2 are only for scale, and run once. */
async function measureInput(browser, input, runs) {
  const peer = [];
  const ours = [];
  for (let run = 1; run <= runs; run++) {
    note(`${input.name}, ${megabytes(input.size)} MB, run ${run} of ${runs}`);
    peer.push(bzip3(input.path, SETTINGS));
    ours.push(await withEarlier(browser, (build) => thereAndBack(build, input)));
  }
  const gzip = await browser.withTab([input.path], async (tab) => ({
    ...(await tab.measure(gzipSize)),
    size: await tab.run(({ result }) => result),
  }));
  const scale = bzip2(input.path);
  const timesOf = (call) => ({
    ...summarizeCall(ours, call),
    bzip3: median(peer.map((sample) => sample[call])),
    bzip2: scale[call],
  });
  return {
    name: input.name,
    sizes: {
      input: input.size,
      ours: ours[0].size,
      earlier: ours[0].earlier?.size,
      bzip3: peer[0].size,
      bzip2: scale.size,
      gzip: gzip.size,
    },
    times: { compress: { ...timesOf("compress"), gzip: gzip.seconds }, decompress: timesOf("decompress") },
  };
}

/** The Calgary, Canterbury and artificial corpora, each file compressed alone. They are too small to time. */
async function measureCorpus(browser, folder) {
  const paths = ["artificial", "calgary", "canterbury"].flatMap((part) =>
    readdirSync(join(folder, part)).map((name) => join(folder, part, name)),
  );
  const sum = (sizeOf) => paths.reduce((total, path) => total + sizeOf(path), 0);
  const inBrowser = await browser.withTab(paths, async (tab) => ({
    gzip: await tab.run(gzipSize),
    ours: await tab.run(async ({ client, files, sameBytes }, settings) => {
      let size = 0;
      for (const file of files) {
        const packed = await client.compress(file, settings);
        if (!(await sameBytes(await client.decompress(packed), file))) {
          throw new Error(`The round trip of ${file.name} gave other bytes`);
        }
        size += packed.length;
      }
      return size;
    }, SETTINGS),
  }));
  const sizes = {
    ...inBrowser,
    input: sum((path) => statSync(path).size),
    bzip3: sum((path) => bzip3(path, SETTINGS).size),
    bzip2: sum((path) => bzip2(path).size),
  };
  return { name: "corpus", sizes };
}

function sizeRow({ name, sizes }, { earlier }) {
  const bytes = (size) => size.toLocaleString("en");
  return {
    input: name,
    bytes: bytes(sizes.input),
    compress: bytes(sizes.ours),
    ...(earlier && { [earlier.commit]: sizes.earlier ? bytes(sizes.earlier) : "" }),
    bzip3: bytes(sizes.bzip3),
    ratio: atMost(sizes.ours / sizes.bzip3, SIZE_TARGETS[name]),
    bzip2: bytes(sizes.bzip2),
    gzip: bytes(sizes.gzip),
  };
}

function timeRow({ name, times }, call, browser) {
  const { seconds, earlierSeconds, memory, bzip3, bzip2, gzip } = times[call];
  return {
    input: name,
    seconds: fixed(seconds),
    ...earlierCells(browser, seconds, earlierSeconds, EARLIER_TARGETS),
    "bzip3, seconds": fixed(bzip3),
    ratio: atMost(seconds / bzip3, browser.name === "chromium" ? TIME_TARGETS[name]?.[call] : undefined),
    "peak MB": megabytes(memory),
    "bzip2, seconds": fixed(bzip2),
    ...(gzip === undefined ? {} : { "gzip, seconds": fixed(gzip) }),
  };
}

function printReport(browser, measured) {
  printTable(
    `Sizes in ${browser.title}, with blocks of 16 MiB`,
    measured.map((result) => sizeRow(result, browser)),
  );
  printTable(
    "Data that cannot shrink",
    measured
      .filter(({ name }) => name === "random")
      .map(({ name, sizes }) => ({
        input: name,
        "bytes added": sizes.ours - sizes.input,
        "growth, %": atMost(100 * (sizes.ours / sizes.input - 1), GROWTH_TARGET),
      })),
  );
  for (const call of ["compress", "decompress"]) {
    printTable(
      `${call} in ${browser.title} with ${SETTINGS.workers} workers, beside bzip3 with as many threads`,
      measured.filter(({ times }) => times).map((result) => timeRow(result, call, browser)),
    );
  }
}

export async function run({ inputs, browsers, runs, scale }) {
  const shared = process.env.BBWT_SHARED;
  for (const browser of browsers) {
    const measured = [];
    for (const name of inputs) {
      if (name !== "corpus") {
        const input = standardNames.includes(name) ? standardInput(name, scale) : fileInput(name, scale);
        measured.push(await measureInput(browser, input, runs));
      } else if (shared) measured.push(await measureCorpus(browser, join(shared, "data/corpus")));
      else note("corpus is skipped: BBWT_SHARED is not set");
    }
    printReport(browser, measured);
  }
}
