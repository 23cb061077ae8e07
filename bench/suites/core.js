// `client.bbwt` and `client.inverseBbwt` on the standard inputs, beside libdivsufsort.
import { FIRST_RELEASE } from "../earlier.js";
import { scaled } from "../inputs/cache.js";
import { standardInput, standardNames } from "../inputs/standard.js";
import { wordsInput } from "../inputs/words.js";
import { atMost, printTable } from "../report.js";
import { compareWithPeer, peerRow } from "../transform.js";

/** Chromium's, as ratios to the peer and to the first release. */
const TARGETS = {
  english: { forward: { peer: 0.7, [FIRST_RELEASE]: 0.72 }, inverse: { peer: 0.4, [FIRST_RELEASE]: 0.45 } },
  dna: { forward: { peer: 0.7, [FIRST_RELEASE]: 0.8 }, inverse: { peer: 0.4, [FIRST_RELEASE]: 0.45 } },
  binary: { forward: { peer: 1.3, [FIRST_RELEASE]: 0.7 }, inverse: { peer: 0.6, [FIRST_RELEASE]: 0.45 } },
  random: { forward: { peer: 1.3, [FIRST_RELEASE]: 0.8 }, inverse: { peer: 0.6, [FIRST_RELEASE]: 0.6 } },
  fib: { forward: { peer: 0.25, [FIRST_RELEASE]: 1 }, inverse: { peer: 0.6, [FIRST_RELEASE]: 0.4 } },
  versions: { forward: { peer: 0.3, [FIRST_RELEASE]: 1 }, inverse: { peer: 0.6, [FIRST_RELEASE]: 0.4 } },
  words: { forward: { [FIRST_RELEASE]: 0.7 }, inverse: { [FIRST_RELEASE]: 0.5 } },
};
const ONE_WORKER_TARGETS = { [FIRST_RELEASE]: 1 };
const OTHER_BROWSERS_TARGET = 1.3;
const WORDS_SIZE = 2 ** 28;

const DIRECTIONS = {
  forward: { call: "bbwt", peerName: "divbwt" },
  inverse: { call: "inverseBbwt", peerName: "inverse_bw_transform" },
};

export const inputs = Object.keys(TARGETS);
export const defaultInputs = standardNames;
export const calls = Object.values(DIRECTIONS).map(({ call }) => call);

function targetsOf(browser, name, direction) {
  if (browser.name !== "chromium") return {};
  return browser.options.workers === 1 ? ONE_WORKER_TARGETS : TARGETS[name][direction];
}

export async function run(options) {
  const { browsers, scale } = options;
  const directions = Object.keys(DIRECTIONS).filter((key) => options.calls.includes(DIRECTIONS[key].call));
  const measured = [];
  for (const name of options.inputs) {
    const input = name === "words" ? wordsInput(scaled(WORDS_SIZE, scale)) : standardInput(name, scale);
    measured.push({ input, results: await compareWithPeer(input, options, directions) });
  }

  for (const [index, browser] of browsers.entries()) {
    for (const direction of directions) {
      const { call, peerName } = DIRECTIONS[direction];
      const row = ({ input, results }) =>
        peerRow(
          browser,
          input,
          results[index][direction],
          targetsOf(browser, input.name, direction),
          peerName,
        );
      printTable(`${call} in ${browser.title}`, measured.map(row));
    }
  }

  const chromium = browsers.findIndex(({ name }) => name === "chromium");
  for (const [index, browser] of browsers.entries()) {
    if (chromium < 0 || index === chromium) continue;
    const cell = (results, direction) => [
      DIRECTIONS[direction].call,
      atMost(results[index][direction].seconds / results[chromium][direction].seconds, OTHER_BROWSERS_TARGET),
    ];
    const row = ({ input, results }) => ({
      input: input.name,
      ...Object.fromEntries(directions.map((direction) => cell(results, direction))),
    });
    printTable(`The time in ${browser.title} ÷ Chromium's`, measured.map(row));
  }
}
