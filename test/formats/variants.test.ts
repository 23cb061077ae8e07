import { gzipSync } from "node:zlib";
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { bgzf, bgzfBlock, cutEvery, outcome, outcomeOfPieces, razf } from "./reading.ts";

// Long enough to pass the bytes that are held back to tell the format, so that cuts reach every stage.
const filler = "GATTACA".repeat(75);
const records = {
  names: ["long", "r1", "größe_试样🧬", "empty", "r1"],
  sequences: [filler, "ACGTACGTAC", "MK-V*.N", "", "GGT"],
};
const fasta = `>long\n${filler}\n>r1 A>G @home\nACGTACGTAC\n>größe_试样🧬\nMK-V*.N\n>empty\n>r1\nGGT\n`;
const fastq =
  `@long\n${filler}\n+\n${"I".repeat(filler.length)}\n@r1 A>G @home\nACGTACGTAC\n+r1\n@IIIIIIII~\n` +
  "@größe_试样🧬\nMK-V*.N\n+\n+!!!!!!\n@empty\n\n+\n\n@r1\nGGT\n+\n#;>\n";

const utf16 = (text) => Buffer.from(text, "utf16le");
const members = (text) => cutEvery(Buffer.from(text), 97).map((part) => gzipSync(part));
const inLetters = (change) => (text) => text.replace(/^[ACGTMKVN*.-]+$/gm, change);

const savings = {
  clean: (text) => text,
  CRLF: (text) => text.replaceAll("\n", "\r\n"),
  CR: (text) => text.replaceAll("\n", "\r"),
  "a BOM": (text) => `\ufeff${text}`,
  "a BOM where files were joined": (text) => text.replace(/^(?=[>@]empty)/m, "\ufeff"),
  "UTF-16 from Notepad": (text) => utf16(`\ufeff${text.replaceAll("\n", "\r\n")}`),
  "big-endian UTF-16": (text) => utf16(`\ufeff${text}`).swap16(),
  "blank lines": (text) => `\n \n${text.replaceAll("\n", "\n\n\t\n")}`,
  "no final newline": (text) => text.trimEnd(),
  "a final Ctrl-Z": (text) => `${text}\x1a`,
  "spaces and tabs among letters": inLetters((line) => line.replace(/.{1,5}/g, " $&\t")),
  "spaces round every line": (text) => text.replace(/^.+$/gm, "  $& \t"),
  "a space before names": (text) => text.replace(/^([>@])(?=[a-z])/gm, "$1 "),
  "lower case": inLetters((line) => line.toLowerCase()),
  "wrapped letters": inLetters((line) => line.replace(/.{3}/g, "$&\n")),
  "comments before the first record": (text) => `# made by hand\n; >not a record\n${text}`,
  gzip: (text) => gzipSync(text),
  "gzip with several members": (text) => Buffer.concat([gzipSync(""), ...members(text), gzipSync("")]),
  "gzip padded with zeros": (text) => Buffer.concat([gzipSync(text), Buffer.alloc(600)]),
  "gzip twice": (text) => gzipSync(gzipSync(text, { level: 0 }), { level: 0 }),
  "gzipped UTF-16": (text) => gzipSync(utf16(`\ufeff${text}`)),
  BGZF: (text) => bgzf(Buffer.from(text), 50),
  RAZF: (text) => razf(text, 100),
  "RAZF files joined": (text) => Buffer.concat(cutEvery(Buffer.from(text), 200).map(razf)),
};

async function expectAtEveryCut(file, expected) {
  const bytes = Buffer.from(file);
  expect(await outcomeOfPieces(cutEvery(bytes, 1))).toEqual(expected);
  for (let cut = 0; cut <= bytes.length; cut++) {
    const found = await outcomeOfPieces([bytes.subarray(0, cut), bytes.subarray(cut)]);
    if (JSON.stringify(found) !== JSON.stringify(expected)) expect(found, `cut at ${cut}`).toEqual(expected);
  }
}

describe.each([
  ["FASTA", fasta],
  ["FASTQ", fastq],
])("%s, with a chunk boundary at every byte", (_, text) => {
  test.each(Object.entries(savings))("%s", (_, save) => expectAtEveryCut(save(text), records));
});

