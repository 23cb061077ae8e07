// `client.bbwt` on other kinds of file that users bring, beside divbwt.
import { fileInput, fileNames } from "../inputs/files.js";
import { printTable } from "../report.js";
import { compareWithPeer, peerRow } from "../transform.js";

const TARGETS = { peer: 1.5 };

export const inputs = fileNames;

export async function run(options) {
  const tables = options.browsers.map(() => []);
  for (const name of options.inputs) {
    const input = fileInput(name, options.scale);
    const results = await compareWithPeer(input, options);
    for (const [index, { forward }] of results.entries()) {
      tables[index].push(peerRow(options.browsers[index], input, forward, TARGETS));
    }
  }
  for (const [index, browser] of options.browsers.entries())
    printTable(`bbwt in ${browser.title}`, tables[index]);
}
