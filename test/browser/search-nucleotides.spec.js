// What an index of nucleotides answers with no options, and the calls for genes, reads, guides and primers.
import { expect, test } from "../support/fixtures.js";
import { needsShared, readSharedJson, sharedFolder } from "../support/shared.ts";

test(`the shared cases have their hits, or are refused for their letter${needsShared}`, async ({ page }) => {
  test.skip(!sharedFolder);
  const { fasta, queries } = readSharedJson("cases/defaults.json");
  const answers = await page.evaluate(
    async ([fasta, patterns]) => {
      const index = await client.indexSequences(fasta);
      const answer = (pattern) =>
        index.locate(pattern).then(
          (hits) => Array.from(hits, ({ sequence, offset, strand }) => [sequence, offset, strand]),
          ({ name, message }) => `${name}: ${message}`,
        );
      return Promise.all(
        patterns.map((text) => Promise.all([text, new TextEncoder().encode(text)].map(answer))),
      );
    },
    [fasta, queries.map(({ pattern }) => pattern)],
  );
  for (const [at, { pattern, hits, refusedFor }] of queries.entries()) {
    const refusal = `RangeError: The pattern ${JSON.stringify(pattern)} holds "${refusedFor}"`;
    expect(answers[at]).toEqual(Array(2).fill(hits ?? expect.stringContaining(refusal)));
  }
});

test("the defaults follow the records, and each can be set @firefox", async ({ page }) => {
  const result = await page.evaluate(async () => {
    const [dna, kept, aligned, protein] = await Promise.all([
      client.indexSequences(["ccgattacagg", `${"N".repeat(20)}X`]),
      client.indexSequences(["ccGATTacagg"], { keepCase: true }),
      client.indexSequences(["AC--------GU"]),
      client.indexSequences(">p\nMKNRLEEFQACGT\n"),
    ]);
    const counts = (index, ...queries) => Promise.all(queries.map((query) => index.count(...query)));
    return {
      nucleotides: [dna, kept, aligned, protein].map(({ nucleotides }) => nucleotides),
      dna: await counts(
        dna,
        ["TGTAATC"],
        ["TGTAATC", { strands: "forward" }],
        ["GAUUACA", { iupac: false }],
        ["GAYTACA"],
        ["GAYTACA", { iupac: false }],
        ["GATTACA", { ignoreCase: false }],
        ["5’ GA(C/T) TAC A 3’"],
        ["NX", { iupac: false }],
        ["N".repeat(20), { iupac: false }],
        ["N".repeat(20), { iupac: true }],
      ),
      kept: await counts(kept, ["GATTACA"], ["GATTaca"], ["GATTACA", { ignoreCase: true }]),
      aligned: await counts(aligned, ["-GT"]),
      protein: await counts(protein, ["NR"], ["RN"], ["ACGT"], ["B^"]),
    };
  });
  expect(result).toEqual({
    nucleotides: [true, true, true, false],
    dna: [1, 0, 1, 1, 0, 0, 1, 1, 2, 2],
    kept: [0, 1, 1],
    aligned: [2],
    protein: [1, 0, 1, 0],
  });
});

test("an error shows its pattern, and tells its number and its option", async ({ page }) => {
  const errors = await page.evaluate(async () => {
    const [dna, protein] = await Promise.all([
      client.indexSequences(["GATTACA"]),
      client.indexSequences(["MKLEF"]),
    ]);
    const calls = [
      dna.countAll(["ACG", "AC-G"]),
      dna.countBy(["A", "C", "n".repeat(17)], "record"),
      dna.amplicons([
        ["A", "C"],
        ["A", "C\u001b\u202e"],
      ]),
      dna.locateAll(["GA[AT]"], { iupac: false }),
      dna.locateAll([Uint8Array.of(65, 0xe9)]),
      protein.count("MK", { iupac: true }),
      dna.amplicons(["GAT", "TGT"]),
      dna.count("GAT", { exact: -3 }),
      dna.countBy(["A"], "strain"),
      dna.mems(["GAT"], { minLength: 0 }),
      dna.extract(0, 0, 1, { strand: "minus" }),
      protein.extract(0, 0, 5, { strand: "-" }),
    ];
    const describe = ({ name, patternIndex, option, message }) =>
      `${name} ${patternIndex} ${option} ${message}`;
    return Promise.all(calls.map((call) => call.then(String, describe)));
  });
  const starts = [
    'RangeError 1 undefined The pattern "AC-G" holds "-"',
    'RangeError 2 iupac The pattern "nnnnnnnnnnnnnnnnn" has 17 Ns',
    'RangeError 1 undefined The pattern "C\\u001b\\u{202e}" holds "\\u001b"',
    'RangeError 0 iupac The pattern "GA[AT]" holds "["',
    'RangeError 0 undefined The pattern "A\ufffd" holds "\ufffd"',
    "RangeError undefined iupac These records are not nucleotides",
    "TypeError undefined undefined pairs[0] must be two primers",
    "TypeError undefined undefined options.exact",
    "RangeError undefined undefined grouping",
    "RangeError undefined undefined options.minLength",
    "RangeError undefined undefined options.strand",
    "RangeError undefined undefined There is no reverse complement",
  ];
  expect(errors.map((error, at) => error.slice(0, starts[at].length))).toEqual(starts);
});

