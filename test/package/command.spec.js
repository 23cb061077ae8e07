// The command's conversions, messages and help.

import { spawnSync } from "node:child_process";
import { readFileSync, statSync } from "node:fs";
import { join } from "node:path";
import { gzipSync } from "node:zlib";
import { expect, test } from "@playwright/test";
import { putTogether, takeApart } from "../core/compression/container.ts";
import { root } from "./install.js";
import {
  expectFailures,
  expectOutputs,
  FASTA,
  files,
  folder,
  inOwnFolders,
  NUMBERS,
  read,
  script,
  shell,
  write,
} from "./shell.js";

inOwnFolders();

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
    "bbwt ebwt records.fa -o kept --whole-headers && bbwt ebwt kept more.fq.gz -o - | bbwt invert":
      ">one first\nGAATTCAGGT\n>two\nACCTGCCGAA\n>three\nTTT\n",
    "printf '>x\\nab\\n>y\\naba\\n' | bbwt ebwt --cais --keep-case -o pair": "",
  });
  // The rotations in order are aab, aba, ab, baa and ba.
  expect([read("pair.ebwt"), read("pair.ei")]).toEqual(["babaa", "\x01\0\0\0\x02\0\0\0"]);
});

test("index and invert tell files by their content, unless they are raw", async () => {
  write("wrapped", gzipSync(">r\nCCGAA\nTTCGG\n"));
  write("mail", "> You wrote this.\nAnd I do not agree with it.\n");
  write("fruit.gz", gzipSync("banana"));
  write("genome.xz", Buffer.from("\xfd7zXZ\0\0\x04", "latin1"));
  await expectOutputs({
    "cat wrapped | bbwt index | bbwt search - GAATTC --forward-only": "GAATTC\tr\t+\t2\n",
    "bbwt ebwt wrapped -o - | bbwt index | bbwt search - GAATTC --forward-only": "GAATTC\tr\t+\t2\n",
    "bbwt index mail -o - | bbwt search - You": "You\t2\n",
    "bbwt index records.fa --raw -o - | bbwt search - first": "first\t5\n",
    "bbwt invert records.fa --raw -o - | bbwt transform": FASTA,
  });
  await expectFailures(1, {
    "bbwt index fruit.gz -o new": /gzip that holds no sequences.*--raw/,
    "bbwt index genome.xz -o new": /an archive.*--raw/,
    "bbwt invert records.fa -o new": /is FASTA.*--raw/,
  });
});

test("with no command it is a filter, for tar, and joined files decompress together", async () => {
  const tar = `tar -I "$NODE $BBWT --block-size 4K"`;
  await expectOutputs({
    [`${tar} -cf both.bwz fruit records.fa && head -c 4 both.bwz | tail -c 3 && ${tar} -xOf both.bwz`]: `BWZbanana${FASTA}`,
    "(bbwt < fruit; bbwt --block-size 1K < records.fa) | tee joined | bbwt -d && bbwt -d < joined":
      `banana${FASTA}`.repeat(2),
  });
});

test("a small file that stands for more than 64 GiB is refused before any is written", async () => {
  const { compress } = await import(join(script(), "../core.js"));
  const [frame] = takeApart(compress(Buffer.alloc(1024))).frames;
  const frames = Array.from({ length: 129 }, (_, index) => ({ ...frame, index, length: 2 ** 29 }));
  write("huge", putTogether({ blockSize: 2 ** 29, frames }));
  write("small", compress(Buffer.from("banana")));
  await expectOutputs({ "bbwt -d --max-output-size 6 < small": "banana" });
  await expectFailures(1, {
    "bbwt decompress huge -o -": /^bbwt: huge: .*--max-output-size/,
    "cat small | bbwt -d --max-output-size 5": /--max-output-size/,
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
    "bbwt compress fruit -o $'caf\\xe9'": /"caf." is not UTF-8/,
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
    "bbwt ebwt records.fa fruit -o new --cais": /^bbwt: fruit: line 1 is not a header.*"@"\)\.\n/,
    "printf '@r\\nAC' | bbwt ebwt records.fa - -o new": /^bbwt: standard input: .*line 2/,
  });
});

test("its advice names its own commands and options, not the library's", async () => {
  write("../zeros", Buffer.alloc(2 ** 25));
  await expectFailures(1, {
    "bbwt search fruit a": /^bbwt: fruit: .*with bbwt index/,
    "bbwt decompress fruit -o new": /that bbwt compress wrote/,
    "bbwt invert fruit --ebwt -o new": /with bbwt ebwt/,
    "bbwt compress ../zeros -o new --block-size 16M --memory '64 MiB'": /--memory of \d+ MiB/,
    "TMPDIR=missing bbwt invert ../zeros -o new --memory 64M": /temporary folder, TMPDIR.*--memory of/,
  });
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
  const [bare, shown, refused] = await Promise.all([
    onTerminal(""),
    onTerminal("transform fruit -o new"),
    onTerminal("transform fruit -o -"),
  ]);
  expect(bare).toMatchObject({ status: 0, out: expect.stringMatching(/^Usage:/) });
  expect(shown.out).toMatch(/\[[#-]+\] +\d+% \w+/);
  expect(shown.out.endsWith("\r\x1b[K")).toBe(true);
  expect(refused).toMatchObject({ status: 2, out: expect.stringContaining("not written to a terminal") });
});
