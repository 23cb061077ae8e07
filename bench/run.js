import { existsSync, readdirSync } from "node:fs";
import { cpus, totalmem } from "node:os";
import { parseArgs } from "node:util";
import { browserNames, openLab } from "./browser/lab.js";
import { findCommit } from "./earlier.js";

const suites = readdirSync(new URL("suites", import.meta.url)).map((file) => file.replace(/\.js$/, ""));

const USAGE = `Usage: npm run bench -- [suite] [inputs…] [options]

Suites: ${suites.join(", ")}. The default is core.

  --against COMMIT  run that commit's build too, in turns, and print the ratio
  --browser NAMES   any of ${browserNames.join(",")}; the default is chromium
  --no-peer         leave out libdivsufsort
  --only CALL       time one call, in a suite that has several
  --workers N       pass this option to the calls
  --runs N          report the median of N runs (the default is 3, or 1 for gigabytes)
  --scale X         shrink every input to this fraction of its size, for a quick trial`;

function refuse(problem) {
  console.error(`${problem}\n\n${USAGE}`);
  process.exit(2);
}

function readArguments() {
  const options = {
    browser: { type: "string", default: "chromium" },
    against: { type: "string" },
    "no-peer": { type: "boolean" },
    only: { type: "string" },
    workers: { type: "string" },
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

function wholeNumber(option) {
  if (values[option] === undefined) return undefined;
  return /^[1-9]\d*$/.test(values[option])
    ? Number(values[option])
    : refuse(`--${option} must be a whole number from 1.`);
}

const suiteName = suites.includes(positionals[0]) ? positionals.shift() : "core";
const suite = await import(`./suites/${suiteName}.js`);
const browsers = values.browser.split(",");
const runs = wholeNumber("runs") ?? suite.defaultRuns ?? 3;
const workers = wholeNumber("workers");
const against = values.against && findCommit(values.against);
const scale = Number(values.scale);
checkChoices(`suite, or input of ${suiteName}, named`, positionals, suite.inputs);
checkChoices("browser", browsers, browserNames);
if (values.only && !suite.calls) refuse(`--only does not apply to ${suiteName}.`);
if (values.only) checkChoices("call", [values.only], suite.calls);
if (values.against && !against) refuse(`There is no commit "${values.against}".`);
if (!(scale > 0 && scale <= 1)) refuse("--scale must be above 0 and at most 1.");
if (!existsSync(new URL("../dist/index.js", import.meta.url))) refuse("Run `npm run build` first.");

console.log(`# ${suiteName}\n`);
console.log(`${cpus().length} × ${cpus()[0].model}, ${Math.round(totalmem() / 2 ** 30)} GiB. Runs: ${runs}.`);
if (workers) console.log(`Workers: ${workers}.`);
if (scale !== 1) console.log(`Inputs are scaled by ${scale}. The targets are meant for full size.`);

const inputs = positionals.length > 0 ? positionals : (suite.defaultInputs ?? suite.inputs);
const calls = values.only ? [values.only] : suite.calls;
const lab = await openLab({ against, options: workers ? { workers } : {} });
try {
  await suite.run({
    inputs,
    calls,
    browsers: browsers.map(lab.browser),
    runs,
    scale,
    withPeer: !values["no-peer"],
  });
} finally {
  await lab.close();
}
