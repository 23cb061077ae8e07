import { readFileSync } from "node:fs";
import { expect, test } from "../support/fixtures.js";

test("a stored eBWT opens after a reload, and gives its FASTA back", async ({ page }) => {
  const fasta = ">A/Lake Town/1\nACGT\n>A/Lake City/2\n\n>größe\nGGA\n";
  const stored = await page.evaluate(
    (fasta) => client.store.ebwt("flu", fasta.replace("ACGT", "ac\r\ngt"), { names: "header" }),
    fasta,
  );
  expect(stored).toMatchObject({ name: "flu", kind: "ebwt" });
  await page.reload();
  const result = await page.evaluate(async (fasta) => {
    const file = await client.store.open("flu");
    const back = [];
    for (const from of ["flu", file, file.stream(), await client.store.get("flu")]) {
      const opened = await client.openEbwt(from);
      back.push(await sdk.toFasta(await client.inverseEbwt(opened), opened.names).text());
    }
    const direct = await client.ebwt(fasta, { names: "header" });
    const hashOf = async (blob) => sha256(await blob.arrayBuffer());
    return {
      back,
      keys: Object.keys(await client.openEbwt("flu")),
      isSameFile: (await hashOf(file)) === (await hashOf(sdk.toEbwtFile(direct))),
      words: [...(await client.ebwt(fasta)).names],
    };
  }, fasta);
  expect(result).toEqual({
    back: Array(4).fill(fasta),
    keys: ["bytes", "rows", "lengths", "names"],
    isSameFile: true,
    words: ["A/Lake", "A/Lake", "größe"],
  });
});

test("an eBWT file stands for its records in every call, whatever the options say now", async ({ page }) => {
  const fixture = readFileSync(new URL("../fixtures/collection-v1.ebwt", import.meta.url));
  const result = await page.evaluate(
    async (bytes) => {
      const file = new File([Uint8Array.from(bytes)], "reads.fasta");
      const strings = ["GTACAACG", "", "CGGCACACACGT", "C", "acac"];
      const mixed = await client.ebwt(["T", file, new Blob([">x y\nca\n"])]);
      const index = await client.indexSequences(file);
      return {
        sequences: Array.from(await client.inverseEbwt(mixed), latin),
        names: [...mixed.names],
        isSameOrder: `${await client.conjugateArray(file)}` === `${await client.conjugateArray(strings)}`,
        hits: Array.from(await index.locate("CGGC"), ({ name }) => name),
      };
    },
    [...fixture],
  );
  expect(result).toEqual({
    sequences: ["T", "GTACAACG", "", "CGGCACACACGT", "C", "acac", "CA"],
    names: ["", "one", "empty", "größe 试样", "", "one", "x"],
    isSameOrder: true,
    hits: ["größe 试样"],
  });
});

test("appending and merging write the file of one build", async ({ page }) => {
  const hashes = await page.evaluate(async () => {
    const letters = (from, length) =>
      Array.from({ length }, (_, at) => "ACGT"[(Math.imul(from + at, at + 77) % 1009) & 3]).join("");
    const genome = letters(1, 200_000);
    const old = new Blob([`>genome\n${genome}\n>power\nACAC\n>empty\n`]);
    const more = new Blob([
      `>read\n${genome.slice(500, 9000)}\n>rotation\nCA\n>other\n${letters(5, 3000)}\n`,
    ]);
    const { store } = client;
    const hashOf = async ({ name }) => sha256(await (await store.open(name)).arrayBuffer());
    const [first, second] = [await store.ebwt("first", old), await store.ebwt("second", more)];
    return {
      forward: [
        await hashOf(await store.ebwt("all", [old, more])),
        await hashOf(await store.ebwt("all", [first, more])),
        await hashOf(await store.ebwt("all", [first, second])),
      ],
      swapped: [
        await hashOf(await store.ebwt("all", [more, old])),
        await hashOf(await store.ebwt("all", [second, first])),
      ],
      backward: [
        await hashOf(await store.ebwt("all", [more, "AC", old, more])),
        await hashOf(await store.ebwt("first", [second, "AC", first, more])),
      ],
    };
  });
  expect(new Set(hashes.forward).size).toBe(1);
  expect(new Set(hashes.swapped).size).toBe(1);
  expect(new Set(hashes.backward).size).toBe(1);
  expect(hashes.backward[0]).not.toBe(hashes.forward[0]);
});

