// `client.stream` beside the same calls into memory, and its memory under a slow reader.
import assert from "node:assert/strict";
import { renameSync } from "node:fs";
import { standardInput } from "../inputs/standard.js";
import { atLeast, fixed, megabytes, note, printTable, summarize } from "../report.js";

const SPEED_TARGET = 0.9;

/** Each call is timed with the one that undoes it. */
const UNDOING = { compress: "decompress", bbwt: "inverseBbwt" };

const SLOW_READER = { blockSize: 2 ** 20, millisecondsPerMiB: 20, copies: [1, 4] };

export const calls = Object.keys(UNDOING);
export const inputs = ["english", "dna", "random"];

/** Runs in the page. The chunks are kept, as the call into memory keeps its result. */
async function readStream({ client, file, options }, call) {
  const chunks = [];
  await client.stream[call](file, options).pipeTo(
    new WritableStream({ write: (chunk) => void chunks.push(chunk) }),
  );
  return chunks;
}

/** Times one call both ways, each in a fresh browser, and checks that they agree. */
async function measureCall(browser, call, path) {
  const { memory, digest, resultPath } = await browser.withTab([path], async (tab) => ({
    memory: await tab.measure(({ client, file, options }, call) => client[call](file, options), call),
    digest: await tab.run(({ result, sha256 }) => sha256(result)),
    resultPath: await tab.saveResult(),
  }));
  const stream = await browser.withTab([path], async (tab) => {
    const sample = await tab.measure(readStream, call);
    const found = await tab.run(async ({ result, sha256 }) => sha256(await new Blob(result).arrayBuffer()));
    assert.equal(found, digest, `stream.${call} gave other bytes than ${call}`);
    return sample;
  });
  return { memory, stream, resultPath };
}

async function speedRows(browser, input, calls, runs) {
  const pairs = calls.map((call) => [call, UNDOING[call]]);
  const samples = Object.fromEntries(pairs.flat().map((call) => [call, []]));
  for (let run = 1; run <= runs; run++) {
    note(`${input.name}, ${megabytes(input.size)} MB, run ${run} of ${runs}`);
    for (const [there, back] of pairs) {
      const first = await measureCall(browser, there, input.path);
      // The next result is saved under the same path.
      const result = `${first.resultPath}-${there}`;
      renameSync(first.resultPath, result);
      samples[there].push(first);
      samples[back].push(await measureCall(browser, back, result));
    }
  }
  return Object.entries(samples).map(([call, measured]) => {
    const [memory, stream] = ["memory", "stream"].map((way) =>
      summarize(measured.map((sample) => sample[way])),
    );
    return {
      input: input.name,
      call,
      "into memory, seconds": fixed(memory.seconds),
      "stream, seconds": fixed(stream.seconds),
      "speed ratio": atLeast(memory.seconds / stream.seconds, SPEED_TARGET),
    };
  });
}

/** Runs in the page. */
async function readSlowly({ client, file, options }, { blockSize, millisecondsPerMiB, count }) {
  const write = ({ length }) =>
    new Promise((done) => setTimeout(done, (length / 2 ** 20) * millisecondsPerMiB));
  const source = new Blob(Array(count).fill(file));
  await client.stream.compress(source, { ...options, blockSize }).pipeTo(new WritableStream({ write }));
}

async function memoryRows(browser, input) {
  const rows = [];
  for (const count of SLOW_READER.copies) {
    const { memory } = await browser.withTab([input.path], (tab) =>
      tab.measure(readSlowly, { ...SLOW_READER, count }),
    );
    rows.push({ "input MB": megabytes(count * input.size), "peak MB": megabytes(memory) });
  }
  return rows;
}

export async function run({ inputs, calls, browsers, runs, scale }) {
  for (const browser of browsers) {
    const rows = [];
    for (const name of inputs)
      rows.push(...(await speedRows(browser, standardInput(name, scale), calls, runs)));
    printTable(`Streams beside the calls into memory, in ${browser.title}`, rows);
    if (!inputs.includes("random") || !calls.includes("compress")) continue;
    // Random bytes are stored as they are, so the coders are far faster than this reader.
    printTable(
      `stream.compress of random bytes in blocks of 1 MiB, for a reader of ${1000 / SLOW_READER.millisecondsPerMiB} MiB/s`,
      await memoryRows(browser, standardInput("random", scale)),
    );
  }
}
