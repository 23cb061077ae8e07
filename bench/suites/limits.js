// `store.bbwt` and `store.inverseBbwt` under a `memoryLimit`, from store to store. The first release runs with none.
import assert from "node:assert/strict";
import { earlierCells, FIRST_RELEASE } from "../earlier.js";
import { scaled } from "../inputs/cache.js";
import { generatedInput } from "../inputs/markov.js";
import { shapeInput } from "../inputs/shapes.js";
import { versionsInput } from "../inputs/standard.js";
import { wordsInput } from "../inputs/words.js";
import { atMost, fixed, note, printTable, summarizeCall } from "../report.js";

const MIB = 2 ** 20;
const LEAST_LIMIT = 64 * MIB;
/** What the page's process may take beyond the limit. */
const ALLOWANCE = 64 * MIB;

const dna = (size) => generatedInput("dna", size);
const shape = (name) => (size) => shapeInput(name, size);

/** Sizes and limits in MiB, and the targets of the two calls. */
const ROWS = {
  words: { make: wordsInput, size: 512, limit: 512, targets: [2, 2] },
  dna: { make: dna, size: 512, limit: 512, targets: [2, 2] },
  random: { make: (size) => generatedInput("random", size), size: 512, limit: 512, targets: [2.5, 2] },
  "words-tight": { make: wordsInput, size: 512, limit: 128, targets: [5, 5] },
  versions: { make: versionsInput, size: 512, limit: 512, targets: [3, 2] },
  genome: { make: dna, size: 2560, limit: 4096, targets: [0.8, 1] },
  "one-letter": { make: shape("one-letter"), size: 128, limit: 128 },
  "many-factors": { make: shape("many-factors"), size: 128, limit: 128 },
  // The first release stops at 4 GiB.
  "past-4-gib": { make: dna, size: 4352, limit: 4096, isAlone: true },
};

export const inputs = Object.keys(ROWS);
export const defaultInputs = inputs.filter((name) => ROWS[name].targets);
export const calls = ["bbwt", "inverseBbwt"];
export const defaultRuns = 1;

/** Each call turns one stored file into the next. */
const FILES = { bbwt: ["text", "there"], inverseBbwt: ["there", "back"] };

function runCall({ client, options }, [call, from, to, limits]) {
  return client.store.get(from).then((source) => client.store[call](to, source, { ...options, ...limits }));
}

/** The browser restarts for each call, so that each has its own idle figure. Gives a sample for each call. */
function thereAndBack(browser, input, limits, calls) {
  return browser.withProfile(async (withTab) => {
    await withTab([input.path], (tab) =>
      tab.run(
        // An inverse that is measured alone still needs a BBWT.
        ({ client, file }, isAlone) =>
          isAlone ? client.store.bbwt("there", file) : client.store.put("text", file),
        !calls.includes("bbwt"),
      ),
    );
    const samples = {};
    for (const call of calls) {
      await withTab([input.path], async (tab) => {
        samples[call] = await tab.measure(runCall, [call, ...FILES[call], limits]);
        note(`store.${call} took ${fixed(samples[call].seconds)} s`);
        if (call === "bbwt") return tab.run(({ client }) => client.store.delete("text"));
        const isSame = await tab.run(async ({ client, file, sameBytes }) =>
          sameBytes(await client.store.open("back"), file),
        );
        assert(isSame, `The round trip of ${input.name} through the store gave other bytes`);
      });
    }
    return samples;
  });
}

export async function run({ inputs, calls: chosen, browsers, runs, scale }) {
  for (const browser of browsers) {
    const rows = [];
    // The first release takes no limit, so rows with one input share its samples.
    const earlierSamples = new Map();
    for (const name of inputs) {
      const { make, size, limit, targets = [], isAlone } = ROWS[name];
      const input = make(scaled(size * MIB, scale));
      const memoryLimit = Math.max(scaled(limit * MIB, scale), LEAST_LIMIT);
      const earlierLimits = browser.earlier?.commit === FIRST_RELEASE ? {} : { memoryLimit };
      const samples = [];
      for (let run = 1; run <= runs; run++) {
        note(`${name}, run ${run} of ${runs}`);
        const sample = await thereAndBack(browser, input, { memoryLimit }, chosen);
        const key = `${input.path} ${earlierLimits.memoryLimit} ${run}`;
        if (browser.earlier && !isAlone && !earlierSamples.has(key)) {
          earlierSamples.set(key, await thereAndBack(browser.earlier, input, earlierLimits, chosen));
        }
        samples.push({ ...sample, earlier: earlierSamples.get(key) });
      }
      for (const call of chosen) {
        const { seconds, earlierSeconds, memory } = summarizeCall(samples, call);
        rows.push({
          input: name,
          MiB: fixed(input.size / MIB),
          "limit, MiB": fixed(memoryLimit / MIB),
          call: `store.${call}`,
          seconds: fixed(seconds),
          "ns per byte": fixed((seconds * 1e9) / input.size),
          ...earlierCells(browser, seconds, earlierSeconds, {
            [FIRST_RELEASE]: targets[calls.indexOf(call)],
          }),
          "peak MiB": atMost(memory / MIB, (memoryLimit + ALLOWANCE) / MIB),
        });
      }
    }
    printTable(`Under a memoryLimit in ${browser.title}`, rows);
  }
}
