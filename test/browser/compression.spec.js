import { expect, test } from "../support/fixtures.js";

/** Blocks of this size travel alone, so a text of several starts helpers. */
const BLOCK = 2 ** 18;

test("any number of workers and any kind of source give the core's bytes, and the text back", async ({
  page,
}) => {
  const { expected, found } = await page.evaluate(async (block) => {
    // Noise is stored at once, so later blocks finish before earlier ones.
    const first = [prose(70_000), new Uint8Array(block - 70_000)];
    const text = await new Blob([...first, noise(4 * block), prose(999)]).bytes();
    const [expected, found] = [[], []];
    for (const [blockSize, workers, as] of [
      [block, 1, (bytes) => bytes],
      [block, 2, (bytes) => new Blob([bytes]).stream()],
      [block, undefined, (bytes) => client.store.put("source", bytes)],
      [70_001, 3, (bytes) => new Blob([bytes])],
    ]) {
      const packed = await client.compress(await as(text), { blockSize, workers });
      const back = await client.decompress(await as(packed), { workers });
      found.push([await sha256(packed), await sha256(back)]);
      expected.push([await sha256(core.compress(text, { blockSize })), await sha256(text)]);
    }
    return { expected, found };
  }, BLOCK);
  expect(found).toEqual(expected);
});

test("sizes at the edges of blocks and batches come back", async ({ page }) => {
  const wrong = await page.evaluate(async (block) => {
    const wrong = [];
    for (const size of [0, 1, 2, 1023, 1024, 1025, block - 1, block, block + 1, 2 * block]) {
      const text = size < block - 1 ? prose(size) : noise(size);
      const blockSize = size < block - 1 ? 1024 : block / 4;
      const packed = await client.compress(new Blob([text]).stream(), { blockSize, workers: 1 });
      const copies = [core.decompress(packed), await client.decompress(packed, { workers: 1 })];
      for (const copy of copies) if ((await sha256(copy)) !== (await sha256(text))) wrong.push(size);
    }
    return wrong;
  }, BLOCK);
  expect(wrong).toEqual([]);
});

test("blocks of several chunks go from store to store, under one name", async ({ page }) => {
  const result = await page.evaluate(async () => {
    const { store } = client;
    const text = new Blob([noise(6_000_000), new Uint8Array(5_000_000)]);
    const packed = await store.compress("file", await store.put("file", text), { blockSize: 5_000_000 });
    const back = await store.decompress("file", packed);
    const same = (await sha256(await store.open("file"))) === (await sha256(text));
    return { packed, back, same, files: (await filesOnDisk()).length };
  });
  expect(result).toMatchObject({
    packed: { kind: "compressed" },
    back: { kind: "file", size: 11_000_000 },
    same: true,
    files: 1,
  });
  expect(result.packed.size).toBeLessThan(6_100_000);
});

test("helpers come from createWorker, only as many as can work, and end with the client", async ({
  page,
}) => {
  const counts = await page.evaluate(async (blockSize) => {
    const started = async (blocks, workers, device = {}) => {
      for (const [name, value] of Object.entries(device)) {
        Object.defineProperty(navigator, name, { value, configurable: true });
      }
      const watched = watchedClient();
      await watched.client.compress(noise(blocks * blockSize), { blockSize, workers });
      watched.client.close();
      return [watched.workers.length, watched.workers.filter(({ ended }) => !ended).length];
    };
    const device = (cores, gibibytes) => ({ hardwareConcurrency: cores, deviceMemory: gibibytes });
    return {
      oneBlock: await started(1, 4),
      oneWorker: await started(4, 1),
      twoWorkers: await started(9, 2),
      twoCores: await started(9, undefined, device(2, 8)),
      littleMemory: await started(9, undefined, device(8, 0.25)),
    };
  }, BLOCK);
  // One of them is the streams' worker.
  expect(counts).toEqual({
    oneBlock: [2, 0],
    oneWorker: [2, 0],
    twoWorkers: [3, 0],
    twoCores: [3, 0],
    littleMemory: [2, 0],
  });
});

