import { readFileSync } from "node:fs";
import { gzipSync } from "node:zlib";
import { describe, expect, test } from "vitest";
import { compress } from "../../lib/core/index.ts";
import { FREE_EXPANSION_BYTES, MAX_FILE_BYTES, MAX_HEADER_BYTES } from "../../lib/formats/limits.ts";
import { SequenceReader } from "../../lib/formats/sequence-reader.ts";
import { bgzf, bgzfBlock, cutEvery, outcome, outcomeOfPieces, razf, throughOneBuffer } from "./reading.ts";

const refusal = (cause, code = "invalid-input") => ({ code, message: expect.stringMatching(cause) });
const latin1 = (text) => Buffer.from(text, "latin1");
const good = "@r1\nACGTAC\n+\nIIIIII\n";

describe("faulty text", () => {
  test.each([
    [
      "short qualities at the end",
      `${good}@r2\nGGT\n+\nII\n`,
      /record 2 \("r2", from line 5\) has 3 letters and 2 q/,
    ],
    ["short qualities", `@r0\nGGT\n+\nII\n${good}`, /"r0".* has 3 letters and 2 qualities/],
    [
      "qualities short by a header's length",
      `@r0\nGGTAC\n+\nII\n${good}`,
      /"r0".* 5 letters and 2 qualities/,
    ],
    [
      "qualities short by a record's length",
      `@r0\n${"A".repeat(17)}\n+\nI\n${good}`,
      /17 letters and 1 quality/,
    ],
    ["no qualities", `@r0\nGGTACGT\n+\n\n${good}`, /"r0".* has 7 letters and 0 qualities/],
    ["no qualities before a long header", `@r0\nGG\n+\n\n${good}`, /"r0".* has 2 letters and 0 qualities/],
    ["long qualities", `${good}@r2\nGGT\n+\n@III\n`, /line 8: .*"r2".* has 3 letters and 4 qualities/],
    ["a further line of qualities", `${good}#I\n`, /line 5: .*"r1".* more qualities than letters/],
    ["qualities without letters", "@r1\n\n+\nII\n", /line 4: .*"r1".* more qualities than letters/],
    ["lost qualities and header", "@r0\nTCGACCG\n+\nGGA\n+\n#I#\n", /line 6: .*"r0".* second "\+" line/],
    ["lost qualities, header and letters", "@r0\nTCGA\n+\n+\n#I#\n", /line 5: .*"r0".* second "\+" line/],
    ["FASTQ under FASTA's headers", ">r0\nACGT\n+\nIIII\n", /line 3: .*"r0".* "\+" line, as in FASTQ/],
    ["wrapped, and short by a record", "@r0\nTTGTTCAT\nCGG\n+\nIII\n@r1\nTC\n+\nII\n", /11 letters and 3 q/],
    ["no + line", `@r0\nGGT\n${good}`, /line 2: .*"r0".* no "\+" line/],
    ["an end before the qualities", `${good}@r2\nGG`, /line 6: .*"r2".*truncated/],
    ["files joined without a newline", ">r1\nACGT>r2\nGG\n", /line 2: ">" .*"r1"/],
    ["FASTQ after FASTA", `>r0\nACGT\n${good}`, /line 3: "@" .*separate files/],
    ["FASTA after FASTQ", `${good}>r2\nACGT\n`, /line 5: a header that starts with "@"/],
    ["zeros in place of letters", ">r1\nAC\0\0\0\0", /line 2: .*"r1".* 0x00/],
    ["zeros in place of a header", ">r1\nAC\n>r2 x\0\0\0\0", /line 3: .*"r2".* 0x00/],
    ["letters past ASCII", ">r1\r\nAC\r\n\r\nGé\r\n", /line 4: .* 0xC3/],
    ["qualities past ASCII", "@r1\rACGTACGT\r+\rIIéIIII\r", /line 4: .* 0xC3/],
    ["half a BOM", latin1(">r1\n\xef\xbbAC\n"), /line 2: .* 0xEF/],
    ["letters with no header", "\nACGT\n", /line 2 is not a header.*array/],
    ["half a UTF-16 character", Buffer.from("\ufeff>r\nAC", "utf16le").subarray(0, -1), /UTF-16.*truncated/],
  ])("%s", async (_, file, cause) => {
    expect(await outcome(file)).toEqual(refusal(cause));
  });

  test("FASTQ that is cut anywhere inside a record is refused", async () => {
    for (let length = 1; length < good.length - 1; length++) {
      expect(await outcome(good + good.slice(0, length))).toEqual(refusal(/record 2 .*truncated/));
    }
  });

  test("CRLF is one line end, also when a chunk ends inside it", async () => {
    const file = Buffer.from(`>r\r\n${"ACGT\r\n".repeat(200)}\x01`);
    expect(await outcomeOfPieces(cutEvery(file, 1))).toEqual(refusal(/line 202:/));
  });

  test("the message names the file, or says which one it is", async () => {
    const add = (reader, text, about) => reader.addFile(throughOneBuffer([Buffer.from(text)]), about);
    await expect(add(new SequenceReader({}), "AC", { name: "a.fq" })).rejects.toThrow('Cannot read "a.fq"');
    const reader = new SequenceReader({});
    await add(reader, good, {});
    await expect(add(reader, "@r", {})).rejects.toThrow(/file 2 of the input, line 1: .*record 1 /);
  });
});

