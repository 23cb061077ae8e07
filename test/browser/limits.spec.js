// The plans, on inputs that are just too large for one piece within the least limit.

import { expect, test } from "../support/fixtures.js";

const MIB = 2 ** 20;

/** Puts a `text` and its BBWT `column` on `window`, with the least `limit` and a few helpers. */
function prepare(page) {
  return page.evaluate(() => {
    const text = prose(11 * 2 ** 20);
    Object.assign(window, {
      text,
      column: core.bbwt(text),
      limit: { memoryLimit: 2 ** 26 },
      same: async (found, wanted) => (await sha256(await found)) === (await sha256(wanted)),
      stored: async (file) => client.store.open((await file).name),
    });
  });
}

const NO_OPFS = `navigator.storage.getDirectory = () => Promise.reject(new DOMException("", "SecurityError"))`;

test("blocks and sweeps give the bytes of one piece, from any source to any destination @firefox", async ({
  page,
}) => {
  await prepare(page);
  const result = await page.evaluate(async () => {
    const phases = new Set();
    const options = { ...limit, onProgress: ({ phase }) => phases.add(phase) };
    const { store, stream } = client;
    return {
      same: [
        await same(stored(store.bbwt("there", new Blob([text]).stream(), options)), column),
        await same(stored(store.inverseBbwt("there", await store.get("there"), options)), text),
        await same(client.bbwt(new Blob([text]), options), column),
        await same(new Response(stream.inverseBbwt(column, options)).blob(), text),
      ],
      hasMerged: phases.has("merging"),
      files: [(await filesOnDisk()).length, (await scratchOnDisk()).length],
    };
  });
  expect(result).toEqual({ same: [true, true, true, true], hasMerged: true, files: [1, 0] });
});

test("both indexes are built in blocks, and answer as a scan does", async ({ page, browserName }) => {
  test.skip(browserName !== "chromium", "The code is the same in each browser");
  const result = await page.evaluate(async () => {
    const limited = sdk.createClient({ namespace, memoryLimit: 2 ** 26 });
    const letters = new TextDecoder().decode(noise(4_200_000).map((byte) => "ACGT".charCodeAt(byte & 3)));
    const pattern = letters.slice(5000, 5009);
    const text = await limited.index(new Blob([letters]).stream());
    const records = await limited.indexSequences(new Blob([">short\nN\n>long\n", letters]));
    const plans = ["index", "indexSequences"].map((operation) =>
      limited.estimate(letters.length, { operation }),
    );
    const result = {
      inBlocks: (await Promise.all(plans)).map(({ inBlocks }) => inBlocks),
      wanted: scan(letters, pattern),
      inText: [...(await text.locate(pattern))],
      inRecords: Array.from(
        await records.locate(pattern, { strands: "forward" }),
        ({ name, offset }) => name === "long" && offset,
      ),
      scratch: await scratchOnDisk(),
    };
    limited.close();
    return result;
  });
  const { wanted } = result;
  expect(wanted.length).toBeGreaterThan(3);
  expect(result).toEqual({ inBlocks: [true, true], wanted, inText: wanted, inRecords: wanted, scratch: [] });
});

