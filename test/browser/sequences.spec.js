import { gzipSync } from "node:zlib";
import { bgzf } from "../formats/reading.ts";
import { expect, sharedJson, test } from "../support/fixtures.js";

/** The records that come back from the eBWT of a file, or the failure. */
function roundTrip(page, file, options) {
  return page.evaluate(
    async ([base64, options]) => {
      const bytes = Uint8Array.from(atob(base64), (character) => character.charCodeAt(0));
      const call = client.ebwt(new File([bytes], "reads"), options);
      const error = await failure(call);
      if (error.code) return { error: error.code };
      const result = await call;
      return { names: [...result.names], sequences: Array.from(await client.inverseEbwt(result), latin) };
    },
    [Buffer.from(file).toString("base64"), options],
  );
}

test("the shared vectors", async ({ page }) => {
  const vectors = sharedJson("cases/vectors.json").ebwt;
  const results = await page.evaluate(
    (collections) =>
      Promise.all(
        collections.map(async (strings) => {
          const result = await client.ebwt(strings);
          return {
            strings: Array.from(await client.inverseEbwt(result), latin),
            bytes: latin(result.bytes),
            rows: [...result.rows],
            conjugateArray: [...(await client.conjugateArray(strings))],
          };
        }),
      ),
    vectors.map(({ strings }) => strings),
  );
  expect(results).toEqual(vectors);
});

test("the shared awkward files", async ({ page }) => {
  for (const { kind, text, base64, names, sequences, error } of sharedJson("cases/sequences.json").cases) {
    const result = await roundTrip(page, text ?? Buffer.from(base64, "base64"));
    expect(result, kind).toEqual(error ? { error } : { names, sequences });
  }
});

test("the public FASTA and FASTQ files", async ({ page }) => {
  const expected = sharedJson("data/sequences/expected.json");
  const results = await page.evaluate(async (files) => {
    const summarize = async ({ bytes, rows, names }) => ({
      records: rows.length,
      letters: bytes.length,
      firstName: names.at(0),
      lastName: names.at(-1),
      ebwtSha256: await sha256(bytes),
    });
    const found = {};
    for (const name of files) {
      const { body } = await fetch(`/shared/data/sequences/${name}`);
      found[name] = await client.ebwt(body).then(summarize, ({ code }) => ({ error: code }));
    }
    return found;
  }, Object.keys(expected));
  for (const [name, { orRefuse, ...summary }] of Object.entries(expected)) {
    const allowed = orRefuse ? [summary, { error: "invalid-input" }] : [summary];
    expect(allowed, name).toContainEqual(results[name]);
  }
});

test("gzip with several members, and BGZF, give the plain file's records", async ({ page }) => {
  const names = Array.from({ length: 2000 }, (_, index) => `read${index}`);
  const sequences = names.map((_, index) =>
    (index * 7919).toString(4).replace(/\d/g, (digit) => "ACGT"[digit]),
  );
  const plain = Buffer.from(
    sequences.map((read, i) => `@${names[i]}\n${read}\n+\n${"I".repeat(read.length)}\n`).join(""),
  );
  const members = Buffer.concat(
    [plain.subarray(0, 1001), Buffer.alloc(0), plain.subarray(1001)].map((part) => gzipSync(part)),
  );
  for (const file of [plain, gzipSync(plain), members, bgzf(plain, 4000)]) {
    expect(await roundTrip(page, file)).toEqual({ names, sequences });
  }
  expect(await roundTrip(page, members.subarray(0, -3))).toEqual({ error: "invalid-input" });
});

test("letters from a file become upper case unless keepCase is set", async ({ page }) => {
  expect((await roundTrip(page, ">a\nacGT\n")).sequences).toEqual(["ACGT"]);
  expect((await roundTrip(page, ">a\nacGT\n", { keepCase: true })).sequences).toEqual(["acGT"]);
});