test("a record is extracted by its name, whole by default, on either strand", async ({ page }) => {
  const result = await page.evaluate(async () => {
    const index = await client.indexSequences(">a\nAACGN\n>twice\nC\n>twice\nG\n>7\nTTTG\n", {
      circular: true,
    });
    const rna = await client.indexSequences(["AACU"]);
    const minus = { strand: "-" };
    const parts = [
      ["a"],
      ["a", 3],
      ["7"],
      [{ name: "a" }, 1, 3],
      ["a", 3, 7, minus],
      [0, undefined, undefined, minus],
    ];
    return {
      letters: (await Promise.all(parts.map((part) => index.extract(...part)))).map(latin),
      rna: latin(await rna.extract(0, 0, 4, minus)),
      errors: await Promise.all(
        ["twice", "b", { sample: "s", name: "a" }].map((key) => failure(index.extract(key))),
      ),
      complements: ["GATTaca-RYN", "GAUU", ""].map((letters) => sdk.reverseComplement(letters)),
      bytes: [...sdk.reverseComplement(Uint8Array.of(65, 67))],
      refused: await failure((async () => sdk.reverseComplement("MKLE"))()),
    };
  });
  expect(result).toMatchObject({
    letters: ["AACGN", "GN", "TTTG", "AC", "TTNC", "NCGTT"],
    rna: "AGUU",
    errors: ['Several records are named "twice"', 'No record is named "b"', 'No sample is named "s"'].map(
      (words) => ({
        name: "RangeError",
        message: expect.stringContaining(words),
      }),
    ),
    complements: ["NRY-tgtAATC", "AAUC", ""],
    bytes: [71, 84],
    refused: { name: "RangeError", message: expect.stringContaining('"L"') },
  });
});

test("samples tell records of one name apart, in counts, hits and products", async ({ page }) => {
  const result = await page.evaluate(async () => {
    const sample = (sample, letters) => ({ sample, source: `>contig_1\n${letters}\n>${sample}\nGATTACA\n` });
    const index = await client.indexSequences([
      sample("a", "GATTACAGG"),
      sample("b b", "CCCC"),
      sample("a", "TGTAATC"),
    ]);
    const products = await index.amplicons([["GATT", "CCTG"]]);
    return {
      samples: [...index.samples],
      counts: Array.from(await index.countBy(["CCCC", "GATTACA"], "sample"), Object.values),
      mems: (await index.mems(["GGGG"], { minLength: 4 })).at(0).hits.map((hit) => hit.sample),
      bed: await sdk.toBed([...products, ...(await index.locate("CCCC"))], [], { sampleColumn: true }).text(),
      letters: latin(await index.extract({ sample: "b b", name: "contig_1" })),
      errors: await Promise.all(
        ["contig_1", { sample: "a", name: "contig_1" }].map((key) => failure(index.extract(key))),
      ),
    };
  });
  expect(result).toMatchObject({
    samples: ["a", "b b"],
    counts: [
      [0, 1, "b b", 1],
      [1, 0, "a", 4],
      [1, 1, "b b", 1],
    ],
    mems: ["b b"],
    bed: "contig_1\t0\t9\t0\t0\t+\ta\ncontig_1\t0\t4\t0\t0\t+\tb_b\n",
    letters: "CCCC",
    errors: ['the samples "a" and "b b"', "numbers 0 and 4"].map((words) => ({
      name: "RangeError",
      message: expect.stringContaining(words),
    })),
  });
});

