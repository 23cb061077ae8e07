// What each entry adds to an app's download.
import { fileURLToPath } from "node:url";
import { atMost, fixed, printTable } from "../report.js";
import { gzippedSizes } from "../weight.js";

const TARGETS = { "bbwt/client": 15 };

const IMPORTS = {
  bbwt: ["{ createClient }", "*"],
  "bbwt/client": ["{ createClient }", "*"],
  "bbwt/core": ["{ bbwt, inverseBbwt }", "*"],
  "bbwt/worker": ["*"],
};

export const inputs = Object.keys(IMPORTS);
export const defaultRuns = 1;

export async function run({ inputs }) {
  const rows = [];
  for (const entry of inputs) {
    for (const names of IMPORTS[entry]) {
      const { atStart, onDemand } = await gzippedSizes(fileURLToPath(import.meta.resolve(entry)), names);
      rows.push({
        entry,
        imports: names,
        "kB at the start": atMost(atStart / 1000, TARGETS[entry]),
        "kB on demand": fixed(onDemand / 1000),
      });
    }
  }
  printTable("Minified and gzipped", rows);
}
