// How the time of `store.bbwt` under the least `memoryLimit` grows from 15 to 150 MB, on text with few distinct windows.
import assert from "node:assert/strict";
import { scaled, sizedInput } from "../inputs/cache.js";
import { xorshift } from "../inputs/random.js";
import { shapeInput } from "../inputs/shapes.js";
import { atMost, fixed, median, printTable } from "../report.js";

const MIB = 2 ** 20;
const LIMIT = 64 * MIB;
const SIZES = [15e6, 150e6];
const GROWTH_TARGET = 13;
const LINE = "GET /index.html ok\n";

/** The first byte is the least, so the text is one Lyndon factor. */
const repeated = (unit) => (size) => Buffer.alloc(size, unit).fill(1, 0, 1);

function editedLines(size) {
  const next = xorshift();
  const bytes = repeated(LINE)(size);
  for (let at = 1; at < size; at += 1 + (next() % 200_000)) bytes[at] = 97 + (next() % 26);
  return bytes;
}

const made = (name, make) => (size) => sizedInput(name, size, make);
const MAKERS = {
  fibonacci: (size) => shapeInput("fibonacci", size),
  "thue-morse": (size) => shapeInput("thue-morse", size),
  "log-line": made("log-line", repeated(LINE)),
  "edited-log": made("edited-log", editedLines),
  "two-letters": made("two-letters", repeated("ab")),
  zeros: made("zeros-in-one-factor", (size) => Buffer.alloc(size).fill(1, size - 1)),
};

export const inputs = Object.keys(MAKERS);

function measure(browser, input, isChecked) {
  return browser.withTab([input.path], async (tab) => {
    const sample = await tab.measure(
      ({ client, file, options }, memoryLimit) =>
        client.store.bbwt("there", file, { ...options, memoryLimit }),
      LIMIT,
    );
    const isSame = async ({ client, file, sameBytes }) =>
      sameBytes(await client.store.open("there"), new Blob([await client.bbwt(file)]));
    assert(!isChecked || (await tab.run(isSame)), `The BBWT of ${input.name} is not that with no limit`);
    return sample;
  });
}

export async function run({ inputs, browsers, runs, scale }) {
  for (const browser of browsers) {
    const rows = [];
    for (const name of inputs) {
      const sizes = SIZES.map((size) => ({ input: MAKERS[name](scaled(size, scale)), samples: [] }));
      for (let run = 0; run < runs; run++) {
        for (const { input, samples } of sizes) samples.push(await measure(browser, input, run === 0));
      }
      const [small, large] = sizes.map(({ samples }) => median(samples.map(({ seconds }) => seconds)));
      rows.push({
        input: name,
        "small, s": fixed(small),
        "large, s": fixed(large),
        "large ÷ small": atMost(large / small, GROWTH_TARGET),
        "peak MiB": fixed(Math.max(...sizes[1].samples.map(({ memory }) => memory)) / MIB),
      });
    }
    printTable(`store.bbwt under 64 MiB in ${browser.title}`, rows);
  }
}
