import { readFileSync } from "node:fs";
import { crc32, gzipSync } from "node:zlib";
import { expect, test } from "vitest";
import { toEbwtFile } from "../../lib/client/sources/collection-files.ts";
import { StringList } from "../../lib/contract/lists.ts";
import { ebwt, inverseEbwt } from "../../lib/core/index.ts";
import { readEbwtFile } from "../../lib/formats/sequence-file.ts";
import { SequenceReader } from "../../lib/formats/sequence-reader.ts";
import { seeded } from "../support/random.ts";
import { bgzfBlock, cutEvery, throughOneBuffer } from "./reading.ts";

const fixture = readFileSync(new URL("../fixtures/collection-v1.ebwt", import.meta.url));
const strings = ["GTACAACG", "", "CGGCACACACGT", "C", "acac"];
const names = ["one", "empty", "größe 试样", "", "one"];
const result = { ...ebwt(strings.map((string) => Buffer.from(string))), names };

const bytesOf = async (blob) => Buffer.from(await blob.arrayBuffer());
const asFile = (bytes) => readEbwtFile(throughOneBuffer([bytes]), { size: bytes.length });
const asStream = (bytes) => readEbwtFile(throughOneBuffer(cutEvery(bytes, 7)));
const refusal = (cause, code = "invalid-input") => ({ code, message: expect.stringMatching(cause) });

function contentOf(file) {
  const sequences = Array.from(inverseEbwt(file), (bytes) => Buffer.from(bytes).toString());
  return { strings: sequences, names: [...new StringList(file.names)] };
}

/** The fixture with one word changed, and both checksums right again. */
function forged(offset, value) {
  const bytes = Buffer.from(fixture);
  bytes.writeUInt32LE(value, offset);
  bytes.writeUInt32LE(crc32(bytes.subarray(0, 28)), 28);
  bytes.writeUInt32LE(crc32(bytes.subarray(0, -4)), bytes.length - 4);
  return bytes;
}

const [ROWS, LENGTHS, NAME_ENDS] = [0, 1, 2].map((table) => 32 + 25 + 20 * table);

test("version 1 opens, as a file, a stream or gzip", async () => {
  for (const read of [asFile, asStream]) {
    for (const bytes of [fixture, gzipSync(fixture), bgzfBlock(fixture)]) {
      expect(contentOf(await read(bytes))).toEqual({ strings, names });
    }
  }
});

test("a file is laid out as docs/internals/ebwt-format.md says", async () => {
  const words = (...values) => Buffer.from(Uint32Array.from(values).buffer);
  const withChecksum = (...parts) => Buffer.concat([...parts, words(crc32(Buffer.concat(parts)))]);
  const expected = withChecksum(
    withChecksum(Buffer.from("\x89EBWT\r\n\x1a", "latin1"), words(1, 25, 5, 1, 25)),
    result.bytes,
    words(...result.rows, 8, 0, 12, 1, 4, 3, 8, 22, 22, 25),
    Buffer.from(names.join("")),
  );
  expect(await bytesOf(toEbwtFile(result))).toEqual(expected);
  expect(fixture).toEqual(expected);
});

test.each([[[]], [[""]], [["", "A"]]])("%j is kept with no names", async (list) => {
  const file = await asFile(await bytesOf(toEbwtFile(ebwt(list.map((string) => Buffer.from(string))))));
  expect({ ...contentOf(file), named: file.named }).toEqual({ strings: list, names: [], named: false });
});

test("among sequences it is told by its content, and its names take their places", async () => {
  const reader = new SequenceReader({});
  const unnamed = await bytesOf(toEbwtFile(ebwt([Buffer.from("A")])));
  for (const file of [unnamed, Buffer.from(">x\nC"), fixture, unnamed]) {
    await reader.addFile(throughOneBuffer([file]), { name: "reads.fasta" });
  }
  const { stored, names: all } = reader.finish();
  expect(stored.map(({ at }) => at)).toEqual([0, 1, 1]);
  expect(contentOf({ ...stored[1], names: all })).toEqual({ strings, names: ["", "x", ...names, ""] });
});

test("any changed byte, any cut and any added byte is refused", async () => {
  for (const read of [asFile, asStream]) {
    for (let at = 0; at < fixture.length; at++) {
      const cause = at < 8 ? /not an eBWT file/ : /eBWT file is damaged/;
      const changed = Buffer.from(fixture);
      changed[at] ^= 0x10;
      await expect(read(changed)).rejects.toMatchObject(refusal(cause));
      await expect(read(fixture.subarray(0, at))).rejects.toMatchObject(refusal(cause));
    }
    await expect(read(Buffer.concat([fixture, fixture]))).rejects.toMatchObject(
      refusal(/other data follows/),
    );
  }
});

test.each([
  ["a row past the end", ROWS, 25, /record 0 cannot have row 25/],
  ["a row that is taken", ROWS + 8, result.rows[0], /record 2 cannot have row/],
  ["a row for an empty record", ROWS + 4, 1, /record 1 cannot have row 1/],
  ["a wrong length", LENGTHS, 2 ** 32 - 1, /lengths add up to 4294967312/],
  ["names out of order", NAME_ENDS, 9, /names' ends/],
  ["names past their bytes", NAME_ENDS + 16, 26, /names' ends/],
  ["gigabytes of letters", 12, 2 ** 32 - 2, /cut short/],
  ["billions of records", 16, 2 ** 32 - 1, /cut short/],
])("%s is refused, though the checksums are right", async (_, offset, value, cause) => {
  for (const read of [asFile, asStream]) {
    await expect(read(forged(offset, value))).rejects.toMatchObject(refusal(cause));
  }
});

test("a later version asks for an update", async () => {
  await expect(asFile(forged(8, 2))).rejects.toMatchObject(refusal(/newer release/, "unsupported"));
});

test("a wrong file that passes the checks is inverted or refused, and nothing else", async () => {
  const random = seeded(18);
  const outcomes = new Set();
  for (let round = 0; round < 500; round++) {
    const bytes = random(2) ? forged(32 + random(22), 0x41434741) : forged(ROWS + 4 * random(5), random(25));
    const inverted = asFile(bytes).then((file) => inverseEbwt(file).length);
    outcomes.add(await inverted.catch((error) => error.code));
  }
  expect(outcomes).toEqual(new Set([5, "invalid-input"]));
});

test("toEbwtFile refuses what it could not open again", () => {
  expect(() => toEbwtFile({ ...result, names: ["one"] })).toThrow(/5 rows and 1 names/);
  expect(() => toEbwtFile({ ...result, bytes: result.bytes.subarray(1) })).toThrow(/no eBWT/);
  expect(() => toEbwtFile({ ...result, rows: [...result.rows] })).toThrow(TypeError);
});
