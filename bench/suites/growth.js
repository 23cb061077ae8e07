// How the time per byte of `client.bbwt` grows from 4 to 40 to 400 MB.
import { scaled } from "../inputs/cache.js";
import { generatedInput } from "../inputs/markov.js";
import { atMost, fixed, printTable } from "../report.js";
import { compareWithPeer, peerRow } from "../transform.js";

const STEPS = [{ size: 4e6 }, { size: 40e6 }, { size: 400e6, riseTarget: 1.5 }];

export const inputs = ["english", "dna"];

export async function run(options) {
  const tables = options.browsers.map(() => []);
  for (const name of options.inputs) {
    let before;
    for (const { size, riseTarget } of STEPS) {
      const input = generatedInput(name, scaled(size, options.scale));
      const results = await compareWithPeer(input, options);
      const perByte = results.map(({ forward }) => (forward.seconds * 1e9) / input.size);
      for (const [index, { forward }] of results.entries()) {
        tables[index].push({
          ...peerRow(options.browsers[index], input, forward),
          "ns per byte": fixed(perByte[index]),
          "÷ the size before": before ? atMost(perByte[index] / before[index], riseTarget) : "",
        });
      }
      before = perByte;
    }
  }
  for (const [index, browser] of options.browsers.entries())
    printTable(`bbwt in ${browser.title}`, tables[index]);
}