test("helpers stay warm between calls, a dead one is replaced, and all end when idle", async ({ page }) => {
  const started = await page.evaluate(async (blockSize) => {
    const { client, workers } = watchedClient();
    const started = [];
    const compress = async () => {
      await client.compress(noise(4 * blockSize), { blockSize, workers: 2 });
      started.push(workers.length);
    };
    await compress();
    await client.bbwt("needs no helper");
    await compress();
    workers[1].dispatchEvent(new ErrorEvent("error"));
    const { setTimeout } = window;
    window.setTimeout = (callback, delay) => setTimeout(callback, Math.min(delay, 100));
    await compress();
    await until(() => workers.every(({ ended }) => ended));
    return started;
  }, BLOCK);
  expect(started).toEqual([3, 3, 4]);
});

test("a helper's error keeps its code, and does not wait for a stalled source", async ({ page }) => {
  const error = await page.evaluate((blockSize) => {
    const packed = core.compress(noise(3 * blockSize), { blockSize });
    const { stream, push } = manualStream();
    push(packed.with(100, packed[100] ^ 1).subarray(0, -100));
    return failure(client.decompress(stream, { workers: 2 }));
  }, BLOCK);
  expect(error).toMatchObject({ code: "invalid-input", message: expect.stringContaining("block 0 fails") });
});

test("a source is read only a few blocks ahead of the slowest helper", async ({ page }) => {
  const result = await page.evaluate(async (blockSize) => {
    const stalled = workerAfter(`addEventListener("message", (event) => event.stopImmediatePropagation())`);
    const { client, workers } = watchedClient((index) => (index === 1 ? stalled : "/dist/worker.js"));
    let read = 0;
    const endless = new ReadableStream({
      pull: (controller) => controller.enqueue(noise(blockSize, ++read)),
    });
    const outcome = failure(client.store.compress("name", endless, { blockSize, workers: 2 }));
    await until(() => workers.length === 3);
    await sleep(700);
    client.close();
    return { read, code: (await outcome).code };
  }, BLOCK);
  expect(result.code).toBe("closed");
  expect(result.read).toBeLessThanOrEqual(16);
});

test("progress rises through the work of all helpers", async ({ page }) => {
  const runs = await page.evaluate(async (blockSize) => {
    const runs = { compressing: [], decompressing: [] };
    const options = (phase) => ({ blockSize, workers: 2, onProgress: (report) => runs[phase].push(report) });
    const packed = await client.compress(prose(8 * blockSize), options("compressing"));
    await client.decompress(packed, options("decompressing"));
    return runs;
  }, BLOCK);
  for (const [phase, reports] of Object.entries(runs)) {
    const fractions = reports.map(({ fraction }) => fraction);
    expect(fractions).toEqual(fractions.toSorted((a, b) => a - b));
    expect(fractions.indexOf(1)).toBe(fractions.length - 1);
    expect(reports.some((report) => report.phase === phase && report.fraction > 0.1)).toBe(true);
  }
});

const interruptions = {
  abort: [() => controller.abort(), { name: "AbortError" }],
  "a killed helper": [() => workers[2].terminate(), { code: "worker-failed" }],
  "a killed reader": [() => workers[1].terminate(), { code: "worker-failed" }],
};

for (const [title, [interrupt, error]] of Object.entries(interruptions)) {
  test(`${title} ends every worker of the pool, and leaves the store as it was`, async ({ page }) => {
    await page.evaluate(async (blockSize) => {
      // The first worker stores the old file, and the second reads the stream. The third never hears of its
      // batch, so it is at work when it is killed: an idle one would only be replaced.
      const deaf = workerAfter(`addEventListener("message", (event) => event.stopImmediatePropagation())`);
      const watched = watchedClient((index) => (index === 2 ? deaf : "/dist/worker.js"));
      Object.assign(window, watched, { controller: new AbortController() });
      await client.store.put("name", "old");
      const block = prose(blockSize);
      const endless = new ReadableStream({ pull: (controller) => controller.enqueue(block) });
      const options = { blockSize, workers: 2, signal: controller.signal };
      window.outcome = failure(client.store.compress("name", endless, options));
      await until(() => workers[2]?.greeted);
    }, BLOCK);
    await page.evaluate(interrupt);
    expect(await page.evaluate(() => outcome)).toMatchObject(error);
    const after = await page.evaluate(async () => {
      await until(async () => workers.every(({ ended }) => ended) && (await filesOnDisk()).length === 1);
      return [await storedText("name"), latin(await client.decompress(await client.compress("next")))];
    });
    expect(after).toEqual(["old", "next"]);
  });
}

