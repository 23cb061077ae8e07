import { expect, test } from "../support/fixtures.js";

test("a text index answers as a scan does, also once it is saved and the page reloaded @firefox", async ({
  page,
}) => {
  const compare = async (saved) => {
    const bytes = await new Blob([prose(6000), noise(5000), "banana é"]).bytes();
    const text = latin(bytes);
    const index = await (saved ? client.openIndex("book") : client.index(new Blob([bytes])));
    const [found, expected] = [[index.length], [text.length]];
    for (const [start, length] of [
      [0, 9],
      [7, 1],
      [3100, 4],
      [5990, 20],
      [8000, 1],
      [11_001, 3],
      [11_007, 2],
    ]) {
      const pattern = bytes.subarray(start, start + length);
      const positions = scan(text, latin(pattern));
      expected.push([positions.length, positions, latin(pattern)]);
      found.push([
        await index.count(pattern),
        [...(await index.locate(pattern))],
        latin(await index.extract(start, start + length)),
      ]);
    }
    const byString = [[...(await index.locate("a é"))], await index.count("not in the text")];
    const whole = latin(await index.extract(0, index.length)) === text;
    return { found, expected, byString, whole, stored: await index.save("book") };
  };
  for (const saved of [false, true]) {
    const { found, expected, ...rest } = await page.evaluate(compare, saved);
    expect(found).toEqual(expected);
    expect(rest).toMatchObject({
      byString: [[11_005], 0],
      whole: true,
      stored: { name: "book", kind: "index" },
    });
    await page.reload();
  }
});

test("matches cross Lyndon factors and never wrap round one; limit gives that many", async ({ page }) => {
  const result = await page.evaluate(async () => {
    const [index, empty] = await Promise.all([client.index("banana"), client.index("")]);
    const locate = async (pattern, limit) => [...(await index.locate(pattern, { limit }))];
    return {
      all: await Promise.all(["ba", "bb", "ana", "banana", "bananab"].map((pattern) => locate(pattern))),
      limited: await Promise.all([0, 2, 9, Infinity].map((limit) => locate("a", limit))),
      empty: [empty.length, await empty.count("a"), (await empty.extract(0, 0)).length],
    };
  });
  expect(result.all).toEqual([[0], [], [1, 3], [0], []]);
  expect(result.limited).toEqual([[], expect.any(Array), [1, 3, 5], [1, 3, 5]]);
  expect([
    [1, 3],
    [1, 5],
    [3, 5],
  ]).toContainEqual(result.limited[1]);
  expect(result.empty).toEqual([0, 0, 0]);
});

test("a sequence index names its hits, linear or circular, also when opened again @firefox", async ({
  page,
}) => {
  const results = await page.evaluate(async () => {
    const fasta = "\uFEFF>one first\r\nacgt\r\nAC\r\n>empty\r\n>двa\r\nGTAC\r\n>one\r\nACGTAC";
    const gzipped = () => new Blob([fasta]).stream().pipeThrough(new CompressionStream("gzip"));
    const describe = async (index) => ({
      records: [index.circular, [...index.lengths], [...index.names]],
      hits: Array.from(
        await index.locate("acg", { strands: "forward" }),
        ({ sequence, name, offset }) => `${sequence} ${name} ${offset}`,
      ),
      count: await index.count("ACG", { strands: "forward" }),
      letters: latin(await index.extract(2, 1, 4)),
    });
    const results = [];
    for (const circular of [false, true]) {
      const index = await client.indexSequences(gzipped(), { circular });
      const { kind } = await index.save("records");
      results.push([kind, await describe(index), await describe(await client.openSequenceIndex("records"))]);
    }
    return results;
  });
  const expected = (circular, hits) => {
    const records = [circular, [6, 0, 4, 6], ["one", "empty", "двa", "one"]];
    return ["sequence-index", ...Array(2).fill({ records, hits, count: hits.length, letters: "TAC" })];
  };
  expect(results).toEqual([
    expected(false, ["0 one 0", "3 one 0"]),
    expected(true, ["0 one 0", "2 двa 2", "3 one 0"]),
  ]);
});

