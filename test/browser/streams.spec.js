import { expect, test } from "../support/fixtures.js";

/** Blocks of this size travel alone, so a text of several starts helpers. */
const BLOCK = 2 ** 18;

test("streams and pairs give the core's bytes, and the text back", async ({ page }) => {
  const { found, expected } = await page.evaluate(async (block) => {
    const [found, expected] = [[], []];
    const check = async (stream, bytes) => {
      found.push(await sha256(await drain(stream)));
      expected.push(await sha256(bytes));
    };
    const { stream } = client;
    for (const text of [new Uint8Array(0), await new Blob([new Uint8Array(2 ** 20), prose(5000)]).bytes()]) {
      await check(stream.bbwt(text), core.bbwt(text));
      await check(stream.inverseBbwt(stream.bbwt(new Blob([text]))), text);
    }
    // Noise is stored at once, if it has a block of 64 KiB or more to itself.
    const text = await new Blob([noise(3 * block), prose(9000)]).bytes();
    for (const [options, from] of [
      [{ blockSize: block, workers: 2 }, 0],
      [{ blockSize: 2 ** 16, workers: 1 }, 0],
      [{}, 3 * block],
    ]) {
      const part = text.slice(from);
      const packed = core.compress(part, options);
      await check(stream.compress(part, options), packed);
      await check(stream.decompress(stream.compress(new Response(part), options), options), part);
      await check(new Blob([part]).stream().pipeThrough(client.compressionStream(options)), packed);
    }
    const chain = new Blob([text]).stream().pipeThrough(client.compressionStream({ blockSize: block }));
    await check(chain.pipeThrough(client.decompressionStream()), text);
    return { found, expected };
  }, BLOCK);
  expect(found).toEqual(expected);
});

test("a stream is piped to a file, and is the body of a request @firefox", async ({ page }) => {
  const results = await page.evaluate(async () => {
    const handle = await (await navigator.storage.getDirectory()).getFileHandle(namespace, { create: true });
    await client.stream.bbwt("banana").pipeTo(await handle.createWritable());
    const response = new Response(client.stream.inverseBbwt(handle));
    return [await (await handle.getFile()).text(), await response.text()];
  });
  expect(results).toEqual(["annbaa", "banana"]);
});

test("a stream starts when it is read, from the input as it was at the call", async ({ page }) => {
  const result = await page.evaluate(async () => {
    const { client, workers } = watchedClient();
    const bytes = new TextEncoder().encode("banana");
    let pulls = 0;
    client.stream.compress(new ReadableStream({ pull: () => pulls++ }, { highWaterMark: 0 }));
    const stream = client.stream.bbwt(bytes);
    bytes.fill(0);
    await client.store.list();
    return [workers.length, latin(await drain(stream)), pulls];
  });
  expect(result).toEqual([0, "annbaa", 0]);
});

for (const blockSize of [1024, BLOCK]) {
  test(`a block of ${blockSize} bytes goes through both coders before the next is written`, async ({
    page,
  }) => {
    const same = await page.evaluate(async (blockSize) => {
      const { readable, writable } = client.compressionStream({ blockSize, workers: 2 });
      const reader = readable.pipeThrough(client.decompressionStream({ workers: 1 })).getReader();
      const writer = writable.getWriter();
      const same = [];
      for (const seed of [1, 2]) {
        const [read, block] = [reader.read(), noise(blockSize, seed)];
        await writer.write(block.buffer);
        block.fill(0);
        same.push((await sha256((await read).value)) === (await sha256(noise(blockSize, seed))));
      }
      writer.close();
      return [...same, (await reader.read()).done];
    }, blockSize);
    expect(same).toEqual([true, true, true]);
  });
}

