// Time and memory of `store.bbwt` and `store.inverseBbwt` at 50 MB and at 1 GiB.
import { earlierCells } from "../earlier.js";
import { scaled } from "../inputs/cache.js";
import { denseShapes } from "../inputs/dense.js";
import { generatedInput } from "../inputs/markov.js";
import { shapeInput } from "../inputs/shapes.js";
import { atMost, printTable } from "../report.js";
import { measureStored, storedRow } from "../stored.js";

const FORWARD_MEMORY_TARGETS = { english: 3.5, dna: 3.5, random: 7, "many-names": 7 };
const INVERSE_MEMORY_TARGET = 5.5;
const TIME_PER_BYTE_TARGET = 2;

export const inputs = Object.keys(FORWARD_MEMORY_TARGETS);
export const defaultRuns = 1;

/** The rows of both sizes. The targets are for the larger. */
function rows(browser, [smaller, larger], direction, memoryTarget) {
  const row = ({ input, results: { [direction]: result } }, target) => ({
    ...storedRow(input, result, target),
    ...earlierCells(browser, result.seconds, result.earlierSeconds),
  });
  const perByte = ({ input, results }) => results[direction].seconds / input.size;
  const rise = "time per byte ÷ the smaller's";
  return [
    { ...row(smaller), [rise]: "" },
    {
      ...row(larger, memoryTarget),
      [rise]: atMost(perByte(larger) / perByte(smaller), TIME_PER_BYTE_TARGET),
    },
  ];
}

export async function run({ inputs, browsers, runs, scale }) {
  for (const browser of browsers) {
    const forward = [];
    const inverse = [];
    for (const name of inputs) {
      const sizes = [];
      for (const size of [50e6, 2 ** 30]) {
        const input = (name in denseShapes ? shapeInput : generatedInput)(name, scaled(size, scale));
        sizes.push({ input, results: await measureStored(browser, input, runs) });
      }
      forward.push(...rows(browser, sizes, "forward", FORWARD_MEMORY_TARGETS[name]));
      inverse.push(...rows(browser, sizes, "inverse", INVERSE_MEMORY_TARGET));
    }
    printTable(`store.bbwt in ${browser.title}`, forward);
    printTable(`store.inverseBbwt in ${browser.title}`, inverse);
  }
}
