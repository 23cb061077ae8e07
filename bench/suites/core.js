// `client.bbwt` and `client.inverseBbwt` on the six standard inputs, beside libdivsufsort.
import { standardInput, standardNames } from "../inputs/standard.js";
import { atMost, printTable } from "../report.js";
import { compareWithPeer, peerRow } from "../transform.js";

const TARGETS = {
  english: { forward: 0.7, inverse: 0.4 },
  dna: { forward: 0.7, inverse: 0.4 },
  binary: { forward: 1.3, inverse: 0.6 },
  random: { forward: 1.3, inverse: 0.6 },
  fib: { forward: 0.25, inverse: 0.6 },
  versions: { forward: 0.3, inverse: 0.6 },
};
const FIREFOX_TARGET = 1.5;

export const inputs = standardNames;

export async function run(options) {
  const measured = [];
  for (const name of options.inputs) {
    const input = standardInput(name, options.scale);
    measured.push({ input, results: await compareWithPeer(input, options, { withInverse: true }) });
  }

  for (const [index, browser] of options.browsers.entries()) {
    const rows = (direction, peerName) =>
      measured.map(({ input, results }) => {
        const target = browser.name === "chromium" ? TARGETS[input.name][direction] : undefined;
        return peerRow(input, results[index][direction], target, peerName);
      });
    printTable(`bbwt in ${browser.title}`, rows("forward", "divbwt"));
    printTable(`inverseBbwt in ${browser.title}`, rows("inverse", "inverse_bw_transform"));
  }

  const names = options.browsers.map(({ name }) => name);
  if (!names.includes("chromium") || !names.includes("firefox")) return;
  const ratio = (results, direction) =>
    results[names.indexOf("firefox")][direction].seconds /
    results[names.indexOf("chromium")][direction].seconds;
  printTable(
    "Firefox's time ÷ Chromium's",
    measured.map(({ input, results }) => ({
      input: input.name,
      bbwt: atMost(ratio(results, "forward"), FIREFOX_TARGET),
      inverseBbwt: atMost(ratio(results, "inverse"), FIREFOX_TARGET),
    })),
  );
}