test("a gene, reads, a guide and primers each take one call @firefox", async ({ page }) => {
  const result = await page.evaluate(async () => {
    const flip = sdk.reverseComplement;
    const dna = (length, seed) => latin(noise(length, seed).map((byte) => "ACGT".charCodeAt(byte >>> 6)));
    const changed = (text, ...places) =>
      Array.from(text, (base, at) => (places.includes(at) ? flip(base) : base)).join("");
    const [gene, guide] = [dna(100, 11), dna(20, 12)];
    const one = `${dna(500, 13)}N${gene}N${guide}TGG${changed(guide, 0, 3, 6, 9)}AGG${guide}TGA`;
    const two = `N${flip(changed(gene, 40))}N${dna(300, 14)}`;
    const index = await client.indexSequences(`>one\n${one}\n>two\n${two}\n`);
    const fastq = `@r1 x\r\n${flip(gene.slice(50, 80)).toLowerCase()}\r\n+\r\n${"I".repeat(30)}\r\n`;
    const gzipped = new Blob([fastq]).stream().pipeThrough(new CompressionStream("gzip"));
    const query = { mismatches: 4, exact: [-3] };
    const sites = [...(await index.locate(`${guide}NGG`, query))];
    const products = await index.amplicons([
      ["TTTTTTTTTTTTTTTT", gene.slice(0, 20)],
      [gene.slice(0, 20), flip(gene.slice(70, 95))],
    ]);
    const text = await client.index("banana");
    return {
      mems: [...(await index.mems([changed(gene, 40), gzipped], { maxHits: 1 }))].map(({ hits, ...mem }) => ({
        ...mem,
        hits: mem.count === 1 ? hits : hits.length,
      })),
      statistics: [...(await index.matchingStatistics(`${gene.slice(0, 20)}N`))].slice(16),
      ofText: [...(await text.matchingStatistics("nabanx"))],
      counts: [...(await index.countBy([dna(30, 15), gene.slice(0, 30), gene], "record"))].map(Object.values),
      sites: sites.map(({ offset, mismatches }) => [offset, mismatches]),
      marked: (await index.matchedLetters(`${guide}NGG`, sites[1], query))
        .replace(/[A-Z]/g, ".")
        .replace(/[a-z]/g, "x"),
      products: [...products],
      bed: await sdk.toBed(products, ["", `my pair ${"x".repeat(300)}`]).text(),
    };
  });
  const hit = { sequence: 1, name: "two", sample: "", offset: 1, length: 100, strand: "-", mismatches: 0 };
  const label = `my_pair_${"x".repeat(247)}`;
  expect(result).toEqual({
    mems: [
      { query: 0, queryName: "", start: 0, end: 100, count: 1, hits: [hit] },
      { query: 1, queryName: "r1", start: 0, end: 30, count: 2, hits: 1 },
    ],
    statistics: [4, 3, 2, 1, 0],
    ofText: [2, 1, 3, 2, 1, 0],
    counts: [
      [1, 0, "one", 1],
      [1, 1, "two", 1],
      [2, 0, "one", 1],
    ],
    sites: [
      [602, 0],
      [625, 4],
    ],
    marked: "x..x..x..x.............",
    products: [
      { pair: 1, sequence: 0, name: "one", sample: "", offset: 501, length: 95, strand: "+" },
      { pair: 1, sequence: 1, name: "two", sample: "", offset: 6, length: 95, strand: "-" },
    ],
    bed: `one\t501\t596\t${label}\t0\t+\ntwo\t6\t101\t${label}\t0\t-\n`,
  });
});

test("long matches report progress, let other queries pass, and can be aborted", async ({ page }) => {
  const result = await page.evaluate(async () => {
    const dna = (length, seed) => noise(length, seed).map((byte) => "ACGT".charCodeAt(byte >>> 6));
    const index = await client.indexSequences([dna(100_000, 3)]);
    const query = dna(20_000_000, 4);
    const calls = [
      (options) => index.matchingStatistics(query, options),
      (options) => index.mems([query], { ...options, minLength: 9 }),
    ];
    const outcomes = [];
    for (const call of calls) {
      const stopper = new AbortController();
      let isRunning = false;
      const onProgress = ({ phase }) => (isRunning ||= phase === "matching");
      const ended = failure(call({ signal: stopper.signal, onProgress }));
      await until(() => isRunning);
      outcomes.push(await index.count(dna(100, 3)));
      stopper.abort();
      outcomes.push((await ended).name);
    }
    return outcomes;
  });
  expect(result).toEqual([1, "AbortError", 1, "AbortError"]);
});
