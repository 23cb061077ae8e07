import { existsSync, readdirSync } from "node:fs";
import { cpus, totalmem } from "node:os";
import { parseArgs } from "node:util";
import { openLab } from "./browser/lab.js";

const suites = readdirSync(new URL("suites", import.meta.url)).map((file) => file.replace(/\.js$/, ""));

const USAGE = `Usage: npm run bench -- [suite] [inputs…] [options]

Suites: ${suites.join(", ")}. The default is core.

  --browser NAME   chromium (the default) or firefox; chromium,firefox for both
  --runs N         report the median of N runs (the default is 3, or 1 for gigabytes)
  --scale X        shrink every input to this fraction of its size, for a quick trial`;

function refuse(problem) {
  console.error(`${problem}\n\n${USAGE}`);
  process.exit(2);
}

function readArguments() {
  const options = {
    browser: { type: "string", default: "chromium" },
    runs: { type: "string" },
    scale: { type: "string", default: "1" },
    help: { type: "boolean" },
  };
  try {
    return parseArgs({ options, allowPositionals: true });
  } catch (error) {
    return refuse(error.message);
  }
}

function checkChoices(what, chosen, known) {
  const unknown = chosen.find((name) => !known.includes(name));
  if (unknown !== undefined) refuse(`There is no ${what} "${unknown}". Choose from: ${known.join(", ")}.`);
}

const { values, positionals } = readArguments();
if (values.help) {
  console.log(USAGE);
  process.exit(0);
}

const suiteName = suites.includes(positionals[0]) ? positionals.shift() : "core";
const suite = await import(`./suites/${suiteName}.js`);
const browsers = values.browser.split(",");
const runs = Number(values.runs ?? suite.defaultRuns ?? 3);
const scale = Number(values.scale);
checkChoices(`suite, or input of ${suiteName}, named`, positionals, suite.inputs);
checkChoices("browser", browsers, ["chromium", "firefox"]);
if (!Number.isInteger(runs) || runs < 1) refuse("--runs must be a whole number from 1.");
if (!(scale > 0 && scale <= 1)) refuse("--scale must be above 0 and at most 1.");
if (!existsSync(new URL("../dist/index.js", import.meta.url))) refuse("Run `npm run build` first.");

console.log(`# ${suiteName}\n`);
console.log(`${cpus().length} × ${cpus()[0].model}, ${Math.round(totalmem() / 2 ** 30)} GiB. Runs: ${runs}.`);
if (scale !== 1) console.log(`Inputs are scaled by ${scale}. The targets are meant for full size.`);

const inputs = positionals.length > 0 ? positionals : suite.inputs;
const lab = await openLab();
try {
  await suite.run({ inputs, browsers: browsers.map(lab.browser), runs, scale });
} finally {
  await lab.close();
}
