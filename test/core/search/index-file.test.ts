import { readFileSync } from "node:fs";
import CRC32 from "crc-32";
import { describe, expect, test } from "vitest";
import { BbwtError } from "../../../lib/contract/errors.ts";
import { StringList } from "../../../lib/contract/lists.ts";
import { IndexFileReader, writeIndexFile } from "../../../lib/core/search/index-file.ts";
import { SequenceIndex } from "../../../lib/core/search/sequence-index.ts";
import { TextIndex } from "../../../lib/core/search/text-index.ts";
import { assertSame, finish, join, pack, scan, utf8 } from "./scan.ts";

// The fixtures hold these. The run of spaces makes the joints a bit vector; the samples are sparse.
const TEXT = utf8(`${"Every text is one sequence of Lyndon words. ".repeat(8)}banana${" ".repeat(90)}`);
const RECORDS = ["GATTACAGATTACA", "", "ACGTN".repeat(60), "CATTAG"].map(utf8);
const NAMES = ["twice", "empty", "plásmido", "short"];

const buildSequences = (circular: boolean) =>
  SequenceIndex.build({ sequences: pack(RECORDS), names: pack(NAMES.map(utf8)), upperCased: true }, circular);

const fixture = (name: string) =>
  new Uint8Array(readFileSync(new URL(`../../fixtures/${name}`, import.meta.url)));

function checkText(index: TextIndex) {
  expect(finish(index.extract(0, index.length))).toEqual(TEXT);
  for (const pattern of ["e", "words. E", "ana", "a  ", "   ", " Every"].map(utf8)) {
    expect([...finish(index.locate(pattern))]).toEqual(scan(TEXT, pattern));
  }
}

function checkSequences(index: SequenceIndex, circular: boolean) {
  expect(index.circular).toBe(circular);
  expect([...new StringList(index.names)]).toEqual(NAMES);
  expect(Array.from(index.lengths(), (length, record) => finish(index.extract(record, 0, length)))).toEqual(
    RECORDS,
  );
  for (const pattern of ["a", "ag", "tnac"]) {
    const expected = RECORDS.flatMap((record) => scan(record, utf8(pattern.toUpperCase()), circular));
    expect([...finish(index.locate(utf8(pattern))).offsets]).toEqual(expected);
  }
}

function codeOf(call: () => unknown) {
  try {
    call();
  } catch (error) {
    return error instanceof BbwtError ? error.code : error;
  }
}

/** `file` with one word changed and the checksum made to match. */
function withWord(file: Uint8Array, at: number, word: number) {
  const changed = file.slice();
  const view = new DataView(changed.buffer);
  view.setUint32(at, word, true);
  view.setInt32(file.length - 4, CRC32.buf(changed.subarray(0, -4)), true);
  return changed;
}

test("a saved index answers as the one that was built", () => {
  checkText(TextIndex.open(join(TextIndex.build(TEXT).serialize())));
  for (const circular of [false, true]) {
    checkSequences(SequenceIndex.open(join(buildSequences(circular).serialize())), circular);
  }
});

test("files of version 1 can be read", () => {
  checkText(TextIndex.open(fixture("text-index-v1.bin")));
  checkSequences(SequenceIndex.open(fixture("linear-index-v1.bin")), false);
  checkSequences(SequenceIndex.open(fixture("circular-index-v1.bin")), true);
});

test("empty indexes are saved too", () => {
  expect(TextIndex.open(join(TextIndex.build(utf8("")).serialize())).count(utf8("a"))).toBe(0);
  const empty = SequenceIndex.build({ sequences: pack([]), names: pack([]), upperCased: false }, false);
  expect(SequenceIndex.open(join(empty.serialize())).lengths()).toHaveLength(0);
});

test("neither opening nor saving copies the arrays", () => {
  const file = fixture("text-index-v1.bin");
  const index = TextIndex.open(file);
  const chunks = index.serialize();
  expect(join(chunks)).toEqual(file);
  expect(index.byteLength).toBe(file.length);
  expect(chunks.filter(({ buffer, length }) => length > 8 && buffer !== file.buffer)).toEqual([]);
});

test.each([1, 4])("a file at offset %i of its buffer opens", (offset) => {
  checkText(TextIndex.open(join([new Uint8Array(offset), fixture("text-index-v1.bin")]).subarray(offset)));
});

test("a large section is written in chunks of at most 8 MiB", () => {
  const section = new Uint32Array(2 ** 21 + 5).map((_, at) => at);
  const chunks = writeIndexFile("text", [section]);
  expect(Math.max(...chunks.map(({ length }) => length))).toBe(2 ** 23);
  assertSame(new IndexFileReader(join(chunks), "text").words(), section, () => "the section");
});

describe.each([
  ["text-index-v1.bin", TextIndex, SequenceIndex],
  ["circular-index-v1.bin", SequenceIndex, TextIndex],
])("%s", (name, kind, otherKind) => {
  const file = fixture(name);

  test("every damaged byte, every cut and an added byte are invalid-input", () => {
    const codes = new Set([codeOf(() => kind.open(join([file, Uint8Array.of(0)])))]);
    for (let at = 0; at < file.length; at++) {
      codes.add(codeOf(() => kind.open(file.with(at, file[at] ^ (1 << (at % 8))))));
      codes.add(codeOf(() => kind.open(file.subarray(0, at))));
    }
    expect([...codes]).toEqual(["invalid-input"]);
  });

  test("a file of another kind is invalid-input, and the message names the right call", () => {
    expect(codeOf(() => otherKind.open(file))).toBe("invalid-input");
    expect(() => otherKind.open(file)).toThrow(kind === TextIndex ? "openIndex" : "openSequenceIndex");
    expect(() => kind.open(TEXT)).toThrow("not a saved index");
  });

  test("an unknown version is unsupported", () => {
    expect(codeOf(() => kind.open(withWord(file, 8, 2)))).toBe("unsupported");
  });

  test("wrong content under a right checksum is refused or answered, and never hangs", () => {
    const codes = new Set();
    for (let at = 12; at < file.length - 4; at += 4) {
      for (const word of [0, 259]) {
        const use = () => {
          const index = kind.open(withWord(file, at, word));
          for (const pattern of ["e", "A", "  "]) finish(index.locate(utf8(pattern), 20));
          if (index instanceof TextIndex) finish(index.extract(0, index.length));
        };
        codes.add(codeOf(use));
      }
    }
    expect(codes).toEqual(new Set([undefined, "invalid-input"]));
  });
});
