import { createHash } from "node:crypto";
import { readdirSync, readFileSync } from "node:fs";
import { gzipSync } from "node:zlib";
import { describe, expect, test } from "vitest";
import { bbwt, compress } from "../../lib/core/index.ts";
import { identifyFile } from "../../lib/formats/identify.ts";
import { refuseWholeFile } from "../../lib/formats/signatures.ts";
import { bgzf } from "./reading.ts";

function identify(...parts) {
  const bytes = Buffer.concat(parts.map((part) => Buffer.from(part)));
  return identifyFile({ size: bytes.length, read: (start, length) => bytes.subarray(start, start + length) });
}

const fixtures = new URL("../fixtures/", import.meta.url);
const fixture = (start) =>
  readFileSync(
    new URL(
      readdirSync(fixtures).find((name) => name.includes(start)),
      fixtures,
    ),
  );

const SEQUENCE_FILES = [
  ["fasta", ">a\nACGT"],
  ["fasta", "\ufeff\r\n; a note\r\n>a b\r\n\r\nacgt acgt\r\n"],
  ["fasta", ">empty\n>p\nMKVLAAGIVG LLLAQ*\n"],
  ["fasta", Buffer.from("\ufeff>a\nACGT\n", "utf16le")],
  ["fastq", "@r\nACGT\n+\n@III\n"],
  ["fastq", `@long read\n${"ACGT".repeat(50_000)}\n+\n${"I".repeat(200_000)}\n`],
  ["ebwt", fixture("ebwt")],
];

describe("identify", () => {
  test.each([
    ...SEQUENCE_FILES,
    ["fasta", ">a\n>b\n"],
    ["fasta", ">a\nACGTACGTAC>b\nGT\n"],
    ["fasta", `A title\n>a\n${"ACGT".repeat(10)}\n`],
    ["fastq", `r1\n${"ACGT".repeat(10)}\n+\n`],
    ["index", fixture("text-index")],
    ["sequence-index", fixture("linear-index")],
    ["other", ""],
    ["other", "ACGT\n"],
    ["other", "> You wrote this.\nAnd I do not agree with it.\n"],
    ["other", "@article{one,\n  year = 2021\n}\n"],
  ])("%s %#", async (format, file) => {
    expect(await identify(file)).toEqual({ format, gzipped: false });
    for (const packed of [gzipSync(file), gzipSync(gzipSync(file)), bgzf(Buffer.from(file), 300)]) {
      expect(await identify(packed)).toEqual({ format, gzipped: true });
    }
  });

  test("the BBWT of markup or of sequences is no file of sequences", async () => {
    const page = "<p>\n  a\n</p>\n<ul>\n  <li>cat</li>\n\n  <li>tan</li>\n</ul>";
    for (const text of [
      "<a>",
      "<a>\n",
      page,
      `${page}\n`,
      page.repeat(5000),
      ">a\nACGT\n",
      "@r\nAC\n+\nI@\n",
    ]) {
      expect((await identify(bbwt(Buffer.from(text)))).format).toBe("other");
    }
  });

  test("a compressed file has its original size, unless it is cut short", async () => {
    const noise = gzipSync(Array.from({ length: 20_000 }, (_, at) => at * at).join());
    const [large, empty] = [compress(noise, { blockSize: 16_384 }), compress(new Uint8Array(0))];
    const compressed = { format: "compressed", gzipped: false };
    expect(await identify(empty)).toEqual({ ...compressed, originalSize: 0 });
    expect(await identify(large, empty, large)).toEqual({ ...compressed, originalSize: 2 * noise.length });
    for (const lost of [1, 13, 500]) expect(await identify(large.subarray(0, -lost))).toEqual(compressed);
  });
});

describe("a whole file as one sequence", () => {
  const check = (item) => refuseWholeFile(item, () => "sequences[0]");

  test.each(SEQUENCE_FILES)("%s %# is refused, with both ways out", (_, file) => {
    for (const item of [file, Buffer.from(file), gzipSync(file)]) {
      expect(() => check(item)).toThrow(/^sequences\[0\] is a whole .*Blob.*raw: true/);
    }
  });

  test("texts and random bytes pass, even after a file's first bytes", () => {
    for (const text of ["", ">", ">a", ">a\n", "@home\nsweet home", "> a quote\nand a reply to it"])
      check(text);
    for (const start of [">", "@", "\x1f\x8b"]) {
      for (let round = 0; round < 10_000; round++) {
        const item = createHash("sha512")
          .update(start + round)
          .digest()
          .subarray(0, 2 + (round % 40));
        item.set(Buffer.from(start, "latin1"));
        check(item);
      }
    }
  });
});
