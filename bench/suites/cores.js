// The forward transforms on every core and on one, in turns with an earlier build.
import assert from "node:assert/strict";
import { RELEASE } from "../earlier.js";
import { collectionInput } from "../inputs/sequences.js";
import { standardInput } from "../inputs/standard.js";
import { bbwtOf } from "../inputs/transformed.js";
import { atMost, fixed, megabytes, note, printTable, summarize } from "../report.js";

/** Chromium's on two cores, as ratios to the release: with both, and with `workers: 1`. */
const TARGETS = {
  english: [0.65, 0.95],
  dna: [0.6, 0.95],
  binary: [0.8, 1],
  random: [0.65, 1],
  fib: [1.05, 1.05],
  versions: [1.05, 1.05],
  ebwt: [0.75, 1.05],
  indexSequences: [0.75, 1.05],
};
const MEMORY_TARGETS = { english: 14 };

export const inputs = Object.keys(TARGETS);
export const defaultRuns = 5;

/** A call, the files that it is given, and a check of its result, which runs in the page too. */
async function caseOf(name, scale) {
  if (name !== "ebwt" && name !== "indexSequences") {
    const input = standardInput(name, scale);
    return {
      size: input.size,
      paths: [input.path, (await bbwtOf(input)).path],
      call: ({ client, file }, options) => client.bbwt(file, options),
      check: ({ files, result, sameBytes }) => sameBytes(result, files[1]),
    };
  }
  const { path, letters } = collectionInput("genomes", scale);
  const genomes = { size: letters.size, paths: [path, letters.path] };
  if (name === "ebwt") {
    return {
      ...genomes,
      call: ({ client, file }, options) => client.ebwt(file, { ...options, keepCase: true }),
      check: async ({ client, files, result, sameBytes }) =>
        sameBytes((await client.inverseEbwt(result)).bytes, files[1]),
    };
  }
  return {
    ...genomes,
    call: ({ client, file }, options) => client.indexSequences(file, options),
    check: async ({ files, result }) => {
      const at = 1000;
      const hits = await result.locate(await files[1].slice(at, at + 40).text());
      return [...hits].some(({ sequence, offset }) => sequence === 0 && offset === at);
    },
  };
}

function measure(build, { paths, call, check }, options) {
  return build.withTab(paths, async (tab) => {
    const sample = await tab.measure(call, options);
    assert(await tab.run(check), "The result is wrong");
    return sample;
  });
}

async function rowOf(browser, name, { runs, scale }) {
  const work = await caseOf(name, scale);
  const [all, one, earlier] = [[], [], []];
  for (let run = 1; run <= runs; run++) {
    note(`${name}, run ${run} of ${runs}`);
    all.push(await measure(browser, work, browser.options));
    one.push(await measure(browser, work, { workers: 1 }));
    if (browser.earlier) earlier.push(await measure(browser.earlier, work, browser.options));
  }
  const before = browser.earlier && summarize(earlier).seconds;
  const targets = browser.name === "chromium" && browser.earlier?.commit === RELEASE ? TARGETS[name] : [];
  const cells = (label, samples, target, memoryTarget) => {
    const { seconds, memory } = summarize(samples);
    return {
      [`${label}, seconds`]: fixed(seconds),
      ...(before && { [`${label} ÷ ${browser.earlier.commit}`]: atMost(seconds / before, target) }),
      [`${label}, memory per byte`]: atMost(memory / work.size, memoryTarget),
    };
  };
  return {
    input: name,
    MB: megabytes(work.size),
    ...(before && { [`${browser.earlier.commit}, seconds`]: fixed(before) }),
    ...cells("every core", all, targets[0], MEMORY_TARGETS[name]),
    ...cells("one", one, targets[1]),
  };
}

export async function run(options) {
  for (const browser of options.browsers) {
    const rows = [];
    for (const name of options.inputs) rows.push(await rowOf(browser, name, options));
    printTable(`The forward transforms in ${browser.title}`, rows);
  }
}