test("a helper that fails to load fails the call", async ({ page }) => {
  const error = await page.evaluate((blockSize) => {
    const { client } = watchedClient((index) => (index === 0 ? "/dist/worker.js" : "/missing.js"));
    return failure(client.compress(noise(3 * blockSize), { blockSize, workers: 2 }));
  }, BLOCK);
  expect(error).toMatchObject({ code: "worker-failed", message: expect.stringContaining("failed to load") });
});

test("bad data is refused with its cause, from a blob and from a stream, and stores nothing", async ({
  page,
}) => {
  const { failures, kept } = await page.evaluate(async (blockSize) => {
    await client.store.put("name", "old");
    const packed = core.compress(noise(3 * blockSize), { blockSize });
    const [header, frame] = [13, 25 + blockSize];
    const part = (from, to) => packed.subarray(header + from * frame, to && header + to * frame);
    const cases = [
      ["invalid-input", "empty", []],
      ["invalid-input", "magic number", ["plain text, and long enough"]],
      ["invalid-input", "truncated within block 1", [packed.subarray(0, frame + 100)]],
      ["invalid-input", "end mark", [packed.subarray(0, header + 2 * frame)]],
      ["invalid-input", "out of order", [packed.subarray(0, header), part(1, 2), part(0, 1), part(2)]],
      ["invalid-input", "trailing bytes", [packed, "\n"]],
      ["invalid-input", "block 1 fails", [packed.with(frame + 100, packed[frame + 100] ^ 1)]],
      ["unsupported", "version 200", [packed.with(4, 200)]],
      ["too-large", "maxOutputSize", [packed], 3 * blockSize - 1],
    ];
    const failures = [];
    for (const [code, words, parts, maxOutputSize] of cases) {
      const [blob, options] = [new Blob(parts), { maxOutputSize, workers: 2 }];
      failures.push([code, words, await failure(client.decompress(blob, options))]);
      failures.push([code, words, await failure(client.store.decompress("name", blob.stream(), options))]);
    }
    await until(async () => (await filesOnDisk()).length === 1);
    return { failures, kept: await storedText("name") };
  }, BLOCK);
  for (const [code, words, error] of failures) {
    expect(error).toMatchObject({ code, message: expect.stringContaining(words) });
  }
  expect(kept).toBe("old");
});

test("a file past maxOutputSize is refused before any block is decoded", async ({ page }) => {
  const result = await page.evaluate(async (blockSize) => {
    const { client, workers } = watchedClient();
    const size = 8 * blockSize;
    const packed = core.compress(new Uint8Array(size), { blockSize });
    const { code } = await failure(client.decompress(packed, { maxOutputSize: size - 1, workers: 2 }));
    const started = workers.length;
    const { length } = await client.decompress(packed, { maxOutputSize: size, workers: 1 });
    return { code, started, exact: length === size };
  }, BLOCK);
  // To decode, it would have started a third.
  expect(result).toEqual({ code: "too-large", started: 2, exact: true });
});

test("estimate follows the block size and not the file's, and bounds the stored size", async ({ page }) => {
  const result = await page.evaluate(async () => {
    const memory = async (size, operation, options) =>
      (await client.estimate(size, { operation, workers: 2, ...options })).memoryBytes;
    const rises = async (operation) => ({
      size: (await memory(2 ** 40, operation)) > (await memory(2 ** 30, operation)),
      block: (await memory(2 ** 30, operation, { blockSize: 2 ** 26 })) > (await memory(2 ** 30, operation)),
      workers: (await memory(2 ** 30, operation, { workers: 3 })) > (await memory(2 ** 30, operation)),
    });
    const options = { blockSize: 1024, workers: 1 };
    const { size } = await client.store.compress("noise", noise(100_000), options);
    const bound = (size) => client.estimate(size, { operation: "store.compress", ...options });
    return {
      inStore: [await rises("store.compress"), await rises("store.decompress")],
      inMemory: [await rises("compress"), await rises("decompress")],
      growth: size - core.compress(new Uint8Array(0)).length,
      allowed: (await bound(100_000)).storageBytes - (await bound(0)).storageBytes,
    };
  });
  expect(result.inStore).toEqual(Array(2).fill({ size: false, block: true, workers: true }));
  expect(result.inMemory).toEqual(Array(2).fill({ size: true, block: true, workers: true }));
  expect(result.growth).toBe(result.allowed);
});