test("an iterable mixes literal sequences with files, in order", async ({ page }) => {
  const result = await page.evaluate(async () => {
    const stored = await client.store.put("reads", ">stored\ntt\n");
    function* items() {
      yield ">not a header";
      yield new Blob([">one\nac\n>two\ngg\n"]);
      yield Uint8Array.of(0, 255);
      yield "";
      yield new Blob(["@three\nca\n+\nII\n"]).stream();
      yield "é";
      yield stored;
      yield new TextEncoder().encode(">buffer\na\n").buffer;
    }
    const result = await client.ebwt(items());
    return {
      sequences: Array.from(await client.inverseEbwt(result), latin),
      names: [...result.names],
      namesWithNoFile: (await client.ebwt(new Set(["a", "b"]))).names.length,
    };
  });
  expect(result).toEqual({
    sequences: [">not a header", "AC", "GG", "\x00\xff", "", "CA", "\xc3\xa9", "TT", "A"],
    names: ["", "one", "two", "", "", "three", "", "stored", "buffer"],
    namesWithNoFile: 0,
  });
});

test("many strings reach the worker packed, and come back exactly", async ({ page }) => {
  const result = await page.evaluate(async () => {
    const { client, workers } = watchedClient();
    await client.bbwt("warm");
    let parts;
    const post = workers[0].postMessage.bind(workers[0]);
    workers[0].postMessage = (message, transfer) => {
      parts ??= message.argumentList[0].value.args[0].parts.length;
      post(message, transfer);
    };
    const stringAt = (index) => (index % 1000 === 5 ? "€😀".repeat(index % 701) : index.toString(5).slice(1));
    const strings = Array.from({ length: 300_000 }, (_, index) => stringAt(index));
    const back = await client.inverseEbwt(await client.ebwt(strings));
    const decoder = new TextDecoder();
    const wrong = strings.filter((string, index) => decoder.decode(back.at(index)) !== string);
    return { length: back.length, wrong: wrong.length, parts };
  });
  expect(result).toMatchObject({ length: 300_000, wrong: 0 });
  expect(result.parts).toBeLessThan(50);
});

test("an iterator that throws is io, and the streams before it are cancelled", async ({ page }) => {
  const result = await page.evaluate(async () => {
    const manual = manualStream();
    function* items() {
      yield manual.stream;
      throw new SyntaxError("bad row");
    }
    return { ...(await failure(client.ebwt(items()))), cancelled: "cancelled" in manual };
  });
  expect(result).toMatchObject({ code: "io", cause: "SyntaxError", cancelled: true });
});

test("rows or lengths that do not fit are invalid input", async ({ page }) => {
  const codes = await page.evaluate(() => {
    const invert = async (rows, lengths) => {
      const transform = { bytes: "bbaa", rows: Uint32Array.from(rows), lengths: Uint32Array.from(lengths) };
      return (await failure(client.inverseEbwt(transform))).code;
    };
    return Promise.all([invert([9], [4]), invert([0], [3]), invert([0, 1], [4])]);
  });
  expect(codes).toEqual(Array(3).fill("invalid-input"));
});

test("toCaisFiles gives ascending little-endian rows, and none for an empty string", async ({ page }) => {
  const result = await page.evaluate(async () => {
    const transform = await client.ebwt(["GTACAACG", "", "CGGCACACACGT", "C"]);
    const { ebwt, ei } = sdk.toCaisFiles(transform);
    const wide = sdk.toCaisFiles({
      bytes: ebwt,
      rows: Uint32Array.of(0x81020304, 9),
      lengths: Uint32Array.of(1, 1),
    });
    return { ebwt: latin(ebwt), ei: [...ei], rows: [...transform.rows], wide: [...wide.ei] };
  });
  expect(result).toEqual({
    ebwt: "CTCCACAGAACTAAGCCGCGG",
    ei: [10, 0, 0, 0, 11, 0, 0, 0, 17, 0, 0, 0],
    rows: [17, 0, 11, 10],
    wide: [9, 0, 0, 0, 4, 3, 2, 0x81],
  });
});