test("a stream that is left unread stops reading, holds up no call, and ends its work when cancelled @firefox", async ({
  page,
}) => {
  const result = await page.evaluate(async (blockSize) => {
    const { client, workers } = watchedClient();
    const source = { blocks: 0 };
    const endless = new ReadableStream({
      pull: (controller) => controller.enqueue(noise(blockSize, ++source.blocks)),
      cancel: (reason) => Object.assign(source, { reason }),
    });
    const reader = client.stream.compress(endless, { blockSize, workers: 2 }).getReader();
    for (let reads = 0; reads < 3; reads++) await reader.read();
    const other = latin(await client.bbwt("banana"));
    const running = workers.slice(0, -1);
    await reader.cancel("enough");
    await until(() => source.reason && running.every(({ ended }) => ended));
    return { other, ...source };
  }, BLOCK);
  expect(result).toMatchObject({ other: "annbaa", reason: "enough" });
  expect(result.blocks).toBeLessThanOrEqual(20);
});

test("many round trips at once through one client all end", async ({ page }) => {
  const texts = await page.evaluate(() => {
    const trip = (_, at) => client.stream.decompress(client.stream.compress(`text ${at}`));
    return Promise.all(Array.from({ length: 10 }, trip).map(async (stream) => latin(await drain(stream))));
  });
  expect(texts).toEqual(Array.from({ length: 10 }, (_, at) => `text ${at}`));
});

test("bad data fails the stream, after sound blocks only", async ({ page }) => {
  const results = await page.evaluate(async () => {
    const blockSize = 1024;
    const text = noise(4 * blockSize);
    const packed = core.compress(text, { blockSize });
    const inBlock2 = 13 + 2 * (25 + blockSize) + 100;
    const cases = [
      ["invalid-input", 2, packed.with(inBlock2, packed[inBlock2] ^ 1)],
      ["invalid-input", 2, packed.subarray(0, inBlock2)],
      ["invalid-input", 4, packed.subarray(0, -13)],
      ["invalid-input", 4, Uint8Array.of(...packed, 0)],
      ["invalid-input", 0, packed.subarray(0, 0)],
      ["too-large", 3, packed, { maxOutputSize: 4 * blockSize - 1 }],
    ];
    const results = [];
    for (const [expected, soundBlocks, bytes, options] of cases) {
      const pair = client.decompressionStream(options);
      const writer = pair.writable.getWriter();
      const send = async () => {
        for (let at = 0; at < bytes.length; at += 1100) {
          await writer.write(bytes.subarray(at, at + 1100));
          await sleep(10);
        }
        await writer.close();
      };
      send().catch(() => {});
      for (const stream of [pair.readable, client.stream.decompress(bytes, options)]) {
        const out = [];
        const sink = new WritableStream({ write: (chunk) => void out.push(latin(chunk)) });
        const { code } = await failure(stream.pipeTo(sink));
        const isSound = latin(text.subarray(0, soundBlocks * blockSize)).startsWith(out.join(""));
        results.push({ code, expected, isSound });
      }
    }
    return results;
  });
  for (const { expected, ...result } of results) expect(result).toEqual({ code: expected, isSound: true });
});

test("a stream fails with its call's error, at both ends of a pair @firefox", async ({ page }) => {
  const errors = await page.evaluate(async () => {
    const name = (promise) => failure(promise).then(({ name, code }) => code ?? name);
    const bothEnds = async ({ readable, writable }, act) => {
      const writer = writable.getWriter();
      const read = name(drain(readable));
      act?.(writer).catch(() => {});
      return [await read, await name(writer.closed)];
    };
    const controller = new AbortController();
    const aborted = client.stream.bbwt("banana", { signal: controller.signal });
    controller.abort();
    const errors = {
      argument: await name(drain(client.stream.bbwt(7))),
      aborted: await name(drain(aborted)),
      option: await bothEnds(client.compressionStream({ blockSize: 1 })),
      chunk: await bothEnds(client.compressionStream(), (writer) => writer.write("text")),
      writer: await bothEnds(client.compressionStream(), (writer) => writer.abort(new SyntaxError())),
      data: await bothEnds(client.decompressionStream(), (writer) => writer.write(noise(99))),
    };
    const unread = client.compressionStream();
    client.close();
    return { ...errors, closed: await bothEnds(unread) };
  });
  expect(errors).toEqual({
    argument: "TypeError",
    aborted: "AbortError",
    option: ["RangeError", "RangeError"],
    chunk: ["TypeError", "TypeError"],
    writer: ["SyntaxError", "SyntaxError"],
    data: ["invalid-input", "invalid-input"],
    closed: ["closed", "closed"],
  });
});