test.each(Object.entries(savings))("whole headers are names, with %s", async (_, save) => {
  const names = records.names.with(1, "r1 A>G\t @home");
  for (const text of [fasta, fastq]) {
    const bytes = Buffer.from(save(text.replace(" @home", "\t @home")));
    for (const pieces of [[bytes], cutEvery(bytes, 1)]) {
      expect(await outcomeOfPieces(pieces, { wholeHeaders: true })).toEqual({ ...records, names });
    }
  }
});

test("FASTQ in BGZF needs no end marker, which Illumina's software leaves out", () =>
  expectAtEveryCut(Buffer.concat(cutEvery(Buffer.from(fastq), 50).map(bgzfBlock)), records));

test("comment lines may stand anywhere in FASTA", () =>
  expectAtEveryCut(fasta.replaceAll("\n", "\n;one\n #two >\n"), records));

test("wrapped qualities may spell a record", async () => {
  const file = "@r1\nAC\nGT\nAC\nGT\n+\n@I\nII\n+I\nII\n@r2\nA\n+\n@\n";
  expect(await outcome(file)).toEqual({ names: ["r1", "r2"], sequences: ["ACGTACGT", "A"] });
});

test.each(["II\n+", "+\n+\nI", "+I\nI"])(
  "qualities may be wrapped as %j under unwrapped letters",
  async (lines) => {
    expect(await outcome(`@r1\nACG\n+\n${lines}\n`)).toEqual({ names: ["r1"], sequences: ["ACG"] });
  },
);

test.each(["", "\n\n", "\ufeff", "; only a comment", gzipSync("")])("%j has no records", async (file) => {
  expect(await outcome(file)).toEqual({ names: [], sequences: [] });
});

test("each byte value, at each place in a word, is a letter, a blank or refused", async () => {
  for (let byte = 0; byte < 256; byte++) {
    const character = String.fromCharCode(byte);
    const isLetter = /[!-~]/.test(character) && !">@".includes(character);
    const isSkipped = " \t\v\f\x1a\r\n".includes(character);
    for (let place = 4; place < 8; place++) {
      const line = `${"acgtACGT".slice(0, place)}${character}acgt`;
      const file = Buffer.from(`>r\n${line}\n`, "latin1");
      const kept = isLetter ? line : line.replace(character, "");
      if (isLetter || isSkipped) {
        expect((await outcome(file, { keepCase: true })).sequences).toEqual([kept]);
        expect((await outcome(file)).sequences).toEqual([kept.toUpperCase()]);
      } else {
        expect((await outcome(file)).code, `byte ${byte}`).toBe("invalid-input");
      }
    }
  }
});

test("random records come back from any wrapping and chunking", async () => {
  const stringOf = (units, size) => fc.string({ unit: fc.constantFrom(...units), maxLength: size });
  const record = fc.record({
    name: stringOf("ab>@+|é试", 12),
    letters: stringOf("ACGTNacgtn-*", 40),
    qualities: stringOf("@+#;>I!~", 12),
  });
  const sizes = fc.integer({ min: 1, max: 45 });
  const property = fc.asyncProperty(
    fc.array(record, { maxLength: 60, size: "max" }),
    fc.boolean(),
    sizes,
    sizes,
    async (list, isFastq, width, chunkSize) => {
      const wrap = (line) => line.replace(new RegExp(`.{${width}}`, "g"), "$&\n");
      const lines = list.flatMap(({ name, letters, qualities }) => {
        const scores = "".padEnd(letters.length, `${qualities}I`);
        return isFastq ? [`@${name}`, wrap(letters), "+", wrap(scores)] : [`>${name}`, wrap(letters)];
      });
      expect(await outcomeOfPieces(cutEvery(Buffer.from(lines.join("\n")), chunkSize))).toEqual({
        names: list.map(({ name }) => name),
        sequences: list.map(({ letters }) => letters.toUpperCase()),
      });
    },
  );
  await fc.assert(property, { seed: 1, numRuns: 200 });
});