test("a limit that cannot be kept is refused before the work, with the one that would do", async ({
  page,
}) => {
  const result = await page.evaluate(async () => {
    const limited = sdk.createClient({ namespace, memoryLimit: 2 ** 26 });
    const part = new Blob([new Uint8Array(2 ** 22)]);
    const of = (mebibytes) => new Blob(Array(mebibytes / 4).fill(part));
    let pulled = 0;
    const endless = new ReadableStream({ pull: (to) => to.enqueue(new Uint8Array(2 ** 20).fill(++pulled)) });
    const calls = [
      limited.store.bbwt("name", of(3204)),
      limited.store.inverseBbwt("name", of(5000)),
      limited.suffixArray(of(4)),
      limited.index(of(1000)),
      limited.compress(of(16), { blockSize: 2 ** 24 }),
    ];
    const errors = await Promise.all(calls.map((call) => call.catch((error) => error)));
    const wrong = [{ memoryLimit: 2 ** 26 - 1 }, { memoryLimit: "1 GB" }, { workers: 0 }];
    const result = {
      needs: errors.map(({ code, neededMemory }) => code === "out-of-memory" && neededMemory / 2 ** 20),
      stream: await failure(limited.stats(endless)),
      pulled,
      wrong: (await Promise.all(wrong.map((options) => failure(limited.bbwt("a", options))))).map(
        ({ name }) => name,
      ),
      raised: (await failure(limited.suffixArray(part, { memoryLimit: 2 ** 27 }))).code,
      enough: (await client.suffixArray(part, { memoryLimit: errors[2].neededMemory })).length,
      defaultBlocks: (await limited.decompress(await limited.compress(of(16), { workers: 8 }))).length,
    };
    limited.close();
    return result;
  });
  expect(result).toMatchObject({
    wrong: ["RangeError", "TypeError", "RangeError"],
    stream: { code: "out-of-memory", message: expect.stringContaining("stream is too long") },
    raised: "out-of-memory",
    enough: 4 * MIB,
    defaultBlocks: 16 * MIB,
  });
  expect(result.needs.slice(0, 2)).toEqual([65, 100]);
  for (const need of result.needs) expect(need).toBeGreaterThan(64);
  expect(result.pulled).toBeLessThan(20);
});

test("decompress refuses a block that is too large from its header, before it gathers it", async ({
  page,
}) => {
  const result = await page.evaluate(async () => {
    const start = core.compress(noise(10 * 2 ** 20)).subarray(0, 1000);
    const stalled = manualStream();
    stalled.push(start);
    const sources = [stalled.stream, new Blob([start])];
    return Promise.all(sources.map((source) => failure(client.decompress(source, { memoryLimit: 2 ** 26 }))));
  });
  const refusal = { code: "out-of-memory", message: expect.stringContaining("blockSize") };
  expect(result).toMatchObject([refusal, refusal]);
});

test("a refused allocation leads to a smaller plan", async ({ page, browserName }) => {
  test.skip(browserName !== "chromium", "The code is the same in each browser");
  await prepare(page);
  const result = await page.evaluate(async () => {
    const { client } = watchedClient(
      workerAfter(`const refusing = (type, bytesOf) => new Proxy(type, {
          construct(type, args) {
            if (bytesOf(args[0], type) > 12 * 2 ** 20 * (type.BYTES_PER_ELEMENT ? 1 : 3)) throw new RangeError("Refused");
            return new type(...args);
          },
        });
        WebAssembly.Memory = refusing(WebAssembly.Memory, ({ initial }) => initial * 2 ** 16);
        for (const name of ["Uint8Array", "Uint32Array", "Int32Array"]) {
          self[name] = refusing(self[name], (length, type) => typeof length === "number" ? length * type.BYTES_PER_ELEMENT : 0);
        }`),
    );
    const phases = new Set();
    const onProgress = ({ phase }) => phases.add(phase);
    const result = [
      await same(client.bbwt(text, { onProgress }), column),
      await same(client.inverseBbwt(column), text),
    ];
    client.close();
    return [...result, phases.has("merging")];
  });
  expect(result).toEqual([true, true, true]);
});

