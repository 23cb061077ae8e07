// The client on Node's threads. Each script is a process of its own, which must end by itself.

import { truncateSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "@playwright/test";
import { appOnBuild, run } from "./install.js";

const PRELUDE = `
import fs from "node:fs";
import { createClient } from "bbwt";
const client = createClient();
const latin = (bytes) => Buffer.from(bytes).toString("latin1");
const failure = (promise) => promise.then(() => "none", (error) => [error.code, error.message].join(": "));`;

let app;

test.beforeAll(() => {
  app = appOnBuild();
});

test.afterAll(() => app.remove());

/** Runs `script` after the prelude. Gives its result, and how long the process lived on after it. */
async function inNode(script, ...flags) {
  const code = `${PRELUDE}
    const result = await (${script})();
    const end = performance.now();
    process.on("exit", () => console.log(JSON.stringify({ result, lingered: performance.now() - end })));`;
  return JSON.parse(await run(app.folder, process.execPath, ...flags, "--input-type=module", "--eval", code));
}

test("each kind of source, with no store", async () => {
  const { result } = await inNode(async () => {
    fs.writeFileSync("fruit", "banana");
    fs.writeFileSync("reads.fq", "@r1\nACGT\n+\nII\n");
    async function* parts() {
      yield* [Buffer.from("ban"), Buffer.from("ana")];
    }
    const file = await fs.openAsBlob("fruit");
    const sources = [
      "banana",
      Buffer.from("banana"),
      file,
      new Blob([file]),
      fs.createReadStream("fruit"),
      parts(),
      new Response("banana"),
    ];
    return {
      results: await Promise.all(sources.map((source) => client.bbwt(source).then(latin))),
      named: await failure(client.ebwt(new File([await fs.openAsBlob("reads.fq")], "reads.fq"))),
      store: await failure(client.store.put("name", "banana")),
    };
  });
  expect(result.results).toEqual(Array(7).fill("annbaa"));
  expect(result.named).toMatch(/^invalid-input: .*"reads.fq"/);
  expect(result.store).toMatch(/^unsupported/);
});

test("pairs are steps of a pipeline", async () => {
  const { result } = await inNode(async () => {
    const { pipeline } = process.getBuiltinModule("stream/promises");
    fs.writeFileSync("plain", "banana");
    await pipeline(fs.createReadStream("plain"), client.compressionStream(), fs.createWriteStream("packed"));
    const restore = (options) =>
      pipeline(
        fs.createReadStream("packed", options),
        client.decompressionStream(),
        fs.createWriteStream("again"),
      );
    const cut = await failure(restore({ end: 20 }));
    await restore();
    return [cut, fs.readFileSync("again", "latin1")];
  });
  expect(result).toEqual([expect.stringMatching(/^invalid-input/), "banana"]);
});

test("helpers, an open index and a stream that is left unread do not keep the process alive", async () => {
  const { result, lingered } = await inNode(async () => {
    const text = Buffer.from(Array.from({ length: 150_000 }, (_, number) => number).join(" "));
    const options = { blockSize: 2 ** 18, workers: 2 };
    const packed = await client.compress(new Blob([text]), options);
    await createClient().stream.decompress(packed, { workers: 1 }).getReader().read();
    const index = await client.index("banana");
    return [text.equals(await client.decompress(packed, { workers: 2 })), await index.count("ana")];
  });
  expect(result).toEqual([true, 2]);
  // Idle workers are ended after 4 s.
  expect(lingered).toBeLessThan(3000);
});

test("an abort leaves the client fit, and a file that is changed, miscounted or missing is io", async () => {
  writeFileSync(join(app.folder, "sparse"), "");
  truncateSync(join(app.folder, "sparse"), 2 ** 32 + 6);
  const { result } = await inNode(async () => {
    const stopper = new AbortController();
    const options = { signal: stopper.signal, onProgress: () => stopper.abort(new Error("Enough")) };
    fs.writeFileSync("changing", "banana");
    const changed = await fs.openAsBlob("changing");
    fs.appendFileSync("changing", "s");
    return [
      await failure(client.bbwt(new Blob([new Uint8Array(1 << 24)]), options)),
      await failure(client.bbwt(changed)),
      await failure(client.bbwt(await fs.openAsBlob("sparse"))),
      // What Bun.file gives for a missing file.
      await failure(
        client.bbwt(Object.assign(new Blob(), { arrayBuffer: () => fs.promises.readFile("missing") })),
      ),
      latin(await client.bbwt("banana")),
    ];
  });
  // A Node that counts the large file right has it refused for its size.
  const expected = [/Enough/, /^io: /, /^io: .*createReadStream|^too-large/, /^io: .*ENOENT/, /^annbaa$/];
  expect(result).toEqual(expected.map((pattern) => expect.stringMatching(pattern)));
});

test("scratch files go to the temporary folder, and none stays after a call or an abort", async () => {
  test.skip(process.platform !== "linux", "It looks for open files in /proc");
  const { result } = await inNode(async () => {
    process.env.TMPDIR = fs.mkdtempSync(`${process.cwd()}/scratch-`);
    const isScratch = (link) => fs.existsSync(link) && fs.readlinkSync(link).startsWith(process.env.TMPDIR);
    const open = () =>
      fs.readdirSync("/proc/self/fd").filter((name) => isScratch(`/proc/self/fd/${name}`)).length;
    const mebibyte = Buffer.alloc(1 << 20, "b");
    const options = { memoryLimit: 2 ** 26 };
    let opened = 0;
    async function* source(count, atEnd) {
      for (let done = 0; done < count; done++) yield mebibyte;
      opened += open();
      atEnd?.();
    }
    const bytes = await client.bbwt(source(24), options);
    const afterCall = open();
    const stopper = new AbortController();
    await failure(
      client.bbwt(
        source(24, () => stopper.abort()),
        { ...options, signal: stopper.signal },
      ),
    );
    while (open() > 0) await new Promise((resolve) => setTimeout(resolve, 10));
    return {
      isRight: Buffer.alloc(24 << 20, "b").equals(bytes),
      opened,
      afterCall,
      named: fs.readdirSync(process.env.TMPDIR),
    };
  });
  expect(result).toEqual({ isRight: true, opened: 2, afterCall: 0, named: [] });
});

test("the file of an open index that was a source is freed with its call", async () => {
  const { result } = await inNode(async () => {
    const index = await client.indexSequences(["ACGT"]);
    let file;
    const toBlob = async () => {
      file = new WeakRef(await index.toBlob());
      return file.deref();
    };
    const { length } = await index.mems([{ toBlob }], { minLength: 4 });
    await new Promise((resolve) => setTimeout(resolve, 50));
    gc();
    return { length, isKept: file.deref() !== undefined };
  }, "--expose-gc");
  expect(result).toEqual({ length: 1, isKept: false });
});

test("where threads are forbidden, a call is unsupported", async () => {
  const flag = process.allowedNodeEnvironmentFlags.has("--permission")
    ? "--permission"
    : "--experimental-permission";
  const { result } = await inNode(() => failure(client.bbwt("banana")), flag, "--allow-fs-read=*");
  expect(result).toMatch(/^unsupported: No worker thread/);
});

test("bbwt/worker does nothing in a thread that is not ours", async () => {
  const { result } = await inNode(async () => {
    const { Worker } = process.getBuiltinModule("worker_threads");
    const thread = new Worker("./node_modules/bbwt/dist/worker.js", { execArgv: [] });
    return new Promise((resolve) => thread.on("message", resolve).on("exit", resolve));
  });
  expect(result).toBe(0);
});
