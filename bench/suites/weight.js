// What each entry adds to an app's download.
import { fileURLToPath } from "node:url";
import { atMost, fixed, printTable } from "../report.js";
import { gzippedSize } from "../weight.js";

const CLIENTS = ["bbwt", "bbwt/client"];
const TARGETS = { "bbwt/client": 15 };

export const inputs = [...CLIENTS, "bbwt/core", "bbwt/worker"];
export const defaultRuns = 1;

export async function run({ inputs }) {
  const rows = [];
  for (const entry of inputs) {
    const kilobytes = async (names) =>
      (await gzippedSize(fileURLToPath(import.meta.resolve(entry)), names)) / 1000;
    rows.push({
      entry,
      "`createClient`, kB": CLIENTS.includes(entry)
        ? atMost(await kilobytes("{ createClient }"), TARGETS[entry])
        : "",
      "all exports, kB": fixed(await kilobytes("*")),
    });
  }
  printTable("Minified and gzipped", rows);
}