test("an index whose memory is refused in mid-build is built in blocks", async ({ page, browserName }) => {
  test.skip(browserName !== "chromium", "The failure is simulated");
  const result = await page.evaluate(async () => {
    const letters = new TextDecoder().decode(noise(3_000_000).map((byte) => "ACGT".charCodeAt(byte & 3)));
    const pattern = letters.slice(5000, 5009);
    // Every heap is granted. The first long array of words outside one is not.
    const refuseOnce = `const channel = new BroadcastChannel("${namespace}");
      let hasRefused = false;
      self.Uint32Array = new Proxy(Uint32Array, {
        construct(type, args) {
          if (hasRefused || typeof args[0] !== "number" || args[0] < 50_000) return new type(...args);
          hasRefused = true;
          channel.postMessage("refused");
          throw new RangeError("Refused");
        },
      })`;
    let refusals = 0;
    new BroadcastChannel(namespace).onmessage = () => refusals++;
    const found = [];
    for (const call of ["index", "indexSequences"]) {
      const { client } = watchedClient(
        (index) => (index === 0 ? workerAfter(refuseOnce) : "/dist/worker.js"),
        { workers: 1 },
      );
      const index = await client[call](call === "index" ? letters : [letters]);
      found.push(await index.count(pattern, call === "index" ? {} : { strands: "forward" }));
      client.close();
    }
    return { found, refusals, wanted: scan(letters, pattern).length };
  });
  expect(result).toMatchObject({ found: [result.wanted, result.wanted], refusals: 2 });
});

test("with no OPFS, memory stands in for scratch files as far as the limit allows", async ({ page }) => {
  await prepare(page);
  const result = await page.evaluate(async (script) => {
    const { client } = watchedClient(workerAfter(script));
    const result = {
      same: await same(client.inverseBbwt(new Blob([column]).stream(), limit), text),
      tooLong: await failure(client.inverseBbwt(new Blob([column, column, column]), limit)),
    };
    client.close();
    return result;
  }, NO_OPFS);
  expect(result.same).toBe(true);
  expect(result.tooLong.code).toBe("out-of-memory");
  expect(result.tooLong.message).toMatch(/no file storage.*memoryLimit of \d+ MiB/);
});

test("with no limit given, storage that fails to open a file leads to one piece", async ({
  page,
  browserName,
}) => {
  test.skip(browserName !== "chromium", "The failure is simulated");
  const result = await page.evaluate(async () => {
    Object.defineProperty(navigator, "deviceMemory", { value: 1 / 8 });
    const { client } = watchedClient(
      workerAfter(`FileSystemFileHandle.prototype.createSyncAccessHandle = () =>
        Promise.reject(new DOMException("", "InvalidStateError"))`),
    );
    const letters = new Uint8Array(20 * 2 ** 20).fill(97);
    const { inBlocks } = await client.estimate(letters.length, { operation: "inverseBbwt" });
    const text = await client.inverseBbwt(new Blob([letters]).stream());
    client.close();
    return { inBlocks, same: (await sha256(text)) === (await sha256(letters)) };
  });
  expect(result).toEqual({ inBlocks: true, same: true });
});

test("a full quota is found before the work, and with no limit given one piece is tried", async ({
  browserName,
  launchProfile,
  openTab,
  origin,
}) => {
  const quotaSize = 40 * MIB;
  // Firefox gives a site a fifth of this.
  const firefoxUserPrefs = { "dom.quotaManager.temporaryStorage.fixedLimit": (5 * quotaSize) / 1024 };
  const page = await openTab((await launchProfile({ firefoxUserPrefs })).context);
  if (browserName === "chromium") {
    const session = await page.context().newCDPSession(page);
    await session.send("Storage.overrideQuotaForOrigin", { origin, quotaSize });
  }
  const result = await page.evaluate(async () => {
    Object.defineProperty(navigator, "deviceMemory", { value: 1 / 8 });
    const { store } = sdk.createClient({ namespace });
    const letters = new Blob([new Uint8Array(22 * 2 ** 20)]);
    const phases = [];
    const onProgress = ({ phase }) => phases.push(phase);
    return {
      code: (await failure(store.inverseBbwt("name", letters, { memoryLimit: 2 ** 26, onProgress }))).code,
      phases,
      // The stream's copy and the result do not fit together.
      size: (await store.inverseBbwt("name", letters.stream())).size,
      files: [(await filesOnDisk()).length, (await scratchOnDisk()).length],
    };
  });
  expect(result).toEqual({ code: "quota-exceeded", phases: [], size: 22 * MIB, files: [1, 0] });
});
