// A call that waits for its source or its reader holds no worker, and a client's limits bound all of its calls.

import { watchMemory } from "../../bench/browser/processes.js";
import { expect, test } from "../support/fixtures.js";

const MIB = 2 ** 20;

test("behind 1,000 silent streams, a small call answers, with at most four workers", async ({ page }) => {
  const result = await page.evaluate(async () => {
    const { client, workers } = watchedClient(undefined, { workers: 2 });
    const calls = [
      (source) => client.compress(source).then(core.decompress),
      (source) => client.bbwt(source).then(core.inverseBbwt),
      (source) => drain(client.stream.compress(source)).then(core.decompress),
      (source) => client.index(source).then((index) => index.extract(0, index.length)),
    ];
    const streams = Array.from({ length: 1000 }, manualStream);
    const results = streams.map(({ stream }, at) => calls[at % 4](stream));
    for (const result of results) result.catch(() => {});
    await streams.at(-1).drained();
    const small = latin(await client.bbwt("banana"));
    for (const { push, end } of streams.slice(-4)) {
      push("late");
      end();
    }
    const late = (await Promise.all(results.slice(-4))).map(latin);
    client.close();
    return { small, late, workers: workers.length };
  });
  expect(result).toMatchObject({ small: "annbaa", late: Array(4).fill("late") });
  expect(result.workers).toBeLessThanOrEqual(4);
});

test("an abort frees what a call has gathered, though its generator stays silent", async ({ page }) => {
  const left = await page.evaluate(async () => {
    const stopper = new AbortController();
    async function* stalling() {
      yield new Uint8Array(10 * 2 ** 20);
      await until(async () => (await scratchOnDisk()).length > 0);
      stopper.abort();
      await new Promise(() => {});
    }
    await failure(client.store.bbwt("name", stalling(), { memoryLimit: 2 ** 26, signal: stopper.signal }));
    const left = async () => [...(await scratchOnDisk()), ...(await filesOnDisk())];
    await Promise.race([until(async () => (await left()).length === 0), sleep(10_000)]);
    return left();
  });
  expect(left).toEqual([]);
});

test("eight uploads that trickle do not hold up a ninth", async ({ page }) => {
  const sizes = await page.evaluate(async () => {
    const streams = Array.from({ length: 8 }, manualStream);
    const uploads = streams.map(({ stream }, at) => client.store.decompress(`upload ${at}`, stream));
    const packed = core.compress(noise(5000));
    for (const { push } of streams) push(packed.subarray(0, 100));
    const small = await client.store.decompress(
      "small",
      new Blob([core.compress(Uint8Array.of(1, 2))]).stream(),
    );
    for (const { push, end } of streams) {
      push(packed.subarray(100));
      end();
    }
    return [small, ...(await Promise.all(uploads))].map(({ size }) => size);
  });
  expect(sizes).toEqual([2, ...Array(8).fill(5000)]);
});

test("one client's streams are piped into its other calls with a single worker @firefox", async ({
  page,
}) => {
  const result = await page.evaluate(async () => {
    const { client, workers } = watchedClient(undefined, { workers: 1, memoryLimit: 2 ** 26 });
    const { stream, store } = client;
    const text = noise(5_000_000);
    const packed = stream.compress(stream.bbwt(text), { blockSize: 2 ** 18 });
    await store.inverseBbwt("name", stream.decompress(packed));
    const same = (await sha256(await store.open("name"))) === (await sha256(text));
    const alive = workers.filter(({ ended }) => !ended).length;
    client.close();
    return { same, alive, scratch: await scratchOnDisk() };
  });
  expect(result).toMatchObject({ same: true, scratch: [] });
  expect(result.alive).toBeLessThanOrEqual(2);
});

test("24 readers that fall behind all finish, within the client's limit", async ({
  browserName,
  launchProfile,
  openTab,
}) => {
  test.skip(browserName !== "chromium" || process.platform !== "linux", "Memory is read from /proc");
  // An incognito window would keep the scratch files in memory.
  const page = await openTab((await launchProfile()).context);
  await page.evaluate(async () => {
    window.text = noise(9 * 2 ** 20);
    window.file = await client.store.put("noise", text).then(({ name }) => client.store.open(name));
    client.close();
  });
  const peak = watchMemory();
  const { sizes, waiting } = await page.evaluate(async () => {
    const { stream } = sdk.createClient({ namespace, workers: 2, memoryLimit: 2 ** 27 });
    const again = (left) =>
      new ReadableStream(
        {
          pull: (to) =>
            left-- > 0 ? to.enqueue(text.subarray(left * 2 ** 20, (left + 1) * 2 ** 20)) : to.close(),
        },
        { highWaterMark: 0 },
      );
    const readers = Array.from({ length: 24 }, (_, at) =>
      stream.compress(at % 2 ? file : again(9), { blockSize: 2 ** 23 }).getReader(),
    );
    const read = async (reader, chunks) => {
      let size = 0;
      for (let left = chunks; left > 0; left--) {
        const { done, value } = await reader.read();
        if (done) break;
        size += value.length;
      }
      return size;
    };
    // All stop within their first frame, which makes 192 MiB wait.
    const first = await Promise.all(readers.map((reader) => read(reader, 2)));
    const waiting = (await scratchOnDisk()).length;
    const sizes = [];
    for (const [at, reader] of readers.entries()) sizes.push(first[at] + (await read(reader, Infinity)));
    return { sizes, waiting };
  });
  expect(sizes).toEqual(Array(24).fill(9 * MIB + 13 + 2 * 25 + 13));
  expect(waiting).toBeGreaterThan(8);
  expect(peak() / MIB).toBeLessThan(128 + 64);
});

test("half-read streams that nobody can reach are freed, and one that is being read is not", async ({
  page,
  browserName,
}) => {
  test.skip(browserName !== "chromium", "Only Chromium lets a script start its collector");
  await page.evaluate(async () => {
    Object.assign(window, watchedClient(undefined, { memoryLimit: 2 ** 26 }), { cancelled: 0 });
    const endless = () =>
      new ReadableStream({ pull: (to) => to.enqueue(noise(2 ** 20)), cancel: () => void cancelled++ });
    const starts = [
      () => client.stream.compress(endless()),
      () => endless().pipeThrough(client.compressionStream()),
      () => client.stream.inverseBbwt(new Uint8Array(8 * 2 ** 20)),
    ];
    for (const start of [...starts, ...starts]) {
      const reader = start().getReader();
      await reader.read();
      await reader.read();
    }
    window.silent = manualStream();
    window.awaited = drain(client.stream.bbwt(silent.stream));
  });
  expect((await page.evaluate(() => scratchOnDisk())).length).toBeGreaterThan(0);
  const session = await page.context().newCDPSession(page);
  const left = async () => {
    await session.send("HeapProfiler.collectGarbage");
    return page.evaluate(async () => ({ cancelled, scratch: (await scratchOnDisk()).length }));
  };
  await expect.poll(left).toEqual({ cancelled: 4, scratch: 0 });
  const text = await page.evaluate(async () => {
    silent.push("banana");
    silent.end();
    const text = latin(await awaited);
    await until(() => workers.every(({ ended }) => ended));
    return text;
  });
  expect(text).toBe("annbaa");
});