describe("a FASTQ error leads with the damaged line", () => {
  test.each([
    ["short qualities", `@r0\nGGTACG\n+\nIIII\n${good}`, 4],
    ["short qualities at the end", `${good}@r2\nGGT\n+\nII\n\n`, 8],
    ["short wrapped qualities", `@r0\nGGT\nACG\n+\nIII\nI\n${good}`, 6],
    ["short qualities before a name in another script", "@r0\nGGTACG\n+\nII\n@größe\nA\n+\nI\n", 4],
    ["a blank line for qualities", `@r0\nGGTACGT\n+\n\n${good}`, 4],
    ["a lost line of qualities", `@r0\nGGTACGT\n+\n${good}`, 3],
    ["a lost line of qualities before a longer header", `@r0\nGG\n+\n${good}`, 3],
    ["long qualities that start with @", `@r0\nGG\n+\n@II\n${good}`, 4],
    ["an end after the header", `${good}@r2\r\n`, 5],
    ["an end after the letters", `${good}@r2\nGG\n\n\n`, 6],
    ["an end after the + line", `${good}@r2\nGG\n+\n`, 7],
  ])("%s", async (_, file, line) => {
    expect(await outcome(file)).toEqual(refusal(new RegExp(`^Cannot read the input, line ${line}: `)));
  });

  test("however many healthy records the missing qualities span", async () => {
    const healthy = `${good}@r2 x\nAC\n+\n@I\n`.repeat(3);
    for (let letters = 3; letters < 100; letters++) {
      for (const qualities of ["II", "@I"]) {
        const file = `${good}@bad\n${"A".repeat(letters)}\n+\n${qualities}\n${healthy}`;
        const cause = new RegExp(`line 8: .*"bad".* has ${letters} letters and 2 qualities. Mend`);
        expect(await outcome(file)).toEqual(refusal(cause));
      }
    }
  });
});

test.each([">r\nAC\n", "\r\n@r\nAC\n+\nII\n", "; note\n>r\nAC"])(
  "UTF-16 without its mark is named: %j",
  async (text) => {
    for (const file of [Buffer.from(text, "utf16le"), Buffer.from(text, "utf16le").swap16()]) {
      expect(await outcome(file)).toEqual(refusal(/UTF-16 without a byte order mark/));
    }
  },
);

test.each(["r1 x\nACGT\n+\nIIII\n", "GT\r\n+\r\nIIII\r\n", "IIII\n@r2\nACGT\n+\nIIII\n"])(
  "FASTQ whose first record is damaged is called FASTQ: %j",
  async (text) => {
    expect(await outcome(text)).toEqual(refusal(/line 1: it looks like FASTQ/));
  },
);

describe("other formats", () => {
  test.each([
    ["zip", latin1("PK\x03\x04\x14\0\0\0")],
    ["zip", latin1("PK\x07\x08PK\x03\x04")],
    ["bzip3", latin1("BZ3v1\0\0\0\x01")],
    ["LZ4", latin1("\x04\x22\x4d\x18\x64")],
    ["the output of compress", compress(Buffer.from(good))],
    ["saved index", readFileSync(new URL("../fixtures/text-index-v1.bin", import.meta.url))],
    ["GenBank", gzipSync("GBBCT1.SEQ          Genetic Sequence Data Bank\n\nLOCUS       AB000001\n")],
    ["bzip2", "BZh91AY&SY"],
    ["xz", latin1("\xfd7zXZ\0\0\x04")],
    ["zstd", latin1("\x28\xb5\x2f\xfd\x24")],
    ["BAM", bgzf(latin1("BAM\x01\x10\0\0\0@HD\tVN:1.6\n"), 100)],
    ["SAM", "@HD\tVN:1.6\n@SQ\tSN:chr1\tLN:9\n"],
    ["a tar", gzipSync(`${"a".padEnd(257, "\0")}ustar\x0000`.padEnd(1024, "\0"))],
    ["GenBank", "LOCUS       AB000001   12 bp    DNA\n"],
    ["GenBank", Buffer.from("\ufeffLOCUS       AB000001\r\n", "utf16le")],
    ["HTML", "\n<!DOCTYPE html>\n<title>Not found</title>\n"],
    ["HTML", gzipSync("<HTML><BODY>Sign in</BODY></HTML>")],
    ["VCF", "##fileformat=VCFv4.2\n#CHROM\tPOS\n"],
    ["UTF-32", latin1("\xff\xfe\0\0>\0\0\0")],
  ])("%s is named", async (format, file) => {
    expect(await outcome(file)).toEqual(refusal(new RegExp(`looks like (a )?${format}`)));
  });
});