test("a response and an async iterable are sources, and as sequences each is one file", async ({ page }) => {
  const result = await page.evaluate(async () => {
    let returned = false;
    async function* chunks(...texts) {
      try {
        for (const text of texts) yield text ? new TextEncoder().encode(text) : 7;
      } finally {
        returned = true;
      }
    }
    const used = new Response("a");
    await used.text();
    const refusals = [await fetch("/missing"), Response.error(), used, chunks("a", "", "b")];
    const errors = await Promise.all(refusals.map((source) => failure(client.bbwt(source))));
    await until(() => returned);
    const sources = [new Response("banana"), chunks("ban", "ana"), new Response(null, { status: 204 })];
    const files = [chunks(">one\nAC", "GT\n"), [new Response(">two\nAC\n"), chunks(">three\nA\n")]];
    return {
      errors: errors.map(({ name, code, message }) => `${code ?? name}: ${message}`),
      texts: await Promise.all(sources.map(async (source) => latin(await client.bbwt(source)))),
      names: await Promise.all(files.map(async (file) => [...(await client.ebwt(file)).names])),
    };
  });
  expect(result).toEqual({
    errors: [
      /^io: .*404/,
      /^io: .*CORS/,
      /^TypeError: source .* has been read/,
      /^TypeError: Each chunk/,
    ].map((words) => expect.stringMatching(words)),
    texts: ["annbaa", "annbaa", ""],
    names: [["one"], ["two", "three"]],
  });
});

test("progress through a stream follows sizeHint, or a Content-Length that counts the same bytes", async ({
  page,
}) => {
  const halfway = await page.evaluate(async () => {
    const options = { blockSize: 1024, workers: 1 };
    const text = noise(64 * 1024);
    const packed = core.compress(text, options);
    const progressAtHalf = async (call, bytes, { headers, type = "basic", sizeHint }) => {
      const manual = manualStream();
      const response = Object.defineProperty(new Response(manual.stream, { headers }), "type", {
        value: type,
      });
      let last = 0;
      const onProgress = ({ fraction }) => (last = fraction);
      const reader = call(response, { ...options, sizeHint, onProgress }).getReader();
      const half = Math.ceil(bytes.length / 2);
      manual.push(bytes.subarray(0, half));
      for (let length = 0; length < 32 * 1024; ) length += (await reader.read()).value.length;
      // Reports that come too soon after the last are dropped.
      await sleep(120);
      manual.push(bytes.subarray(half, half + 1050));
      await reader.read();
      await reader.cancel();
      return Math.round(10 * last) / 10;
    };
    const { compress, decompress } = client.stream;
    const length = { "content-length": text.length };
    return {
      hint: await progressAtHalf(compress, text, { sizeHint: text.length }),
      packedHint: await progressAtHalf(decompress, packed, { sizeHint: packed.length }),
      shortHint: await progressAtHalf(compress, text, { sizeHint: 10 }),
      length: await progressAtHalf(compress, text, { headers: length }),
      encoded: await progressAtHalf(compress, text, { headers: { ...length, "content-encoding": "gzip" } }),
      hidden: await progressAtHalf(compress, text, {
        headers: { ...length, "content-type": "text/csv" },
        type: "cors",
      }),
    };
  });
  expect(halfway).toEqual({ hint: 0.5, packedHint: 0.5, shortHint: 1, length: 0.5, encoded: 0, hidden: 0 });
});
