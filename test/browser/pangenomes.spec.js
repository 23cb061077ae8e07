import { expect, test } from "../support/fixtures.js";

test.beforeEach(({ page }) =>
  page.evaluate(() => {
    let state = 1;
    const random = (below) => {
      state ^= state << 13;
      state ^= state >>> 17;
      state ^= state << 5;
      return (state >>> 0) % below;
    };
    const dna = (length) => latin(Uint8Array.from({ length }, () => [65, 67, 71, 84][random(4)]));
    /** Each descends from an earlier one. Some have a stretch of N. */
    const strains = (count, length) => {
      const all = [dna(length)];
      while (all.length < count) {
        const [parent, at] = [all[random(all.length)], random(length)];
        const change = all.length % 20 === 0 ? "N".repeat(Math.min(500, length - at)) : dna(1);
        all.push(parent.slice(0, at) + change + parent.slice(at + change.length));
      }
      return all;
    };
    const fasta = (records, name = "in.fa", first = 0) =>
      new File([records.map((letters, at) => `>r${first + at}\n${letters}\n`).join("")], name);
    const kindOf = async (index) =>
      (await (await index.toBlob()).slice(20, 21).bytes())[0] ? "runs" : "tree";

    /** The kind of an index, once its records and hits are found to be those of `records`. */
    const checked = async (index, records) => {
      const fail = (what) => Promise.reject(new Error(`Wrong ${what}`));
      if (String(index.lengths) !== String(records.map(({ length }) => length))) return fail("lengths");
      for (const at of [0, records.length >> 1, records.length - 1]) {
        if (latin(await index.extract(at)) !== records[at]) return fail(`record ${at}`);
        const pattern = (records[at] + records[at])
          .substr(Math.max(0, records[at].length - 40), 50)
          .replace(/N/g, "A");
        for (const part of [pattern.slice(0, 12), pattern.slice(25)].filter(Boolean)) {
          const hits = Array.from(await index.locate(part, { strands: "forward", iupac: false }), (hit) => [
            hit.sequence,
            hit.offset,
          ]);
          const expected = records.flatMap((letters, record) =>
            scan(index.circular ? letters + letters.slice(0, part.length - 1) : letters, part).map(
              (offset) => [record, offset],
            ),
          );
          if (String(hits) !== String(expected)) return fail(`hits of ${part}`);
        }
      }
      return kindOf(index);
    };
    Object.assign(globalThis, { dna, strains, fasta, kindOf, checked });
  }),
);

test("a repetitive collection is held as runs, from any source, and opens after a reload @firefox", async ({
  page,
}) => {
  const { kinds, sizes, runs, hits, fractions } = await page.evaluate(async () => {
    const records = [...strains(300, 4000), ""];
    const file = fasta(records);
    const gzipped = file.stream().pipeThrough(new CompressionStream("gzip"));
    const ebwtFile = sdk.toEbwtFile(await client.ebwt(records));
    const [kinds, sizes, runs, fractions] = [[], [], [], []];
    const onProgress = ({ fraction }) => fractions.push(fraction);
    for (const [source, options] of [
      [file, { onProgress }],
      [gzipped, { memoryLimit: 64 * 2 ** 20 }],
      [records, { workers: 1 }],
      [ebwtFile],
      [file, { circular: true }],
    ]) {
      const index = await client.indexSequences(source, options);
      kinds.push(await checked(index, records));
      sizes.push((await index.save("strains")).size);
      runs.push(index.runs);
    }
    const { bytes } = await client.ebwt(records);
    runs.push(bytes.filter((byte, row) => byte !== bytes[row - 1]).length);
    const index = await client.openSequenceIndex("strains");
    return { kinds, sizes, runs, fractions, hits: [...(await index.locate("GATTAC"))] };
  });
  expect(kinds).toEqual(Array(5).fill("runs"));
  expect(Math.max(...sizes)).toBeLessThan(0.15 * 300 * 4000);
  expect(runs).toEqual([...Array(4).fill(runs[0]), runs[5], runs[5]]);
  expect(fractions).toEqual([...fractions.slice(0, -1).sort((a, b) => a - b), 1]);
  expect(hits.length).toBeGreaterThan(200);
  await page.reload();
  const again = await page.evaluate(async () => [
    ...(await (await client.openSequenceIndex("strains")).locate("GATTAC")),
  ]);
  expect(again).toEqual(hits);
});

test("other collections keep the tree, also when that shows only late", async ({ page }) => {
  const kinds = await page.evaluate(async () => {
    const alike = strains(300, 4000);
    const kinds = [];
    for (const [records, options] of [
      [strains(8, 150_000)],
      // Too many runs, and then a parse that outgrows its memory.
      [[...alike, dna(100_000)]],
      [[...alike, dna(4_000_000)], { memoryLimit: 64 * 2 ** 20 }],
    ]) {
      kinds.push(await checked(await client.indexSequences(fasta(records).stream(), options), records));
    }
    const withZero = [...alike, "GATT\0ACA"];
    const index = await client.indexSequences(withZero);
    return [...kinds, await kindOf(index), latin(await index.extract(300))];
  });
  expect(kinds).toEqual([...Array(4).fill("tree"), "GATT\0ACA"]);
});