test("an append that fails or is aborted leaves the stored collection whole", async ({ page }) => {
  const result = await page.evaluate(async () => {
    const stored = await client.store.ebwt("all", ">a\nACGT\n");
    const damaged = await failure(client.store.ebwt("all", [stored, new Blob(["@b\nAC\n+\nI\n"])]));
    const controller = new AbortController();
    const options = { signal: controller.signal, onProgress: () => controller.abort() };
    const aborted = await failure(client.store.ebwt("all", [stored, manualStream().stream], options));
    return { failures: [damaged.code, aborted.name], names: [...(await client.openEbwt("all")).names] };
  });
  expect(result).toEqual({ failures: ["invalid-input", "AbortError"], names: ["a"] });
});

test("a missing, foreign or damaged file, and a wrong option, are refused", async ({ page }) => {
  const failures = await page.evaluate(async () => {
    await client.store.put("fasta", ">a\nACGT\n");
    const cut = sdk.toEbwtFile(await client.ebwt(["ACGT"])).slice(0, -1);
    const calls = [
      client.openEbwt("missing"),
      client.openEbwt("fasta"),
      client.openEbwt(cut),
      client.store.ebwt("all", [cut, "A"]),
      client.openEbwt(""),
      client.ebwt(["A"], { names: "line" }),
    ];
    return (await Promise.all(calls.map(failure))).map(({ code, name }) => code ?? name);
  });
  expect(failures).toEqual(["not-found", ...Array(3).fill("invalid-input"), "RangeError", "RangeError"]);
});

test("under a memoryLimit, building and appending give the same file, or say what they need", async ({
  page,
}) => {
  const result = await page.evaluate(async () => {
    // The names alone pass the share of the limit that stays in memory, and the letters one piece.
    const letters = new TextDecoder().decode(noise(6_000_000).map((byte) => "ACGT".charCodeAt(byte & 3)));
    const reads = Array.from(
      { length: 6000 },
      (_, i) => `>${`${i}`.padEnd(2500, "n")}\n${letters.substr(1000 * i, 1000)}\n`,
    );
    const [old, more] = [new Blob(reads), new Blob(reads.slice(0, 100))];
    const { store } = client;
    const options = { memoryLimit: 2 ** 26 };
    const phases = new Set();
    const stored = await store.ebwt("old", old, { ...options, onProgress: ({ phase }) => phases.add(phase) });
    await store.ebwt("appended", [stored, more], options);
    const whole = await sha256(sdk.toEbwtFile(await client.ebwt([old, more])));
    return {
      wasMerged: phases.has("merging"),
      isSame: (await sha256(await store.open("appended"))) === whole,
      refusal: await failure(store.ebwt("many", Array(4).fill(stored), options)),
      estimate: await client.estimate(2 ** 26, { operation: "store.ebwt", ...options }),
    };
  });
  expect(result).toMatchObject({
    wasMerged: true,
    isSame: true,
    refusal: { code: "out-of-memory", message: expect.stringMatching(/needs a memoryLimit of \d+ MiB/) },
  });
  expect(result.estimate.memoryBytes).toBeLessThanOrEqual(2 ** 27);
  expect(result.estimate.storageBytes).toBeGreaterThan(2 ** 27);
});

test("the limit that a refusal names will do, and estimate has told of it", async ({ page, browserName }) => {
  test.skip(browserName !== "chromium", "The code is the same in each browser");
  const results = await page.evaluate(async () => {
    const memoryLimit = 2 ** 26;
    const stored = sdk.toEbwtFile(await client.ebwt(["A".repeat(6e6)]));
    const fasta = new Blob([">long\n", "C".repeat(8e6)]);
    const shortRecords = new Blob(Array(30).fill(">\n".repeat(1e5)).concat("A"));
    const results = [];
    for (const [files, size, ebwtSize] of [
      [[stored, fasta], stored.size + fasta.size, stored.size],
      [[shortRecords], 32 * 3e6, 0],
    ]) {
      const { neededMemory } = await client.ebwt(files, { memoryLimit }).catch((error) => error);
      const estimate = await client.estimate(size, { operation: "ebwt", ebwtSize, memoryLimit });
      const { rows } = await client.ebwt(files, { memoryLimit: neededMemory });
      results.push([neededMemory > memoryLimit, estimate.neededMemory >= neededMemory, rows.length]);
    }
    return results;
  });
  expect(results).toEqual([
    [true, true, 2],
    [true, true, 3e6],
  ]);
});
