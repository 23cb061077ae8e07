// Large batches of patterns and reads, which the pool's workers share.
import { expect, test } from "../support/fixtures.js";

test("workers share large batches, and the answers are those of one worker", async ({ page }) => {
  const result = await page.evaluate(async () => {
    const { client, workers } = watchedClient(undefined, { workers: 2 });
    const dna = (length, seed) => latin(noise(length, seed).map((byte) => "ACGT".charCodeAt(byte >>> 6)));
    const genome = dna(20_000, 5);
    const index = await client.indexSequences([
      { sample: "a", source: `>x\n${genome}\n` },
      { sample: "b", source: `>x\n${sdk.reverseComplement(genome.slice(0, 9000))}\n` },
    ]);
    const part = (at, length) => genome.substr((at * 7919) % (genome.length - 1000), length);
    // The work of a batch is reckoned from its letters, and most of these are never reached.
    const absent = dna(85_000, 6) + genome.slice(0, 15_000);
    const patterns = Array.from({ length: 200 }, (_, at) => (at % 2 ? absent : part(at, 12)));
    const pairs = patterns.map((primer, at) => [primer, sdk.reverseComplement(part(at, 300).slice(-15))]);
    const reads = Array.from({ length: 200 }, (_, at) => `${part(at, 40)}${"N".repeat(22_000)}`);
    const calls = [
      (options) => index.countAll(patterns, options),
      (options) => index.locateAll(patterns, options),
      (options) => index.countBy(patterns, "sample", options),
      (options) => index.amplicons(pairs, options),
      (options) => index.mems(reads, { ...options, minLength: 40, maxHits: 1 }),
    ];
    let messages = 0;
    workers[0].addEventListener("message", () => messages++);
    const outcomes = [];
    for (const call of calls) {
      messages = 0;
      const alone = [...(await call({ workers: 1 }))];
      // One message may be the last of the call before.
      const wasAlone = messages <= 1;
      messages = 0;
      const shared = [...(await call({}))];
      outcomes.push([
        alone.length >= 100,
        wasAlone,
        messages > 0,
        JSON.stringify(shared) === JSON.stringify(alone),
      ]);
    }
    return outcomes;
  });
  expect(result).toEqual(Array(5).fill([true, true, true, true]));
});

test("a large batch does not wait for a transform, and an abort leaves the index open", async ({ page }) => {
  const result = await page.evaluate(async () => {
    const { client } = watchedClient(undefined, { workers: 2 });
    const index = await client.indexSequences(["GATTACA"]);
    const patterns = [...Array(100).fill("C".repeat(100_000)), "TGTAATC"];
    const [first, second] = [new AbortController(), new AbortController()];
    const transform = failure(client.stats(noise(60_000_000), { signal: first.signal }));
    const counts = await index.countAll(patterns);
    first.abort();
    const reads = Array(8).fill(noise(4_000_000).map((byte) => "ACGT".charCodeAt(byte >>> 6)));
    const onProgress = ({ phase }) => phase === "matching" && second.abort();
    const aborted = await failure(index.mems(reads, { signal: second.signal, onProgress }));
    return [counts.at(-1), (await transform).name, aborted.name, (await index.countAll(patterns)).at(-1)];
  });
  expect(result).toEqual([1, "AbortError", "AbortError", 1]);
});

test("reads come from the store too, and past a memoryLimit are refused with one that will do", async ({
  page,
}) => {
  const result = await page.evaluate(async () => {
    const index = await client.indexSequences(["GATTACAGGC"]);
    const stored = await client.store.put("reads", ">r\nTTGATTACAT\n");
    const long = new Blob([">n\n", ...Array(30).fill("N".repeat(1 << 20)), "\n"]);
    const options = { minLength: 2 ** 26, memoryLimit: 2 ** 26 };
    const { code, neededMemory } = await index.mems(long, options).catch((error) => error);
    return [
      Array.from(await index.mems(stored, { minLength: 7 }), ({ queryName, start, end }) => [
        queryName,
        start,
        end,
      ]),
      code,
      (await index.mems(long, { ...options, memoryLimit: neededMemory })).length,
    ];
  });
  expect(result).toEqual([[["r", 2, 9]], "out-of-memory", 0]);
});
