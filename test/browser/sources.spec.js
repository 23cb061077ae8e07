import { mkdirSync, rmSync, utimesSync, writeFileSync } from "node:fs";
import { expect, test } from "../support/fixtures.js";

test("every kind of source gives the same result", async ({ page }) => {
  const results = await page.evaluate(async () => {
    const padded = new TextEncoder().encode("..banana..");
    const bytes = padded.slice(2, 8);
    const handle = await (await navigator.storage.getDirectory()).getFileHandle(namespace, { create: true });
    await new Blob([bytes]).stream().pipeTo(await handle.createWritable());
    const frame = document.body.appendChild(document.createElement("iframe")).contentWindow;
    const resizable = new ArrayBuffer(6, { maxByteLength: 64 });
    new Uint8Array(resizable).set(bytes);
    const sources = {
      string: "banana",
      buffer: bytes.buffer,
      resizable,
      view: padded.subarray(2, 8),
      wideView: new Uint16Array(padded.buffer, 2, 3),
      dataView: new DataView(padded.buffer, 2, 6),
      blob: new Blob(["ban", "ana"]),
      file: new File([bytes], "fruit.txt"),
      stream: new Blob([bytes]).stream(),
      handle,
      stored: JSON.parse(JSON.stringify(await client.store.put("fruit", bytes))),
      bufferOfFrame: new frame.Uint8Array(bytes).buffer,
      blobOfFrame: new frame.Blob(["banana"]),
    };
    const entries = Object.entries(sources).map(async ([kind, source]) => [
      kind,
      latin(await client.bbwt(source)),
    ]);
    return Promise.all(entries);
  });
  expect(results).toHaveLength(13);
  for (const [kind, result] of results) expect(result, kind).toBe("annbaa");
});

test("a string means its UTF-8 bytes, and empty sources are empty", async ({ page }) => {
  const results = await page.evaluate(async () => {
    const sources = ["é", "", new Blob([]), new Blob([]).stream(), new ArrayBuffer(0)];
    return Promise.all(sources.map(async (source) => [...(await client.bbwt(source))]));
  });
  expect(results).toEqual([[0xa9, 0xc3], [], [], [], []]);
});

for (const [title, setUp] of [
  ["as byte streams", ""],
  ["where blobs are no byte streams", "Blob.prototype.stream = () => new ReadableStream()"],
]) {
  test(`blobs of many chunks are read exactly, ${title}`, async ({ page }) => {
    const results = await page.evaluate(async (code) => {
      const { client } = watchedClient(workerAfter(code));
      const found = [];
      for (const size of [2 ** 22, 2 ** 22 + 1, 2 ** 23]) {
        const blob = new Blob([noise(size)]);
        await client.store.put("copy", blob);
        found.push([await sha256(await client.store.open("copy")), await sha256(blob)]);
      }
      const bytes = noise(2 ** 22 + 12_345);
      found.push([
        await sha256(await client.inverseBbwt(new Blob([bytes]))),
        await sha256(core.inverseBbwt(bytes)),
      ]);
      return found;
    }, setUp);
    for (const [actual, expected] of results) expect(actual).toBe(expected);
  });
}

test("a stream may have chunks of any size, and reuse its buffer", async ({ page }) => {
  const [actual, expected] = await page.evaluate(async () => {
    const bytes = noise(3_000_000);
    const sizes = [1, 0, 2_500_000, ...Array(5000).fill(7), 464_999];
    const scratch = new Uint8Array(2_500_000);
    let at = 0;
    const pull = (controller) => {
      if (sizes.length === 0) return controller.close();
      const size = sizes.shift();
      scratch.set(bytes.subarray(at, at + size));
      at += size;
      controller.enqueue(scratch.subarray(0, size));
    };
    const result = await client.inverseBbwt(new ReadableStream({ pull }, { highWaterMark: 0 }));
    return [await sha256(result), await sha256(core.inverseBbwt(bytes))];
  });
  expect(actual).toBe(expected);
});

test("inputs are copied at the call, and neither changed nor detached", async ({ page }) => {
  const results = await page.evaluate(async () => {
    const encode = (text) => new TextEncoder().encode(text);
    const [kept, reused, sequence] = [encode("banana"), encode("banana"), encode("abab")];
    const transform = { bytes: encode("bbaa"), rows: Uint32Array.of(2, 1), lengths: Uint32Array.of(2, 2) };
    const calls = [
      client.bbwt(kept),
      client.bbwt(reused),
      client.ebwt([sequence]),
      client.inverseEbwt(transform),
    ];
    for (const array of [reused, sequence, ...Object.values(transform)]) array.fill(0);
    const [first, second, ebwt, strings] = await Promise.all(calls);
    return [kept, first, second, ebwt.bytes, ...strings].map(latin).concat(transform.rows.length);
  });
  expect(results).toEqual(["banana", "annbaa", "annbaa", "bbaa", "ba", "ab", 2]);
});

test("the page's thread reads no file", async ({ page }) => {
  const result = await page.evaluate(async () => {
    const handle = await (await navigator.storage.getDirectory()).getFileHandle(namespace, { create: true });
    await new Blob(["banana"]).stream().pipeTo(await handle.createWritable());
    for (const method of ["arrayBuffer", "bytes", "stream", "text", "slice"]) delete Blob.prototype[method];
    return [latin(await client.bbwt(new Blob(["banana"]))), latin(await client.bbwt(handle))];
  });
  expect(result).toEqual(["annbaa", "annbaa"]);
});

