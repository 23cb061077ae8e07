// What the client hands out, in the hands of a framework.

import { expect, test } from "../support/fixtures.js";

test("every result and handle works behind a deep Proxy, and a list's JSON is its items", async ({
  page,
}) => {
  const { plain, proxied } = await page.evaluate(async () => {
    // As Vue's `reactive` does: plain objects and instances of classes, but no built-in with inner state.
    const reactive = (value) =>
      ["[object Object]", "[object Array]"].includes(Object.prototype.toString.call(value))
        ? new Proxy(value, { get: (...access) => reactive(Reflect.get(...access)) })
        : value;
    const use = async (wrap) => {
      const api = wrap(client);
      const fasta = new Blob([">one\nACGTAC\n>two\nGAC\n"]);
      const ebwt = wrap(await api.ebwt(fasta, wrap({ keepCase: true })));
      const strings = wrap(await api.inverseEbwt(ebwt));
      const [text, records] = [await api.index("banana"), await api.indexSequences(fasta)].map(wrap);
      const hits = wrap(await records.locate("AC"));
      const lists = [
        ebwt.names,
        strings,
        records.names,
        hits,
        wrap(await records.locateAll(strings)),
        wrap(await text.locateAll(wrap(["an", "b"]))),
      ];
      const stored = wrap(await api.store.put("name", "banana"));
      const pair = wrap(api.compressionStream());
      const results = {
        lists: lists.map((list) => ({
          json: JSON.stringify(list),
          items: JSON.stringify([...list]),
          hasLast: JSON.stringify(list.at(-1)) === JSON.stringify([...list][list.length - 1]),
        })),
        again: latin((await api.ebwt(strings)).bytes) === latin(ebwt.bytes),
        files: [await sdk.toFasta(strings, ebwt.names).text(), await sdk.toBed(hits).text()],
        stored: latin(await api.bbwt(stored)),
        bwt: latin(await api.inverseBwt(wrap(await api.bwt("banana")))),
        piped: latin(await api.decompress(new Blob(["banana"]).stream().pipeThrough(pair))),
      };
      for (const index of [text, records]) index.close();
      return results;
    };
    return { plain: await use((value) => value), proxied: await use(reactive) };
  });
  expect(proxied).toEqual(plain);
  expect(plain).toMatchObject({ again: true, stored: "annbaa", bwt: "banana", piped: "banana" });
  expect(plain.lists[0].json).toBe('["one","two"]');
  for (const { json, ...list } of plain.lists) expect(list).toEqual({ items: json, hasLast: true });
});

test("Symbol.dispose closes a client and each kind of index", async ({ page }) => {
  const codes = await page.evaluate(async () => {
    const indexes = [await client.index("banana"), await client.indexSequences(["ACGT"])];
    for (const index of indexes) index[Symbol.dispose]();
    const errors = await Promise.all(indexes.map((index) => failure(index.count("A"))));
    client[Symbol.dispose]();
    return [...errors, await failure(client.bbwt("banana"))].map(({ code }) => code);
  });
  expect(codes).toEqual(["closed", "closed", "closed"]);
});
