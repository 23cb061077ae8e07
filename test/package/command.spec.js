// The command, as a shell runs it.

import { spawn, spawnSync } from "node:child_process";
import { once } from "node:events";
import { mkdtempSync, readdirSync, readFileSync, statSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { text } from "node:stream/consumers";
import { gzipSync } from "node:zlib";
import { expect, test } from "@playwright/test";
import { appOnBuild, root } from "./install.js";

const FASTA = ">one first\nGAATTCAGGT\n>two\nacctgCCGAA\n";
const NUMBERS = Array.from({ length: 100_000 }, (_, number) => number).join(" ");

let app;
let folder;

test.beforeAll(() => {
  app = appOnBuild();
});

test.beforeEach(() => {
  folder = mkdtempSync(join(app.folder, "test-"));
  write("fruit", "banana");
  write("records.fa", FASTA);
});

test.afterAll(() => app.remove());

const write = (name, content, options) => writeFileSync(join(folder, name), content, options);
const read = (name) => readFileSync(join(folder, name), "latin1");
const files = () => readdirSync(folder).sort();
const script = () => join(app.folder, "node_modules/bbwt/dist/cli.js");

/** Runs a line of shell, in which `bbwt` is the command: `{ status, out, error }`. */
async function shell(line) {
  const program = `set -o pipefail; bbwt() { "$NODE" "$BBWT" "$@"; }; ${line}`;
  // Playwright sets FORCE_COLOR, and Node warns if NO_COLOR is set too.
  const env = { ...process.env, FORCE_COLOR: undefined, NODE: process.execPath, BBWT: script() };
  const child = spawn("bash", ["-c", program], { cwd: folder, env, stdio: ["ignore", "pipe", "pipe"] });
  const [out, error, [status]] = await Promise.all([
    text(child.stdout),
    text(child.stderr),
    once(child, "exit"),
  ]);
  return { status, out, error };
}

/** Runs each line, all at once. It must succeed in silence but for the output beside it. */
async function expectOutputs(outputs) {
  const check = async ([line, out]) => expect(await shell(line), line).toEqual({ status: 0, out, error: "" });
  await Promise.all(Object.entries(outputs).map(check));
}

/** Runs each line, all at once. It must fail with `status` and one line of message, and change no file. */
async function expectFailures(status, messages) {
  const before = files().map((name) => [name, read(name)]);
  const check = async ([line, message]) => {
    const result = await shell(line);
    expect(result, line).toEqual({ status, out: "", error: expect.stringMatching(/^bbwt: .*\n$/) });
    expect(result.error, line).toMatch(message);
  };
  await Promise.all(Object.entries(messages).map(check));
  expect(files().map((name) => [name, read(name)])).toEqual(before);
}

test("transforms and compresses, there and back, through files and pipes", async () => {
  write("numbers", NUMBERS, { mode: 0o600 });
  write("old", "old");
  await expectOutputs({
    "bbwt transform fruit -o old --force && cat old && bbwt invert - -o - < old": "annbaabanana",
    "bbwt compress numbers -o packed --block-size 256K --workers 2 --memory 1G && cat packed | bbwt decompress":
      NUMBERS,
    "bbwt transform <(printf '') -o /dev/null": "",
  });
  expect(files()).toEqual(["fruit", "numbers", "old", "packed", "records.fa"]);
  expect(statSync(join(folder, "packed")).mode & 0o777).toBe(0o600);
});

test("keeps a collection, appends to it, and gives its FASTA back", async () => {
  write("more.fq.gz", gzipSync("@three\nTTT\n+\nIII\n"));
  await expectOutputs({
    "bbwt ebwt records.fa -o kept --whole-headers && bbwt ebwt kept more.fq.gz -o - | bbwt invert --ebwt":
      ">one first\nGAATTCAGGT\n>two\nACCTGCCGAA\n>three\nTTT\n",
    "printf '>x\\nab\\n>y\\naba\\n' | bbwt ebwt --cais --keep-case -o pair": "",
  });
  // The rotations in order are aab, aba, ab, baa and ba.
  expect([read("pair.ebwt"), read("pair.ei")]).toEqual(["babaa", "\x01\0\0\0\x02\0\0\0"]);
});

test("searches a text", async () => {
  write("lines", "\ufeffnan\r\n\r\n@b\r\n");
  await expectOutputs({ "bbwt index fruit -o index": "" });
  await expectOutputs({
    "bbwt search - ana absent < index": "ana\t1\nana\t3\n",
    "bbwt search index $'a\\t\\e' A -i --patterns lines --count": "a\\t\\x1b\t0\nA\t3\nnan\t1\n@b\t0\n",
  });
  await expectFailures(2, {
    "bbwt search index a --both-strands": /--both-strands needs an index of sequences/,
  });
});

test("searches sequences", async () => {
  write("guides.fa.gz", gzipSync(">guide one\r\nCAG\r\nGA\r\n"));
  write("sites", "# sites\nGAA TTC \n");
  write("table.csv", "GAATTC\neco,GAATTC\n");
  write("named", "eco GAATTC\n");
  await expectOutputs({ "bbwt index records.fa --circular -o index": "" });
  await expectOutputs({
    "bbwt search index --patterns sites --count": "GAA TTC\t1\n",
    "bbwt search index AGGT --both-strands": "AGGT\tone\t+\t6\nAGGT\ttwo\t-\t0\n",
    "bbwt search index GRRAC --iupac": "GRRAC\ttwo\t+\t7\n",
    "bbwt search index --patterns guides.fa.gz --mismatches 1 --bed": "one\t5\t10\tguide\t1\t+\n",
  });
  await expectFailures(2, { "bbwt search index MEEP --both-strands": /"E"/ });
  await expectFailures(1, {
    "bbwt search index --patterns /dev/null": /holds no patterns/,
    "bbwt search index --patterns table.csv": /table.csv: line 2 holds ",".*FASTA/,
    "bbwt search index --patterns named": /line 1 has a name/,
  });
});

test("prints stats as a table or as JSON, and goes on after a file that fails", async () => {
  const [table, json] = await Promise.all([
    shell("bbwt stats missing fruit"),
    shell("bbwt stats --json < fruit"),
  ]);
  expect(table).toEqual({
    status: 1,
    out: `file   length  alphabetSize  factors  distinctFactors  bbwtRuns  bwtRuns
fruit       6             3        4                3         4        4\n`,
    error: "bbwt: missing: no such file or directory.\n",
  });
  expect(JSON.parse(json.out)).toMatchObject([{ file: "-", length: 6, factors: 4 }]);
});

test("a wrong call is status 2", async () => {
  await expectFailures(2, {
    "bbwt squeeze": /no command "squeeze"/,
    "bbwt compress fruit": /-o OUT/,
    "bbwt compress fruit -o new --circular": /no option --circular/,
    "bbwt compress fruit -o new --memory 2": /--memory must be a size from 64M/,
    "bbwt compress fruit -o records.fa": /records.fa exists/,
    "bbwt compress fruit -o ./fruit --force": /both an input and the output/,
  });
});

test("bad data is status 1, and leaves no output", async () => {
  write("numbers", NUMBERS);
  await expectOutputs({ "bbwt compress numbers -o - --block-size 64K | head -c -9 > cut": "" });
  await expectFailures(1, {
    "bbwt decompress cut -o fruit --force": /^bbwt: cut: /,
    "bbwt ebwt records.fa fruit -o new --cais": /"fruit": line 1 is not a header.*"@"\)\.\n/,
  });
});

