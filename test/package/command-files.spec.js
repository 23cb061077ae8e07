// The command among files, devices, links and signals: nothing is lost or laid open, and no failure is silent.

import { spawn, spawnSync } from "node:child_process";
import { createHash } from "node:crypto";
import { createSocket } from "node:dgram";
import { once } from "node:events";
import { appendFileSync, chmodSync, chownSync, existsSync, readFileSync, statSync } from "node:fs";
import { join } from "node:path";
import { text } from "node:stream/consumers";
import { expect, test } from "@playwright/test";
import {
  expectFailures,
  expectOutputs,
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

const start = (...words) => spawn(process.execPath, [script(), ...words], { cwd: folder });
const hasPartialFile = () => files().some((name) => name.endsWith(".partial"));

test("a write that is cut short fails, though it is the last", async () => {
  write("numbers", NUMBERS.slice(0, 3000));
  await expectOutputs({ "bbwt compress numbers -o packed": "" });
  expect(await shell("ulimit -f 1; bbwt decompress < packed > cut")).toMatchObject({
    status: 1,
    error: "bbwt: standard output: file too large.\n",
  });
  await expectFailures(1, { "ulimit -f 1; bbwt decompress packed -fo fruit": /fruit: file too large/ });
});

test("it reads and writes a datagram socket", async () => {
  const server = createSocket("udp4").bind(0, "127.0.0.1");
  await once(server, "listening");
  const received = [];
  server.on("message", (message, { port }) => {
    if (received.push(String(message)) > 1) return;
    for (const part of ["ban", "ana", ""]) server.send(part, port, "127.0.0.1");
  });
  try {
    const socket = `/dev/udp/127.0.0.1/${server.address().port}`;
    await expectOutputs({ [`exec 3<>${socket}; printf ready >&3; bbwt transform <&3 >&3`]: "" });
    await expect.poll(() => received).toEqual(["ready", "annbaa"]);
  } finally {
    server.close();
  }
});

test("it reads and writes a block device", async () => {
  write("disk", NUMBERS.slice(0, 4096));
  const { status, stdout } = spawnSync("losetup", ["--find", "--show", join(folder, "disk")]);
  test.skip(status !== 0, "no loop device can be set up");
  const device = String(stdout).trim();
  try {
    await expectOutputs({ [`bbwt < ${device} | bbwt -d`]: NUMBERS.slice(0, 4096) });
    await expectFailures(2, { [`bbwt transform fruit -o ${device}`]: /exists/ });
    await expectOutputs({ [`bbwt transform < fruit > ${device} && head -c 6 ${device}`]: "annbaa" });
  } finally {
    spawnSync("losetup", ["--detach", device]);
  }
});

test("a name for an open descriptor means that descriptor, at its place", async () => {
  await expectOutputs({
    "echo old > log; bbwt transform fruit -fo /dev/stdout >> log; cat log": "old\nannbaa",
    "echo old > other; ln -s /dev/fd/3 link; bbwt transform fruit -o link 3>> other; cat other":
      "old\nannbaa",
    "printf 'skip\\nbanana' > two; { read -r; bbwt transform /dev/stdin -o /dev/stdout; } < two": "annbaa",
  });
});

test("a link as OUT exists even if it dangles, and --force writes where it leads", async () => {
  await shell("ln -s nowhere link");
  await expectFailures(2, { "bbwt transform fruit -o link": /link exists/ });
  await expectOutputs({ "bbwt transform fruit -fo link && readlink link && cat nowhere": "nowhere\nannbaa" });
});

test("an output is open to nobody who could not read the inputs, or the file that it replaces", async () => {
  const own = process.getgid();
  const other = process.getuid() === 0 ? own + 1 : process.getgroups().find((group) => group !== own);
  test.skip(other === undefined, "this user is in only one group");
  const make = (name, mode, group) => {
    write(name, ">r\nAC\n");
    chownSync(join(folder, name), -1, group);
    chmodSync(join(folder, name), mode);
  };
  make("ours", 0o640, own);
  make("theirs", 0o640, other);
  make("public", 0o644, other);
  make("private", 0o600, own);
  make("shared", 0o660, other);
  await expectOutputs({
    "umask 22; bbwt compress theirs -o same-group": "",
    "umask 22; bbwt ebwt ours theirs -o two-groups": "",
    "umask 22; bbwt compress public -o plain": "",
    "umask 22; bbwt compress public -fo private": "",
    "umask 22; printf x | bbwt compress -fo shared": "",
  });
  const access = (name) => [statSync(join(folder, name)).mode & 0o777, statSync(join(folder, name)).gid];
  expect(["same-group", "two-groups", "plain", "private", "shared"].map(access)).toEqual([
    [0o640, other],
    [0o600, own],
    [0o644, own],
    [0o600, own],
    [0o660, other],
  ]);
});

test("a log that grows is read as it was at the start, and any other change is an error", async () => {
  // Noise is stored as it is, which is quick.
  const content = createHash("shake128", { outputLength: 2 ** 24 }).digest();
  /** The child stalls on its full pipe, so `change` comes in the middle of its reading. */
  async function compressWhile(change) {
    write("log", content);
    const child = start("compress", "log", "-o", "-", "--block-size", "1M", "--workers", "1");
    await once(child.stdout, "readable");
    change();
    const [chunks, error, [status]] = await Promise.all([
      child.stdout.toArray(),
      text(child.stderr),
      once(child, "exit"),
    ]);
    write("packed", Buffer.concat(chunks));
    return { status, error };
  }
  expect(await compressWhile(() => appendFileSync(join(folder, "log"), "more"))).toEqual({
    status: 0,
    error: "",
  });
  await expectOutputs({ "(bbwt -d < packed; printf more) | cmp - log": "" });
  expect(await compressWhile(() => write("log", "cut"))).toEqual({
    status: 1,
    error: "bbwt: log: it changed while it was read.\n",
  });
});

test("it reads files whose size is untrue", async () => {
  const paths = ["/sys/devices/system/cpu/possible", "/proc/version"].filter(existsSync);
  test.skip(paths.length === 0, "there is no /sys or /proc");
  await expectOutputs(
    Object.fromEntries(
      paths.map((path) => [`bbwt transform ${path} -o - | bbwt invert`, readFileSync(path, "utf8")]),
    ),
  );
});

for (const signal of ["SIGINT", "SIGQUIT", "SIGTERM"]) {
  test(`${signal} ends it, and leaves no output`, async () => {
    const child = spawn(
      "bash",
      ["-c", 'ulimit -c 0; exec "$@"', "", process.execPath, script(), "compress", "-o", "new"],
      { cwd: folder },
    );
    child.stdin.write("the start");
    await expect.poll(hasPartialFile).toBe(true);
    child.kill(signal);
    expect(await once(child, "exit")).toEqual([null, signal]);
    expect(files()).toEqual(["fruit", "records.fa"]);
  });
}

test("under nohup it outlives its terminal", async () => {
  const child = spawn("nohup", [process.execPath, script(), "transform", "-o", "new"], { cwd: folder });
  await expect.poll(hasPartialFile).toBe(true);
  child.kill("SIGHUP");
  child.stdin.end("banana");
  expect(await once(child, "exit")).toEqual([0, null]);
  expect(read("new")).toBe("annbaa");
});

test("as a container's first process, it ends at SIGTERM", async () => {
  const unshare = ["--user", "--map-root-user", "--pid", "--kill-child"];
  test.skip(spawnSync("unshare", [...unshare, "true"]).status !== 0, "no PID namespace can be made");
  const parent = spawn("unshare", [...unshare, process.execPath, script(), "compress", "-o", "new"], {
    cwd: folder,
  });
  await expect.poll(hasPartialFile).toBe(true);
  const [first] = readFileSync(`/proc/${parent.pid}/task/${parent.pid}/children`, "utf8").match(/\d+/);
  process.kill(Number(first), "SIGTERM");
  expect(await once(parent, "exit")).toEqual([143, null]);
  expect(files()).toEqual(["fruit", "records.fa"]);
});
