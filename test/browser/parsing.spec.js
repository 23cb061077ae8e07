// The eBWT of a repetitive collection comes from its parse, and is that of the sorter.

import { expect, test } from "../support/fixtures.js";

test.beforeEach(({ page }) =>
  page.evaluate(() => {
    const dna = (length, seed) => noise(length, seed).map((byte) => [65, 67, 71, 84][byte >> 6]);
    /** Near copies, some with a run of N; and then an empty record, a short one, a power and a duplicate. */
    const strains = (count, length) => {
      const genome = dna(length, 1);
      const all = Array.from({ length: count }, (_, at) => {
        const place = (at * 7919) % length;
        return latin(genome.slice().fill(at % 9 ? 65 : 78, place, place + (at % 9 ? 1 : at)));
      });
      return [...all, "", "GAT", "ACGT".repeat(500), all[1]];
    };
    const fasta = (records) =>
      new File(
        records.map((letters, at) => `>r${at}\n${letters}\n`),
        "in.fa",
      );

    /** Runs a call with clocks that let every report through. Only the sorter's own way has the phase "factorizing". */
    const outcomeOf = async (call, records, options) => {
      const { client } = watchedClient(workerAfter("let now = 0; performance.now = () => (now += 100);"));
      let now = 0;
      performance.now = () => (now += 100);
      const phases = new Set();
      const { bytes, rows, lengths, names } = await call(client, {
        ...options,
        onProgress: ({ phase }) => phases.add(phase),
      });
      delete performance.now;
      await client.close();
      const expected = core.ebwt(records.map((letters) => new TextEncoder().encode(letters)));
      const isRight =
        (await sha256(bytes)) === (await sha256(expected.bytes)) &&
        `${rows} ${lengths}` === `${expected.rows} ${expected.lengths}` &&
        names.at(-1) === `r${records.length - 1}`;
      return { isRight, wasParsed: !phases.has("factorizing") };
    };
    Object.assign(globalThis, { dna, strains, fasta, outcomeOf });
  }),
);

test("ebwt and store.ebwt parse a repetitive collection, unless they can append to it", async ({ page }) => {
  const outcomes = await page.evaluate(async () => {
    const records = strains(300, 5000);
    const file = fasta(records);
    const stored = (source) => async (client, options) => {
      await client.store.ebwt("all", source, options);
      return client.openEbwt("all");
    };
    const gzipped = file.stream().pipeThrough(new CompressionStream("gzip"));
    const small = sdk.toEbwtFile(await client.ebwt(fasta(records.slice(0, 200))));
    const rest = new File(
      records.slice(200).map((letters, at) => `>r${200 + at}\n${letters}\n`),
      "rest.fa",
    );
    return [
      await outcomeOf((client, options) => client.ebwt(file, options), records),
      await outcomeOf(stored(gzipped), records, { memoryLimit: 2 ** 26 }),
      await outcomeOf(stored([small, rest]), records),
    ];
  });
  expect(outcomes).toMatchObject([true, true, false].map((wasParsed) => ({ isRight: true, wasParsed })));
});

test("a collection that turns out varied late is sorted after all", async ({ page }) => {
  const outcomes = await page.evaluate(async () => {
    const outcomes = [];
    // The parse is too large to pay, and then too large for its memory.
    for (const [length, options] of [[1e6], [5e6, { memoryLimit: 2 ** 26 }]]) {
      const records = [...strains(300, 5000), latin(dna(length, 2))];
      const call = async (client, options) => {
        await client.store.ebwt("all", fasta(records), options);
        return client.openEbwt("all");
      };
      outcomes.push(await outcomeOf(call, records, options));
    }
    return outcomes;
  });
  expect(outcomes).toMatchObject(Array(2).fill({ isRight: true }));
});

test("many records are added to an index whose file is large enough to be freed", async ({ page }) => {
  const result = await page.evaluate(async () => {
    const records = strains(400, 5000);
    const named = (from, to) =>
      new Blob(
        records.slice(from, to).map((letters, at) => `>${`${from + at}`.padEnd(4000, "x")}\n${letters}\n`),
      );
    const old = await (await client.indexSequences(named(0, 300))).toBlob();
    const index = await client.indexSequences([old, named(300)]);
    return {
      isLarge: old.size > 2 ** 20,
      samples: [299, 300].map((record) => index.sampleOf(record)),
      isRight: latin(await index.extract(399)) === records[399],
    };
  });
  expect(result).toMatchObject({ isLarge: true, isRight: true });
  expect(new Set(result.samples).size).toBe(2);
});
