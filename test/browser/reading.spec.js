import { gzipSync } from "node:zlib";
import { expect, test } from "../support/fixtures.js";

test("readSequences gives the records of every kind of source, in order", async ({ page }) => {
  const result = await page.evaluate(
    async (gzip) => {
      const stored = await client.store.ebwt("old", ">kept\nGATTACA\n");
      const read = async (...args) => {
        const { sequences, names } = await client.readSequences(...args);
        return [Array.from(sequences, latin), [...names]];
      };
      return [
        await read(["ac", new Blob([Uint8Array.from(gzip)]), stored, new Response(">x y\n")], {
          names: "header",
        }),
        await read(["ac"]),
        await read(""),
        await client
          .readSequences([new Blob([">a\nA"]), new File(["@r\nAC\n+\nI"], "cut.fq")])
          .catch((error) => ({ ...error })),
      ];
    },
    Array.from(gzipSync("@r 1\nggt\n+\nIII\n")),
  );
  expect(result).toEqual([
    [
      ["ac", "GGT", "GATTACA", ""],
      ["", "r 1", "kept", "x y"],
    ],
    [["ac"], []],
    [[], []],
    { name: "BbwtError", code: "invalid-input", file: "cut.fq", fileIndex: 1, line: 4 },
  ]);
});

test("identify takes every kind of source, and cancels an endless stream", async ({ page }) => {
  const result = await page.evaluate(async () => {
    const packed = await client.compress("banana");
    let isCancelled = false;
    const endless = new ReadableStream({
      pull: (controller) => controller.enqueue(new TextEncoder().encode("@r\nACGT\n+\nIIII\n".repeat(100))),
      cancel() {
        isCancelled = true;
      },
    });
    const sources = [
      packed,
      await client.store.put("packed", packed),
      new Response(packed),
      ">r\nACGT",
      await (await client.index("banana")).toBlob(),
      endless,
    ];
    return [await Promise.all(sources.map((source) => client.identify(source))), isCancelled];
  });
  const plain = (format, more) => ({ format, gzipped: false, ...more });
  const sized = plain("compressed", { originalSize: 6 });
  expect(result).toEqual([
    [sized, sized, plain("compressed"), plain("fasta"), plain("index"), plain("fastq")],
    true,
  ]);
});

test("a whole file in an iterable is refused, unless it is raw", async ({ page }) => {
  const result = await page.evaluate(async () => {
    const items = ["ACGT", new TextEncoder().encode(">a\nACGT\n")];
    return [
      await client.indexSequences(items).catch(String),
      [...(await client.ebwt(items, { raw: true })).lengths],
    ];
  });
  expect(result).toEqual([
    expect.stringMatching(/^TypeError: sequences\[1\] is a whole FASTA.*Blob.*raw: true/),
    [4, 8],
  ]);
});