test("its advice names its own commands and options, not the library's", async () => {
  write("../zeros", Buffer.alloc(2 ** 25));
  await expectFailures(1, {
    "bbwt search fruit a": /^bbwt: fruit: .*with bbwt index/,
    "bbwt decompress fruit -o new": /that bbwt compress wrote/,
    "bbwt invert fruit --ebwt -o new": /with bbwt ebwt/,
    "bbwt compress ../zeros -o new --memory '64 MiB'": /--block-size.*--memory of \d+ MiB/,
    "TMPDIR=missing bbwt invert ../zeros -o new --memory 64M": /temporary folder, TMPDIR.*--memory of/,
  });
});

test("Ctrl-C leaves no output", async () => {
  const child = spawn(process.execPath, [script(), "compress", "-o", "new"], { cwd: folder });
  child.stdin.write("the start");
  await expect.poll(() => files().length).toBe(3);
  child.kill("SIGINT");
  expect(await once(child, "exit")).toEqual([null, "SIGINT"]);
  expect(files()).toEqual(["fruit", "records.fa"]);
});

test("it is quiet on a closed pipe, and tells its version and its options", async () => {
  write("numbers", NUMBERS);
  const { version } = JSON.parse(readFileSync(join(root, "package.json"), "utf8"));
  await expectOutputs({
    "bbwt transform numbers -o - | head -c 1 | wc -c": "1\n",
    "bbwt help stats | grep -c '^bbwt '": "1\n",
    "bbwt --version": `${version}\n`,
  });
  const optionsIn = (words) => new Set(words.match(/--[a-z][a-z-]+/g));
  const manual = readFileSync(join(root, "docs/command.md"), "utf8");
  expect(optionsIn((await shell("bbwt --help")).out)).toEqual(optionsIn(manual).add("--output"));
});

test("a terminal gets a progress bar, and no binary data", async () => {
  test.skip(
    !/util-linux/.test(spawnSync("script", ["--version"]).stdout),
    "util-linux's script is not installed",
  );
  const onTerminal = (words) => shell(`script -qec '"$NODE" "$BBWT" ${words}' /dev/null`);
  const [shown, refused] = await Promise.all([
    onTerminal("transform fruit -o new"),
    onTerminal("transform fruit -o -"),
  ]);
  expect(shown.out).toMatch(/\[[#-]+\] +\d+% \w+/);
  expect(shown.out.endsWith("\r\x1b[K")).toBe(true);
  expect(refused).toMatchObject({ status: 2, out: expect.stringContaining("not written to a terminal") });
});
