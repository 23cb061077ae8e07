// The main calls in WebKitGTK, which has Safari's engine. It has no working file storage, so no store.

import { createHash } from "node:crypto";
import { writeFileSync } from "node:fs";
import { gzipSync } from "node:zlib";
import { test as base, expect } from "@playwright/test";
import { findWebKit } from "../support/browsers.js";
import { serveHarness } from "../support/fixtures.js";
import { evaluateWithStorage, launchWebKit } from "../support/webkit.js";

/** Safari 26.4 has BYOB readers, which WebKitGTK hides. */
const SAFARI_FEATURES = ["ReadableByteStreamAPI"];

const test = base.extend({
  webkit: [
    // biome-ignore lint/correctness/noEmptyPattern: Playwright reads a fixture's needs from this pattern.
    async ({}, use) => {
      const [server, browser] = await Promise.all([
        serveHarness(),
        launchWebKit(findWebKit(), SAFARI_FEATURES),
      ]);
      await use({ page: browser.page, origin: server.origin });
      await browser.close();
      await server.close();
    },
    { scope: "worker" },
  ],
  page: async ({ webkit: { page, origin } }, use) => {
    await page.goto(origin);
    await use(page);
  },
});

test("each transform, on the paper's example", async ({ page }) => {
  const results = await page.evaluate(async () => {
    const text = "cbbcacbbcadacbadacba";
    const fromOne = (positions) => Array.from(positions, (position) => position + 1).join(" ");
    const plain = await client.bwt("banana");
    const extended = await client.ebwt(["ab", "aba"]);
    return {
      bbwt: latin(await client.bbwt(text)),
      inverseBbwt: latin(await client.inverseBbwt("abddbcccccbbbaaabcaa")),
      factors: fromOne((await client.lyndonFactorization(text)).starts),
      circularSuffixArray: fromOne(await client.circularSuffixArray(text)),
      suffixArray: fromOne(await client.suffixArray(text)),
      bwt: [latin(plain.bytes), plain.primaryIndex, latin(await client.inverseBwt(plain))],
      ebwt: [latin(extended.bytes), ...Array.from(await client.inverseEbwt(extended), latin)],
      conjugateArray: fromOne(await client.conjugateArray(["ab", "aba"])),
      runs: (await client.stats(text)).bbwtRuns,
    };
  });
  expect(results).toEqual({
    bbwt: "abddbcccccbbbaaabcaa",
    inverseBbwt: "cbbcacbbcadacbadacba",
    factors: "1 2 5 12 17 20",
    circularSuffixArray: "20 17 12 5 15 10 19 14 7 2 8 3 9 18 13 6 4 1 16 11",
    suffixArray: "20 17 12 5 15 10 19 14 2 7 3 8 4 9 18 13 1 6 16 11",
    bwt: ["annbaa", 4, "banana"],
    // The rotations in order are aab, aba, ab, baa and ba.
    ebwt: ["babaa", "ab", "aba"],
    conjugateArray: "5 3 1 4 2",
    runs: 10,
  });
});

test("a picked file of several chunks gives the bytes that it gives in Node, and comes back", async ({
  page,
}) => {
  const { bbwt } = await import(`${process.env.BBWT_DIST}/core.js`);
  const text = Buffer.from(
    Array.from({ length: 800_000 }, (_, number) => (number * 7919) % 100_003).join(" "),
  );
  const path = test.info().outputPath("numbers.txt");
  writeFileSync(path, text);
  await page.setInputFiles("input", [path]);
  const hashes = await page.evaluate(async () => {
    const bytes = await client.bbwt(document.querySelector("input").files[0]);
    return [await sha256(bytes), await sha256(await client.inverseBbwt(bytes))];
  });
  expect(hashes).toEqual([bbwt(text), text].map((bytes) => createHash("sha256").update(bytes).digest("hex")));
});

test("each kind of source", async ({ page }) => {
  const results = await page.evaluate(async () => {
    const bytes = new TextEncoder().encode("banana");
    const sources = {
      string: "banana",
      view: bytes,
      buffer: bytes.buffer,
      file: new File([bytes], "fruit"),
      stream: new Blob([bytes]).stream(),
    };
    const found = {};
    for (const [kind, source] of Object.entries(sources))
      found[kind] = await client.bbwt(source).then(latin, String);
    return found;
  });
  for (const [kind, result] of Object.entries(results)) expect(result, kind).toBe("annbaa");
});

