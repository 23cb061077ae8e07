// `client.stream` beside the same calls into memory, and its memory under a slow reader.
import assert from "node:assert/strict";
import { earlierCells, withEarlier } from "../earlier.js";
import { standardInput } from "../inputs/standard.js";
import { bbwtOf } from "../inputs/transformed.js";
import { atLeast, fixed, megabytes, note, printTable, summarize } from "../report.js";

const SPEED_TARGET = 0.9;

const SLOW_READER = { blockSize: 2 ** 20, millisecondsPerMiB: 20, copies: [4, 24] };

export const calls = ["compress", "decompress", "bbwt", "inverseBbwt"];
export const inputs = ["english", "dna", "random"];

/** Runs in the page. The chunks are kept, as the call into memory keeps its result. */
async function readStream({ client, file, options }, call) {
  const chunks = [];
  await client.stream[call](file, options).pipeTo(
    new WritableStream({ write: (chunk) => void chunks.push(chunk) }),
  );
  return chunks;
}

const intoMemory = async ({ client, file, options }, call) => [await client[call](file, options)];

/** The path of what `call` takes. */
async function sourceOf(browser, call, input) {
  if (call === "inverseBbwt") return (await bbwtOf(input)).path;
  if (call !== "decompress") return input.path;
  return browser.withTab([input.path], async (tab) => {
    await tab.measure(({ client, file }) => client.compress(file));
    return tab.saveResult();
  });
}

/** Times a call both ways in turns, each in a fresh browser, and checks that they agree. */
async function speedRow(browser, call, input, runs) {
  const path = await sourceOf(browser, call, input);
  const samples = { memory: [], stream: [] };
  const digests = new Set();
  const measure = (build, way) =>
    build.withTab([path], async (tab) => {
      const sample = await tab.measure(way, call);
      digests.add(await tab.run(async ({ result, sha256 }) => sha256(await new Blob(result).arrayBuffer())));
      return sample;
    });
  for (let run = 1; run <= runs; run++) {
    note(`${call} of ${input.name}, ${megabytes(input.size)} MB, run ${run} of ${runs}`);
    samples.memory.push(await measure(browser, intoMemory));
    samples.stream.push(await withEarlier(browser, (build) => measure(build, readStream)));
  }
  assert.equal(digests.size, 1, `stream.${call} gave other bytes than ${call}`);
  const [memory, stream] = [samples.memory, samples.stream].map(summarize);
  return {
    input: input.name,
    call,
    "into memory, seconds": fixed(memory.seconds),
    "stream, seconds": fixed(stream.seconds),
    ...earlierCells(browser, stream.seconds, stream.earlierSeconds),
    "speed ratio": atLeast(memory.seconds / stream.seconds, SPEED_TARGET),
  };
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
    for (const name of inputs) {
      for (const call of calls) rows.push(await speedRow(browser, call, standardInput(name, scale), runs));
    }
    printTable(`Streams beside the calls into memory, in ${browser.title}`, rows);
    if (!inputs.includes("random") || !calls.includes("compress")) continue;
    // Random bytes are stored as they are, so the coders are far faster than this reader.
    printTable(
      `stream.compress of random bytes in blocks of 1 MiB, for a reader of ${1000 / SLOW_READER.millisecondsPerMiB} MiB/s`,
      await memoryRows(browser, standardInput("random", scale)),
    );
  }
}