test("literal sequences and keepCase keep their case, and the caller owns lengths", async ({ page }) => {
  const result = await page.evaluate(async () => {
    const literal = await client.indexSequences(["ACgtg", "gt"]);
    const kept = await client.indexSequences(">a\nACgt\n", { keepCase: true });
    const asWritten = { strands: "forward", ignoreCase: false };
    const hits = await literal.locate("gt", asWritten);
    literal.lengths.sort();
    return {
      hits: [hits.length, hits.at(0), hits.at(-1), hits.at(2), literal.names.length],
      counts: await Promise.all([
        literal.count("GT", asWritten),
        kept.count("GT", { strands: "forward" }),
        kept.count("Cg"),
      ]),
      limited: (await literal.locate("g", { limit: 2 })).length,
      first: latin(await literal.extract(0, 0, 5)),
    };
  });
  const rest = { name: "", sample: "", length: 2, strand: "+", mismatches: 0 };
  expect(result).toEqual({
    hits: [2, { sequence: 0, offset: 2, ...rest }, { sequence: 1, offset: 0, ...rest }, undefined, 0],
    counts: [0, 0, 1],
    limited: 2,
    first: "ACgtg",
  });
});

test("a wrong query rejects with an error that names the argument, and a pattern is copied", async ({
  page,
}) => {
  const { failures, copied } = await page.evaluate(async () => {
    const [text, records, none] = await Promise.all([
      client.index("banana"),
      client.indexSequences(["ACG"]),
      client.indexSequences([]),
    ]);
    const calls = [
      ["RangeError", "pattern", text.count("")],
      ["RangeError", "pattern", records.locate(new Uint8Array(0))],
      ["TypeError", "pattern", text.locate(/a/)],
      ["TypeError", "pattern", records.count(Uint16Array.of(65))],
      ["RangeError", "limit", text.locate("a", { limit: -1 })],
      ["TypeError", "limit", records.locate("A", { limit: "3" })],
      ["TypeError", "options", text.locate("a", 3)],
      ["RangeError", "start", text.extract(-1, 2)],
      ["RangeError", "end", text.extract(3, 2)],
      ["RangeError", "end", text.extract(0, 7)],
      ["TypeError", "end", text.extract(0)],
      ["RangeError", "sequence", records.extract(1, 0, 0)],
      ["RangeError", "sequence", none.extract(0, 0, 0)],
      ["RangeError", "end", records.extract(0, 0, 4)],
      ["RangeError", "name", text.save("")],
    ];
    const failures = await Promise.all(
      calls.map(async ([type, words, call]) => [type, words, await failure(call)]),
    );
    const pattern = Uint8Array.of(97, 110);
    const count = text.count(pattern);
    pattern.fill(0);
    return { failures, copied: [await count, pattern.length] };
  });
  for (const [name, words, error] of failures) {
    expect(error).toMatchObject({ name, message: expect.stringContaining(words) });
  }
  expect(copied).toEqual([2, 2]);
});

test("a file opens by its content: a missing, foreign or damaged one is refused", async ({ page }) => {
  const { failures, count } = await page.evaluate(async () => {
    const { store } = client;
    await (await client.index("banana")).save("text");
    await (await client.indexSequences(["ACGT"])).save("records");
    const file = await (await store.open("text")).bytes();
    const others = {
      copy: file,
      changed: file.with(40, file[40] ^ 1),
      cut: file.subarray(0, 50),
      empty: "",
      plain: "banana",
    };
    for (const [name, content] of Object.entries(others)) await store.put(name, content);
    const calls = [
      ["not-found", "missing", client.openIndex("missing")],
      ["invalid-input", "openSequenceIndex", client.openIndex("records")],
      ["invalid-input", "with openIndex", client.openSequenceIndex("text")],
      ["invalid-input", "damaged", client.openIndex("changed")],
      ["invalid-input", "damaged", client.openIndex("cut")],
      ["invalid-input", "not a saved index", client.openIndex("empty")],
      ["invalid-input", "not a saved index", client.openSequenceIndex("plain")],
      ["invalid-input", "FASTA", client.indexSequences("banana")],
    ];
    const failures = await Promise.all(
      calls.map(async ([code, words, call]) => [code, words, await failure(call)]),
    );
    return { failures, count: await (await client.openIndex("copy")).count("an") };
  });
  for (const [code, words, error] of failures) {
    expect(error).toMatchObject({ code, message: expect.stringContaining(words) });
  }
  expect(count).toBe(2);
});