test("a stream that fails is io, with the very cause, and the next call works", async ({ page }) => {
  const result = await page.evaluate(async () => {
    const manual = manualStream();
    const cause = new Error("cable pulled");
    const call = client.bbwt(manual.stream).catch((error) => error);
    manual.push("ban");
    await manual.drained();
    manual.fail(cause);
    const error = await call;
    return [error.code, error.cause === cause, error.message, latin(await client.bbwt("banana"))];
  });
  expect(result).toEqual(["io", true, expect.stringContaining("cable pulled"), "annbaa"]);
});

test("a stream that waits for another call does not block it", async ({ page }) => {
  const result = await page.evaluate(async () => {
    const pull = async (controller) => {
      controller.enqueue(await client.bbwt("banana"));
      controller.close();
    };
    return latin(await client.inverseBbwt(new ReadableStream({ pull }, { highWaterMark: 0 })));
  });
  expect(result).toBe("banana");
});

for (const size of [1000, 5_000_000]) {
  for (const change of ["cut short", "deleted"]) {
    test(`a file of ${size} bytes that is ${change} after it was picked is io`, async ({
      page,
    }, testInfo) => {
      mkdirSync(testInfo.outputDir, { recursive: true });
      const path = testInfo.outputPath("picked.txt");
      writeFileSync(path, Buffer.alloc(size, "abc"));
      utimesSync(path, 1000, 1000);
      await page.setInputFiles("input", path);
      expect(await page.evaluate(() => document.querySelector("input").files[0].size)).toBe(size);
      if (change === "deleted") rmSync(path);
      else writeFileSync(path, "short");

      const results = await page.evaluate(async () => {
        const [file] = document.querySelector("input").files;
        const failures = [await failure(client.bbwt(file)), await failure(client.store.put("copy", file))];
        return { failures, files: await filesOnDisk(), next: latin(await client.bbwt("banana")) };
      });
      const io = { code: "io", cause: expect.any(String), message: expect.stringContaining("pick it again") };
      expect(results).toMatchObject({ failures: [io, io], files: [], next: "annbaa" });
    });
  }
}

test("a handle whose file is gone is io", async ({ page }) => {
  const result = await page.evaluate(async () => {
    const root = await navigator.storage.getDirectory();
    const handle = await root.getFileHandle(namespace, { create: true });
    await root.removeEntry(namespace);
    return failure(client.bbwt(handle));
  });
  expect(result).toMatchObject({ code: "io", cause: "NotFoundError" });
});

test("a handle need not be posted, which WebKit cannot do, and its file is read as it is at the call's turn", async ({
  page,
}) => {
  const results = await page.evaluate(async () => {
    const root = await navigator.storage.getDirectory();
    const real = await root.getFileHandle(namespace, { create: true });
    // A function makes an object uncloneable.
    const handle = { [Symbol.toStringTag]: "FileSystemFileHandle", getFile: () => real.getFile() };
    const stream = client.stream.bbwt(handle);
    await new Blob(["banana"]).stream().pipeTo(await real.createWritable());
    const texts = [latin(await client.bbwt(handle)), latin(await drain(stream))];
    await root.removeEntry(namespace);
    return [...texts, (await failure(client.ebwt([handle]))).code];
  });
  expect(results).toEqual(["annbaa", "annbaa", "io"]);
});

test("a blob past the limit is refused before a worker starts", async ({ page }) => {
  const result = await page.evaluate(async () => {
    const { client, workers } = watchedClient();
    const part = new Blob([new Uint8Array(2 ** 22)]);
    const huge = new Blob(Array(1024).fill(part)).slice(1);
    const calls = [client.bbwt(huge), client.suffixArray(huge), client.inverseBbwt(huge)];
    return {
      codes: (await Promise.all(calls.map(failure))).map(({ code }) => code),
      workers: workers.length,
    };
  });
  expect(result).toEqual({ codes: ["too-large", "too-large", "too-large"], workers: 0 });
});

test("an endless stream is refused at the limit, and cancelled", async ({ page, browserName }) => {
  test.skip(browserName !== "chromium", "It is slow, and the code is the same in each browser");
  const result = await page.evaluate(async () => {
    // Neither the page nor the worker copies the bytes, which would take 4 GiB and most of the time.
    Uint8Array.prototype.set = () => {};
    const { client } = watchedClient(
      workerAfter("Uint8Array.prototype.set = () => {}; delete StorageManager.prototype.getDirectory"),
    );
    const chunk = new Uint8Array(2 ** 24);
    let chunks = 0;
    let cancelled = false;
    const stream = new ReadableStream({
      pull(controller) {
        chunks++;
        controller.enqueue(chunk);
      },
      cancel() {
        cancelled = true;
      },
    });
    return { code: (await failure(client.bwt(stream))).code, chunks, cancelled };
  });
  expect(result).toMatchObject({ code: "too-large", cancelled: true });
  expect(result.chunks).toBeGreaterThanOrEqual(256);
  expect(result.chunks).toBeLessThan(260);
});

test("a job that waits for a blob's stream survives the collector", async ({
  browserName,
  launchOptions,
  launchProfile,
  openTab,
}) => {
  test.skip(browserName !== "chromium", "Only Chromium lets a script start its collector");
  const { context } = await launchProfile({ args: [...launchOptions.args, "--js-flags=--expose-gc"] });
  const size = await (await openTab(context)).evaluate(async () => {
    const stored = await client.store.put("source", new Uint8Array(30_000_000));
    const collecting = workerAfter(`setInterval(() => gc({ type: "major", execution: "async" }), 15)`);
    return (await watchedClient(collecting).client.store.put("copy", stored)).size;
  });
  expect(size).toBe(30_000_000);
});
