// Runs the command as a shell does.

import { spawn } from "node:child_process";
import { once } from "node:events";
import { lstatSync, mkdtempSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { text } from "node:stream/consumers";
import { expect, test } from "@playwright/test";
import { appOnBuild } from "./install.js";

export const FASTA = ">one first\nGAATTCAGGT\n>two\nacctgCCGAA\n";
export const NUMBERS = Array.from({ length: 100_000 }, (_, number) => number).join(" ");

let app;
export let folder;

/** Gives each test of the calling file a folder of its own, with two small files. */
export function inOwnFolders() {
  test.beforeAll(() => {
    app = appOnBuild();
  });

  test.beforeEach(() => {
    folder = mkdtempSync(join(app.folder, "test-"));
    write("fruit", "banana");
    write("records.fa", FASTA);
  });

  test.afterAll(() => app.remove());
}

export const write = (name, content, options) => writeFileSync(join(folder, name), content, options);
export const read = (name) => readFileSync(join(folder, name), "latin1");
const snapshot = () => files().map((name) => [name, lstatSync(join(folder, name)).isFile() && read(name)]);
export const files = () => readdirSync(folder).sort();
export const script = () => join(app.folder, "node_modules/bbwt/dist/cli.js");

/** Runs a line of shell, in which `bbwt` is the command: `{ status, out, error }`. */
export async function shell(line) {
  const program = `set -o pipefail; bbwt() { "$NODE" "$BBWT" "$@"; }; ${line}`;
  // Playwright sets FORCE_COLOR, and Node warns if NO_COLOR is set too. Reading certificates would triple its start.
  const unset = { FORCE_COLOR: undefined, NODE_EXTRA_CA_CERTS: undefined };
  const env = { ...process.env, ...unset, NODE: process.execPath, BBWT: script() };
  const child = spawn("bash", ["-c", program], { cwd: folder, env, stdio: ["ignore", "pipe", "pipe"] });
  const [out, error, [status]] = await Promise.all([
    text(child.stdout),
    text(child.stderr),
    once(child, "exit"),
  ]);
  return { status, out, error };
}

/** Runs each line, all at once. It must succeed in silence but for the output beside it. */
export async function expectOutputs(outputs) {
  const check = async ([line, out]) => expect(await shell(line), line).toEqual({ status: 0, out, error: "" });
  await Promise.all(Object.entries(outputs).map(check));
}

/** Runs each line, all at once. It must fail with `status` and one line of message, and change no file. */
export async function expectFailures(status, messages) {
  const before = snapshot();
  const check = async ([line, message]) => {
    const result = await shell(line);
    expect(result, line).toEqual({ status, out: "", error: expect.stringMatching(/^bbwt: .*\n$/) });
    expect(result.error, line).toMatch(message);
  };
  await Promise.all(Object.entries(messages).map(check));
  expect(snapshot()).toEqual(before);
}
