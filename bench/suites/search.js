// A text index: its size, the time to build and to open it, and queries beside a plain scan.
import assert from "node:assert/strict";
import { earlierCells, FIRST_RELEASE, withEarlier } from "../earlier.js";
import { standardInput } from "../inputs/standard.js";
import { atMost, fixed, median, megabytes, note, printTable } from "../report.js";

const SIZE_TARGETS = { english: 1.3, dna: 0.6 };
const BUILD_TARGET = 3;
const EARLIER_BUILD_TARGETS = { [FIRST_RELEASE]: 0.6 };
const OPEN_TARGET = 0.1;
const COUNT_TARGET_MS = 1;
const LOCATE_TARGET_MICROSECONDS = 2.5;

/** Patterns are cut from the text at even distances. The short ones have many hits, for `locate`. */
const COUNTED = { length: 20, patterns: 1000, scanned: 40 };
const LOCATED = { length: 8, patterns: 40, limit: 10_000, most: 200_000 };

/** An index's memory is the rise for this many more of it, so its worker and the buffers for reading weigh little. */
const COPIES = 8;

/** The three measures of `locate`, and their titles. */
const PER_HIT = {
  hitMicroseconds: "short patterns, at first",
  againMicroseconds: "short patterns, again",
  frequentMicroseconds: "one frequent pattern",
};
const COMPARED = ["build", ...Object.keys(PER_HIT)];

export const inputs = Object.keys(SIZE_TARGETS);

/** Runs in the page. An index that is dropped may be freed, so all are kept. */
async function openCopies(bench, copies) {
  bench.indexes = [bench.result];
  while (bench.indexes.length <= copies) bench.indexes.push(await bench.client.openIndex("index"));
  return bench.result;
}

/** Runs in the page, on the open index in `result`. Each query is awaited before the next is sent. */
async function queries({ file, result: index }, { counted, located }) {
  const bytes = new Uint8Array(await file.arrayBuffer());
  // One character for each byte, so the scan is the browser's own `indexOf`.
  const decoder = new TextDecoder("latin1");
  const text = decoder.decode(bytes);
  const scan = (pattern) => {
    const [wanted, positions] = [decoder.decode(pattern), []];
    for (let at = text.indexOf(wanted); at >= 0; at = text.indexOf(wanted, at + 1)) positions.push(at);
    return positions;
  };
  const cut = ({ length, patterns }) =>
    Array.from({ length: patterns }, (_, place) => {
      const start = Math.floor(((place + 0.5) * (bytes.length - length)) / patterns);
      return bytes.slice(start, start + length);
    });
  const timed = async (patterns, query) => {
    const [start, answers] = [performance.now(), []];
    for (const pattern of patterns) answers.push(await query(pattern));
    return { answers, milliseconds: performance.now() - start };
  };

  const [long, short] = [cut(counted), cut(located)];
  const isScanned = (_, place) => place % (counted.patterns / counted.scanned) === 0;
  const count = await timed(long, (pattern) => index.count(pattern));
  const locate = await timed(short, (pattern) => index.locate(pattern, { limit: located.limit }));
  // Now the code is compiled, and the index has the tables of a busy one.
  const again = await timed(short, (pattern) => index.locate(pattern, { limit: located.limit }));
  const frequent = await timed([short[1].slice(0, 2)], (pattern) =>
    index.locate(pattern, { limit: located.most }),
  );
  const rare = await timed(long, (pattern) => index.locate(pattern, { limit: 1 }));
  const scanned = await timed(long.filter(isScanned), scan);

  const countsAgree = count.answers
    .filter(isScanned)
    .every((found, at) => found === scanned.answers[at].length);
  const hitsAgree = locate.answers.every((hits, at) => {
    const all = new Set(scan(short[at]));
    const isRight = (hit, place) => all.has(hit) && (place === 0 || hit > hits[place - 1]);
    return hits.length === Math.min(all.size, located.limit) && hits.every(isRight);
  });
  const hits = locate.answers.reduce((sum, { length }) => sum + length, 0);
  return {
    agree: countsAgree && hitsAgree,
    countMs: count.milliseconds / counted.patterns,
    scanMs: scanned.milliseconds / counted.scanned,
    firstHitMs: rare.milliseconds / counted.patterns,
    hitMicroseconds: (1000 * locate.milliseconds) / hits,
    againMicroseconds: (1000 * again.milliseconds) / hits,
    frequentMicroseconds: (1000 * frequent.milliseconds) / frequent.answers[0].length,
    hits,
  };
}