test("a large Blob is read in slices, because its stream would load all of it", async ({ page }) => {
  const result = await page.evaluate(async () => {
    const { client } = watchedClient(workerAfter("Blob.prototype.stream = () => close()"));
    const bytes = new Uint8Array(9 << 20).fill(97);
    return (await client.stats(new Blob([bytes]))).length;
  });
  expect(result).toBe(9 << 20);
});

test("compression on helpers, and damage", async ({ page }) => {
  const results = await page.evaluate(async () => {
    const text = prose(1_000_000);
    const packed = await client.compress(text, { blockSize: 2 ** 18, workers: 2 });
    return {
      shrinks: packed.length < text.length / 2,
      comesBack: (await sha256(await client.decompress(packed, { workers: 2 }))) === (await sha256(text)),
      cut: (await failure(client.decompress(packed.subarray(0, -9)))).code,
    };
  });
  expect(results).toEqual({ shrinks: true, comesBack: true, cut: "invalid-input" });
});

test("streams, with a response as the source", async ({ page }) => {
  const text = await page.evaluate(async () => {
    const transformed = client.stream.bbwt(new Response("banana"));
    const packed = transformed.pipeThrough(client.compressionStream());
    return latin(await drain(client.stream.decompress(packed)));
  });
  expect(text).toBe("annbaa");
});

test("search in a text, and in gzipped FASTA", async ({ page }) => {
  const results = await page.evaluate(
    async (gzipped) => {
      const text = latin(prose(100_000));
      const pattern = text.slice(500, 503);
      const index = await client.index(text);
      const plasmids = await client.indexSequences(Uint8Array.from(gzipped), { circular: true });
      return {
        found: [...(await index.locate(pattern))],
        scanned: scan(text, pattern),
        hits: [...(await plasmids.locate("GAATTC", { strands: "forward" }))],
      };
    },
    [...gzipSync(">a\nCCGAATTC\n>b\nTTCAGAA\n")],
  );
  expect(results.scanned.length).toBeGreaterThan(1);
  expect(results.found).toEqual(results.scanned);
  expect(results.hits).toMatchObject([
    { name: "a", offset: 2 },
    { name: "b", offset: 4 },
  ]);
});

test("progress rises to 1, and an abort in mid-call leaves the client fit", async ({ page }) => {
  const results = await page.evaluate(async () => {
    const fractions = [];
    await client.bbwt(noise(2_000_000), { onProgress: ({ fraction }) => fractions.push(fraction) });
    const stopper = new AbortController();
    const options = { signal: stopper.signal, onProgress: () => stopper.abort() };
    const aborted = await failure(client.bbwt(noise(20_000_000), options));
    return { fractions, aborted: aborted.name, next: latin(await client.bbwt("banana")) };
  });
  expect(results).toMatchObject({ aborted: "AbortError", next: "annbaa" });
  expect(results.fractions.length).toBeGreaterThan(1);
  expect(results.fractions).toEqual(results.fractions.toSorted((a, b) => a - b));
  expect(results.fractions.at(-1)).toBe(1);
});

test("without file storage, the store is unsupported", async ({ page }) => {
  expect(await page.evaluate(async () => (await failure(client.store.list())).code)).toBe("unsupported");
});

base(
  "with file storage, a handle is a source, and without sync access handles the store is unsupported",
  async () => {
    const server = await serveHarness({ "access-control-allow-origin": "*" });
    const results = await evaluateWithStorage(findWebKit(), `${server.origin}/harness.js`, async () => {
      const handle = await (await navigator.storage.getDirectory()).getFileHandle("fruit", { create: true });
      const writable = await handle.createWritable();
      await writable.write("banana");
      await writable.close();
      return {
        handle: await client.bbwt(handle).then(latin, String),
        put: (await failure(client.store.put("name", "banana"))).code,
        bbwt: (await failure(client.store.bbwt("name", "banana"))).code,
      };
    }).finally(server.close);
    expect(results).toEqual({ handle: "annbaa", put: "unsupported", bbwt: "unsupported" });
  },
);
