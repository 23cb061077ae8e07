// Linear time: each hard shape at one size and at ten times that size.
import { earlierCells } from "../earlier.js";
import { scaled } from "../inputs/cache.js";
import { shapeInput, shapeNames } from "../inputs/shapes.js";
import { atMost, fixed, megabytes, printTable } from "../report.js";
import { compareWithPeer } from "../transform.js";

const SMALLER_SIZE = 4_000_000;
const GROWTH_TARGET = 20;

export const inputs = shapeNames;

export async function run(options) {
  const size = scaled(SMALLER_SIZE, options.scale);
  const measure = (name, size) => compareWithPeer(shapeInput(name, size), options, ["forward", "inverse"]);
  const measured = [];
  for (const name of options.inputs) {
    measured.push({ name, smaller: await measure(name, size), larger: await measure(name, 10 * size) });
  }

  const row = (browser, name, smaller, larger) => ({
    shape: name,
    [`${megabytes(size)} MB, seconds`]: smaller.seconds.toFixed(3),
    [`${megabytes(10 * size)} MB, seconds`]: larger.seconds.toFixed(3),
    growth: atMost(larger.seconds / smaller.seconds, GROWTH_TARGET),
    ...earlierCells(browser, larger.seconds, larger.earlierSeconds),
    "ratio to libdivsufsort (larger)": fixed(larger.seconds / larger.peerSeconds),
    "memory per byte (larger)": fixed(larger.memory / (10 * size)),
  });
  for (const [index, browser] of options.browsers.entries()) {
    const rows = (direction) =>
      measured.map(({ name, smaller, larger }) =>
        row(browser, name, smaller[index][direction], larger[index][direction]),
      );
    printTable(`bbwt in ${browser.title}`, rows("forward"));
    printTable(`inverseBbwt in ${browser.title}`, rows("inverse"));
  }
}