test("files and samples are named, and an index keeps its samples", async ({ page }) => {
  const result = await page.evaluate(async () => {
    const contig = (name) => new File([">contig_1\nGATTACA\n"], name);
    const names = ["refs/a.fa.gz", "GCF_000005845.2_genomic.fna", "strain.1.fa.txt", "b/a.fasta"];
    const first = await client.indexSequences([
      ...names.map(contig),
      { sample: "mine", source: ">contig_1\nTTGATTACA\n" },
      new Blob([">x\nCC\n"]),
      "GG",
      "TT",
      { sample: "mine", source: ["AA", contig("ignored.fa")] },
    ]);
    const samplesOf = (index) => Array.from(index.lengths, (_, record) => index.sampleOf(record));
    const grown = await client.indexSequences([first, contig("a.fa")]);
    const renamed = await client.indexSequences([{ sample: "all", source: await first.toBlob() }]);
    const bare = await client.indexSequences(contig("bare.fa"));
    return {
      first: samplesOf(first),
      distinct: [...first.samples].length,
      grown: samplesOf(grown),
      names: [...grown.names],
      hits: Array.from(await grown.locate("TTGATT"), ({ sample, name }) => [sample, name]),
      letters: latin(await grown.extract({ sample: "a-3", name: "contig_1" })),
      renamed: [...renamed.samples],
      copied: samplesOf(await client.indexSequences(first)),
      bare: [...bare.samples, ...(await client.indexSequences([bare, bare])).samples],
      errors: await Promise.all(
        [{ sample: 1, source: "" }, { sample: "", source: "" }, { sample: "a" }].map((item) =>
          client.indexSequences([item]).catch(String),
        ),
      ),
    };
  });
  const first = ["a", "GCF_000005845.2_genomic", "strain.1", "a-2", "mine", "5", "6", "6", "mine", "mine"];
  expect(result).toEqual({
    first,
    distinct: 7,
    grown: [...first, "a-3"],
    names: [...Array(5).fill("contig_1"), "x", "", "", "", "contig_1", "contig_1"],
    hits: [["mine", "contig_1"]],
    letters: "GATTACA",
    renamed: ["all"],
    copied: first,
    bare: ["0", "1"],
    errors: [
      expect.stringMatching(/^TypeError: sequences\[0\]\.sample/),
      expect.stringMatching(/^RangeError: sequences\[0\]\.sample/),
      expect.stringMatching(/^TypeError: sequences\[0\]\.source/),
    ],
  });
});

test("adding to an index gives that of all the records, in the kind that suits them", async ({ page }) => {
  const kinds = await page.evaluate(async () => {
    const alike = strains(330, 4000);
    const varied = strains(6, 30_000);
    const kinds = [];
    for (const [old, added, circular] of [
      // A few records are merged into the runs, and more are parsed with them.
      [alike.slice(0, 300), alike.slice(300, 305), false],
      [alike.slice(0, 300), alike.slice(300, 305), true],
      [alike.slice(0, 300), alike.slice(300), false],
      [varied.slice(0, 5), varied.slice(5), false],
      [varied.slice(0, 5), varied.slice(5), true],
      [varied.slice(0, 1), varied.slice(1), false],
      [alike.slice(0, 250), alike.slice(250), false],
      [alike, [varied[0]], false],
    ]) {
      const index = await client.indexSequences(fasta(old), { circular });
      const grown = await client.indexSequences([index, fasta(added, "new.fa", old.length)]);
      if (grown.circular !== circular || grown.names.at(-1) !== `r${grown.lengths.length - 1}`)
        return "wrong labels";
      kinds.push(`${await kindOf(index)} ${await checked(grown, [...old, ...added])}`);
    }
    const last = await client.indexSequences(fasta(alike.slice(20)));
    kinds.push(await checked(await client.indexSequences([...alike.slice(0, 20), last]), alike));
    return kinds;
  });
  expect(kinds).toEqual([
    "runs runs",
    "runs runs",
    "runs runs",
    "tree tree",
    "tree tree",
    "tree tree",
    "tree runs",
    "runs tree",
    "runs",
  ]);
});

test("an index is a source of any call, in either version, and what is wrong with one is named", async ({
  page,
}) => {
  const result = await page.evaluate(async () => {
    const fixture = async (name) => new File([await (await fetch(`/fixtures/${name}`)).blob()], name);
    const [linear, circular, text, runs] = await Promise.all(
      ["linear-index-v1", "circular-index-v1", "text-index-v1", "linear-runs-index-v2"].map((name) =>
        fixture(`${name}.bin`),
      ),
    );
    const records = ["GATTACAGATTACA", "", "ACGTN".repeat(60), "CATTAG"];
    const transform = async (source) => latin((await client.ebwt(source)).bytes);
    const gzipped = runs.stream().pipeThrough(new CompressionStream("gzip"));
    const transforms = await Promise.all([records, linear, circular, gzipped].map(transform));
    const masked = await client.indexSequences(">a\nGATTaca\n", { keepCase: true });
    const message = (sequences) =>
      client.indexSequences(sequences).catch(({ code, message }) => `${code} ${message}`);
    return {
      transforms: new Set(transforms).size,
      old: await checked(await client.indexSequences([linear, "GGATCC"]), [...records, "GGATCC"]),
      mixed: await checked(await client.indexSequences([circular, runs], { circular: false }), [
        ...records,
        ...records,
      ]),
      masked: latin(await (await client.indexSequences([masked, new Blob([">b\nccGG\n"])])).extract("b")),
      errors: await Promise.all(
        [[linear, circular], [text], [new File([runs.slice(0, -9)], "cut.index")]].map(message),
      ),
    };
  });
  expect(result).toEqual({
    transforms: 1,
    old: "tree",
    mixed: "tree",
    masked: "ccGG",
    errors: [
      expect.stringMatching(/^invalid-input .*circular-index-v1.bin.*option circular/),
      expect.stringMatching(/^invalid-input .*text-index-v1.bin.*a saved index/),
      expect.stringMatching(/^invalid-input .*cut.index.*damaged/),
    ],
  });
});