/** The browser restarts before each measured call, so opening starts the indexes' worker too. */
function measureOnce(browser, input) {
  return browser.withProfile(async (withTab) => {
    const transform = await withTab([input.path], (tab) =>
      tab.measure(({ client, file, options }) => client.bbwt(file, options)),
    );
    const built = await withTab([input.path], async (tab) => {
      const { seconds, memory } = await tab.measure(({ client, file, options }) =>
        client.index(file, options),
      );
      const facts = await tab.run(async ({ client, file, result }) => ({
        saved: (await result.save("index")).size,
        estimate: (await client.estimate(file.size, { operation: "index" })).memoryBytes,
      }));
      return { build: seconds, peak: memory, ...facts };
    });
    return withTab([input.path], async (tab) => {
      const { seconds } = await tab.measure(({ client }) => client.openIndex("index"));
      const { memory } = await tab.measure(openCopies, COPIES);
      const { agree, ...times } = await tab.run(queries, { counted: COUNTED, located: LOCATED });
      assert(agree, `The index of ${input.name} and a plain scan disagree`);
      return { transform: transform.seconds, ...built, open: seconds, held: memory / COPIES, ...times };
    });
  });
}

async function measure(browser, input, runs) {
  const samples = [];
  for (let run = 1; run <= runs; run++) {
    note(`${input.name}, ${megabytes(input.size)} MB, run ${run} of ${runs}`);
    const { earlier, ...sample } = await withEarlier(browser, (build) => measureOnce(build, input));
    samples.push({
      ...sample,
      ...Object.fromEntries(COMPARED.map((key) => [`earlier ${key}`, earlier?.[key]])),
    });
  }
  const summary = (key) => {
    const values = samples.map((sample) => sample[key]);
    return [key, ["peak", "held"].includes(key) ? Math.max(...values) : median(values)];
  };
  return { input, ...Object.fromEntries(Object.keys(samples[0]).map(summary)) };
}

const sizeRow = ({ input, saved, held, peak, estimate }) => ({
  input: input.name,
  MB: megabytes(input.size),
  "saved, per byte": atMost(saved / input.size, SIZE_TARGETS[input.name]),
  "in memory, per byte": atMost(held / input.size, SIZE_TARGETS[input.name]),
  "peak of building, per byte": fixed(peak / input.size),
  "peak ÷ estimate": atMost(peak / estimate, 1),
});

const buildRow = (browser, { input, transform, build, "earlier build": earlierBuild, open }) => ({
  input: input.name,
  "bbwt, seconds": fixed(transform),
  "index, seconds": fixed(build),
  ...earlierCells(browser, build, earlierBuild, EARLIER_BUILD_TARGETS),
  "index ÷ bbwt": atMost(build / transform, BUILD_TARGET),
  "openIndex, seconds": fixed(open),
  "openIndex ÷ index": atMost(open / build, OPEN_TARGET),
});

const queryRow = ({ input, countMs, scanMs, firstHitMs, hits }) => ({
  input: input.name,
  [`count of ${COUNTED.length} bytes, ms`]: atMost(countMs, COUNT_TARGET_MS),
  "plain scan, ms": fixed(scanMs),
  "scan ÷ count": Math.round(scanMs / countMs),
  "locate of one hit, ms": fixed(firstHitMs),
  "hits per pattern": Math.round(hits / LOCATED.patterns),
});

const locateRows = (result) =>
  Object.entries(PER_HIT).map(([key, work]) => ({
    input: result.input.name,
    work,
    "µs per hit": atMost(result[key], LOCATE_TARGET_MICROSECONDS),
    ...(Number.isFinite(result[`earlier ${key}`]) && {
      "the earlier build": fixed(result[`earlier ${key}`]),
    }),
  }));

export async function run({ inputs, browsers, runs, scale }) {
  for (const browser of browsers) {
    const results = [];
    for (const name of inputs) results.push(await measure(browser, standardInput(name, scale), runs));
    printTable(`Size of an index in ${browser.title}`, results.map(sizeRow));
    printTable(
      `Building and opening in ${browser.title}`,
      results.map((result) => buildRow(browser, result)),
    );
    printTable(`Queries through the client in ${browser.title}`, results.map(queryRow));
    printTable(`locate of many hits in ${browser.title}`, results.flatMap(locateRows));
  }
}
