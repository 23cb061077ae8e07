import { expect, sharedJson, test } from "../support/fixtures.js";

test("the paper's example @firefox", async ({ page }) => {
  const results = await page.evaluate(async () => {
    const text = "cbbcacbbcadacbadacba";
    const { starts, lengths, counts } = await client.lyndonFactorization(text);
    const fromOne = (positions) => Array.from(positions, (position) => position + 1).join(" ");
    return {
      bbwt: latin(await client.bbwt(text)),
      inverse: latin(await client.inverseBbwt("abddbcccccbbbaaabcaa")),
      factors: Array.from(starts, (start, index) => [text.substr(start, lengths[index]), counts[index]]),
      csa: fromOne(await client.circularSuffixArray(text)),
      sa: fromOne(await client.suffixArray(text)),
    };
  });
  expect(results).toEqual({
    bbwt: "abddbcccccbbbaaabcaa",
    inverse: "cbbcacbbcadacbadacba",
    factors: ["c", "bbc", "acbbcad", "acbad", "acb", "a"].map((factor) => [factor, 1]),
    csa: "20 17 12 5 15 10 19 14 7 2 8 3 9 18 13 6 4 1 16 11",
    sa: "20 17 12 5 15 10 19 14 2 7 3 8 4 9 18 13 1 6 16 11",
  });
});

test("the BWT of banana, and back", async ({ page }) => {
  const results = await page.evaluate(async () => {
    const transform = await client.bwt("banana");
    const back = latin(await client.inverseBwt(transform));
    return { bytes: latin(transform.bytes), primaryIndex: transform.primaryIndex, back };
  });
  expect(results).toEqual({ bytes: "annbaa", primaryIndex: 4, back: "banana" });
});

test("an impossible primaryIndex is invalid input", async ({ page }) => {
  const codes = await page.evaluate(() =>
    Promise.all(
      [-1, 0, 1.5, 7, Number.NaN, 2 ** 32 + 4].map(
        async (primaryIndex) => (await failure(client.inverseBwt({ bytes: "annbaa", primaryIndex }))).code,
      ),
    ),
  );
  expect(codes).toEqual(Array(6).fill("invalid-input"));
});

test("the transform is a bijection, also of nothing and of all byte values", async ({ page }) => {
  const results = await page.evaluate(async () => {
    const inputs = [
      new Uint8Array(0),
      Uint8Array.from({ length: 256 }, (_, byte) => 255 - byte),
      noise(300_001),
    ];
    return Promise.all(
      inputs.map(async (input) => [
        await sha256(input),
        await sha256(await client.inverseBbwt(await client.bbwt(input))),
        await sha256(await client.bbwt(await client.inverseBbwt(input))),
      ]),
    );
  });
  for (const [input, ...roundTrips] of results) expect(roundTrips).toEqual([input, input]);
});

test("every array in a result fills its buffer @firefox", async ({ page }) => {
  const spare = await page.evaluate(async () => {
    const text = noise(5000);
    const ebwt = await client.ebwt(">a\nACGT\n>b\nGG\n");
    const results = [
      { bbwt: await client.bbwt(text), sa: await client.suffixArray(text) },
      await client.lyndonFactorization(text),
      await client.bwt(text),
      ebwt,
      ebwt.names,
      await client.inverseEbwt(ebwt),
    ];
    const arrays = results.flatMap(Object.values).filter(ArrayBuffer.isView);
    return arrays.map((array) => array.buffer.byteLength - array.byteLength);
  });
  expect(spare).toEqual(Array(13).fill(0));
});

test("the shared vectors", async ({ page }) => {
  const vectors = sharedJson("cases/vectors.json").bbwt;
  const results = await page.evaluate(
    (texts) =>
      Promise.all(
        texts.map(async (text) => {
          const { starts, lengths, counts } = await client.lyndonFactorization(text);
          const factors = [...starts].flatMap((start, i) =>
            Array(counts[i]).fill(text.substr(start, lengths[i])),
          );
          const csa = [...(await client.circularSuffixArray(text))];
          return { text, factors, csa, bbwt: latin(await client.bbwt(text)) };
        }),
      ),
    vectors.map(({ text }) => text),
  );
  expect(results).toEqual(vectors);
});

test("the corpus gives the published hashes and counts @firefox", async ({ page }) => {
  const expected = sharedJson("data/corpus/expected.json");
  const results = await page.evaluate(async (names) => {
    const found = {};
    for (const name of names) {
      const file = await (await fetch(`/shared/data/corpus/${name}`)).blob();
      found[name] = { bbwtSha256: await sha256(await client.bbwt(file)), stats: await client.stats(file) };
    }
    return found;
  }, Object.keys(expected));
  expect(results).toEqual(expected);
});