describe("faulty gzip", () => {
  const text = Buffer.from(Array.from({ length: 40 }, (_, index) => `>r${index * 37}\nGATTACA\n`).join(""));
  const first = gzipSync(text);
  const file = Buffer.concat([first, first]);

  test("a cut anywhere but between members is found", async () => {
    for (let length = 2; length < file.length; length++) {
      if (length === first.length) continue;
      expect(await outcome(file.subarray(0, length))).toEqual(refusal(/gzip data ends early.*line \d/));
    }
  });

  test("FASTA in BGZF with no end marker is refused, with advice for a file that is whole", async () => {
    expect(await outcome(bgzfBlock(text))).toEqual(refusal(/ends early.*BGZF.*is whole, unpack it/));
  });

  test("FASTQ in BGZF with no end marker is refused if it ends inside a record", async () => {
    for (let length = 1; length < good.length - 1; length++) {
      const blocks = Buffer.concat([good, good.slice(0, length)].map(bgzfBlock));
      expect(await outcome(blocks)).toEqual(refusal(/record 2 .*truncated/));
    }
  });

  test("records after RAZF's table are not dropped", async () => {
    expect(await outcome(Buffer.concat([razf(text), text]))).toEqual(refusal(/other data follows/));
  });

  test("a changed byte of data, CRC or length in any member is blamed on the gzip data", async () => {
    const headerBytes = 10;
    for (let at = 0; at < file.length; at++) {
      if (at % first.length < headerBytes) continue;
      const damaged = Buffer.from(file);
      damaged[at] ^= 0x01;
      expect(await outcome(damaged), `byte ${at}`).toEqual(refusal(/gzip data (is corrupt|ends early)/));
    }
  });

  test("damage is blamed on the gzip data even when the text goes wrong long before the CRC", async () => {
    const damaged = gzipSync(good.repeat(20_000), { level: 0 });
    damaged[1000] = 0x01;
    expect(await outcome(damaged)).toEqual(refusal(/gzip data is corrupt/));
  });

  test("faulty text in sound gzip is blamed on the text", async () => {
    expect(await outcome(gzipSync(`${good}I\n${good.repeat(20_000)}`))).toEqual(refusal(/line 5: a header/));
  });

  test("records after the last member are not dropped", async () => {
    expect(await outcome(Buffer.concat([first, text]))).toEqual(refusal(/other data follows/));
  });

  test("three layers are refused", async () => {
    expect(await outcome(gzipSync(gzipSync(first)))).toEqual(refusal(/gzipped more than 2 times/));
  });
});

describe("limits", () => {
  test("a header may be as long as the limit, and no longer", async () => {
    const header = ">r ".padEnd(MAX_HEADER_BYTES, "x");
    expect(await outcome(`${header}\nAC`)).toEqual({ names: ["r"], sequences: ["AC"] });
    expect(await outcome(`${header}x\nAC`)).toEqual(refusal(/line 1: .*16 MiB/, "too-large"));
    expect(await outcome(">".padEnd(MAX_HEADER_BYTES + 1, "x"))).toEqual(refusal(/16 MiB/, "too-large"));
  });

  test("an endless gzip bomb is refused as soon as it passes the limit, and its source is closed", async () => {
    const mebibyte = gzipSync(`${";".repeat(1023)}\n`.repeat(1024));
    let given = 0;
    let closed = false;
    async function* bomb() {
      try {
        for (; ; given++) yield mebibyte;
      } finally {
        closed = true;
      }
    }
    await expect(new SequenceReader({}).addFile(bomb())).rejects.toMatchObject({ code: "too-large" });
    expect({ given, closed }).toEqual({ given: FREE_EXPANSION_BYTES / 2 ** 20, closed: true });
  });

  test("a file that is known to be too large is refused before it is read", async () => {
    const unread = { [Symbol.asyncIterator]: () => expect.unreachable() };
    const adding = new SequenceReader({}).addFile(unread, { size: MAX_FILE_BYTES + 1 });
    await expect(adding).rejects.toMatchObject({ code: "too-large" });
  });
});
