import { expect, test } from "../support/fixtures.js";

test("hits tell their strand, length and mismatches, and become a BED file", async ({ page }) => {
  const result = await page.evaluate(async () => {
    const index = await client.indexSequences([new Blob([">p1 plasmid\nTTCggATCAgaa\n"]), "ccGAATTC"], {
      circular: true,
    });
    const both = { strands: "both" };
    const all = await index.locateAll(new Set(["GAA TTC\n", " ", new TextEncoder().encode("tgrta")]), {
      ...both,
      iupac: true,
      mismatches: 1,
    });
    const odd = [{ ...all.at(0), name: "a\tb\nc", pattern: 1 }];
    return {
      one: JSON.stringify(new Proxy(await index.locate("TG\u00a0AT", both), {})),
      last: all.at(-1),
      counts: [...(await index.countAll(["GAATTC", "\t", "A"], both)), (await index.countAll([])).length],
      bed: await sdk.toBed(all, ["EcoRI"]).text(),
      odd: await sdk.toBed(odd, ["", "x\ry"]).text(),
      wrapped: latin(await index.extract(0, 9, 15)),
      spaced: await (await client.indexSequences(["A C", "AC"]))
        .locate("A C")
        .then((hits) => hits.at(0).length),
    };
  });
  expect(result).toEqual({
    one: '[{"sequence":0,"name":"p1","sample":"0","offset":5,"length":4,"strand":"-","mismatches":0}]',
    last: {
      pattern: 2,
      sequence: 0,
      name: "p1",
      sample: "0",
      offset: 4,
      length: 5,
      strand: "-",
      mismatches: 1,
    },
    counts: [4, 0, 11, 0],
    bed: [
      "p1\t9\t15\tEcoRI\t0\t+\np1\t9\t15\tEcoRI\t0\t-\n1\t2\t8\tEcoRI\t0\t+\n1\t2\t8\tEcoRI\t0\t-\n",
      "p1\t4\t9\t2\t1\t-\n",
    ].join(""),
    odd: "a_b_c\t9\t15\tx_y\t0\t+\n",
    wrapped: "GAATTC",
    spaced: 3,
  });
});

test("a text index takes many patterns, and ignores case if asked", async ({ page }) => {
  const result = await page.evaluate(async () => {
    const index = await client.index("Straße STRAẞE straße");
    const ignoreCase = true;
    return {
      hits: [...(await index.locateAll(["none", "straße"], { ignoreCase }))],
      exact: [...(await index.locateAll(["S", "aß"], { limit: 5 }))].map(Object.values),
      counts: [...(await index.countAll(["s", "E"], { ignoreCase })), await index.count("e", { ignoreCase })],
    };
  });
  expect(result).toEqual({
    hits: [
      [0, 7],
      [8, 8],
      [17, 7],
    ].map(([offset, length]) => ({ pattern: 1, offset, length })),
    exact: [
      [0, 0, 1],
      [0, 8, 1],
      [1, 3, 3],
      [1, 20, 3],
    ],
    counts: [3, 3, 3],
  });
});

test("wrong options and patterns are refused by name", async ({ page }) => {
  const failures = await page.evaluate(async () => {
    const [text, records, circles] = await Promise.all([
      client.index("banana"),
      client.indexSequences(["MKVEL"]),
      client.indexSequences(["ACG", ""], { circular: true }),
    ]);
    const both = { strands: "both" };
    const calls = [
      ["RangeError", '"E"', records.count("MKVE", both)],
      ["RangeError", '"🧬"', records.locate("AC🧬", both)],
      [
        "RangeError",
        '"AL" has no reverse complement, as "L"',
        records.locateAll(["A", Uint8Array.of(65, 76)], both),
      ],
      ["RangeError", "strands", records.count("A", { strands: "reverse" })],
      ["RangeError", "mismatches", records.countAll(["A"], { mismatches: 6 })],
      ["TypeError", "iupac", records.locate("A", { iupac: 1 })],
      ["RangeError", "workers", records.locate("A", { workers: 0 })],
      ["RangeError", "mismatches needs a sequence index", text.count("a", { mismatches: 1 })],
      ["TypeError", "patterns", text.countAll("banana")],
      ["TypeError", "patterns[1]", text.locateAll(["a", 1])],
      ["RangeError", "patterns[0]", text.locateAll([""])],
      ["RangeError", "start", circles.extract(0, 4, 5)],
      ["RangeError", "end", circles.extract(1, 0, 1)],
      ["TypeError", "sequence index", text.locateAll(["a"]).then(sdk.toBed)],
    ];
    return Promise.all(calls.map(async ([type, words, call]) => [type, words, await failure(call)]));
  });
  for (const [name, words, error] of failures) {
    expect(error).toMatchObject({ name, message: expect.stringContaining(words) });
  }
});

test("queries made at once share messages, and each gets its own answer", async ({ page }) => {
  const result = await page.evaluate(async () => {
    const { client, workers } = watchedClient();
    const bytes = prose(50_000);
    const text = latin(bytes);
    const index = await client.index(bytes);
    let messages = 0;
    workers[1].addEventListener("message", () => messages++);
    const { signal } = new AbortController();
    let ends = 0;
    const onProgress = ({ fraction }) => (ends += Number(fraction === 1));
    const starts = Array.from({ length: 3000 }, (_, at) => 16 * at);
    const patterns = [" ", ...starts.map((start) => text.slice(start, start + 12))];
    const [located, counted, extracted] = await Promise.all(
      [
        patterns.map((pattern, at) => index.locate(pattern, { limit: at % 2 ? 1 : undefined, signal })),
        patterns.map((pattern) => index.count(pattern, { onProgress })),
        starts.map((start) => index.extract(start, start + 12)),
      ].map((calls) => Promise.all(calls)),
    );
    const wrong = patterns.filter((pattern, at) => {
      const [all, hits] = [scan(text, pattern), located[at]];
      const isRight = at % 2 ? hits.length === 1 && all.includes(hits[0]) : hits.join() === all.join();
      const isOwn = hits.buffer.byteLength === 4 * hits.length;
      return (
        !isRight || !isOwn || counted[at] !== all.length || (at > 0 && latin(extracted[at - 1]) !== pattern)
      );
    });
    return { wrong, ends, messages, many: located[0].length };
  });
  expect(result).toMatchObject({ wrong: [], ends: 3001 });
  expect(result.many).toBeGreaterThan(4096);
  expect(result.messages).toBeLessThan(50);
});

test("a query that explodes holds up no other, stops at its limit, and can be aborted", async ({ page }) => {
  const result = await page.evaluate(async () => {
    const genome = latin(noise(300_000).map((byte) => "ACGT".charCodeAt(byte & 3)));
    const index = await client.indexSequences([genome]);
    const wild = { strands: "both", iupac: true, mismatches: 3 };
    const [first, second] = [new AbortController(), new AbortController()];
    let isRunning = false;
    // It would take minutes.
    const endless = failure(
      index.count("N".repeat(3000), { ...wild, signal: first.signal, onProgress: () => (isRunning = true) }),
    );
    const unsent = failure(index.count("ACGT", { ...wild, signal: second.signal }));
    const beside = index.count(genome.slice(0, 40), wild);
    second.abort();
    const answers = [await beside];
    await until(() => isRunning);
    answers.push((await index.locate("N".repeat(30), { ...wild, limit: 7 })).length);
    first.abort(new SyntaxError());
    return [...answers, (await endless).name, (await unsent).name, await index.count(genome.slice(9, 50))];
  });
  expect(result).toEqual([1, 7, "SyntaxError", "AbortError", 1]);
});

test("an index becomes a Blob, and opens from any source with no store", async ({ page }) => {
  const result = await page.evaluate(async () => {
    navigator.storage.getDirectory = undefined;
    const { client } = watchedClient(workerAfter("navigator.storage.getDirectory = undefined"));
    const built = [await client.index("banana"), await client.indexSequences(["ACGT"])];
    const [text, records] = await Promise.all(built.map((index) => index.toBlob()));
    for (const index of built) index.close();
    const bytes = await text.bytes();
    async function* byteByByte() {
      for (const byte of bytes) yield Uint8Array.of(byte);
    }
    const counts = [await (await client.openSequenceIndex(new Response(records))).count("CG")];
    for (const source of [text, bytes, bytes.buffer, text.stream(), byteByByte()]) {
      counts.push(await (await client.openIndex(source)).count("an"));
    }
    const endless = new ReadableStream({ pull: (controller) => controller.enqueue(noise(1000)) });
    const refused = [endless, text.slice(0, 5), text.slice(0, 99), records, 7];
    const errors = await Promise.all(refused.map((source) => failure(client.openIndex(source))));
    const again = await (await client.openIndex(text)).toBlob();
    return {
      counts,
      errors: errors.map(({ code, name }) => code ?? name),
      isSame: latin(await again.bytes()) === latin(bytes),
    };
  });
  expect(result).toEqual({
    counts: [2, 2, 2, 2, 2, 2],
    errors: [...Array(4).fill("invalid-input"), "TypeError"],
    isSame: true,
  });
});
