import { readFileSync } from "node:fs";
import CRC32 from "crc-32";
import { describe, expect, test } from "vitest";
import { BbwtError } from "../../../lib/contract/errors.ts";
import { StringList } from "../../../lib/contract/lists.ts";
import { alone } from "../../../lib/core/runtime/resumable.ts";
import { Workspace } from "../../../lib/core/runtime/workspace.ts";
import { unwrapEnds } from "../../../lib/core/search/common/record-table.ts";
import { finish } from "../../../lib/core/search/common/steps.ts";
import { IndexFileReader, writeIndexFile } from "../../../lib/core/search/file/index-file.ts";
import { SequenceIndex } from "../../../lib/core/search/sequence-index.ts";
import { TextIndex } from "../../../lib/core/search/text-index.ts";
import { seeded } from "../../support/random.ts";
import {
  assertSame,
  count,
  extract,
  fileOf,
  indexRecords,
  indexText,
  join,
  locate,
  offsetsOf,
  pack,
  queriesOf,
  scan,
  utf8,
} from "./scan.ts";

// The fixtures hold these. The run of spaces makes the joints a bit vector; the samples are sparse.
const TEXT = utf8(`${"Every text is one sequence of Lyndon words. ".repeat(8)}banana${" ".repeat(90)}`);
const RECORDS = ["GATTACAGATTACA", "", "ACGTN".repeat(60), "CATTAG"].map(utf8);
const NAMES = ["twice", "empty", "plásmido", "short"];

// Those of version 2 have samples too.
const SAMPLES = { names: pack(["one", "two"].map(utf8)), ends: Uint32Array.of(1, 4) };
const LABELS = { names: pack(NAMES.map(utf8)), upperCased: true, keepCase: false, samples: SAMPLES };

const buildSequences = (circular: boolean) =>
  alone(SequenceIndex.resumableBuild({ sequences: pack(RECORDS), ...LABELS }, circular, new Workspace()));

const fixture = (name: string) =>
  new Uint8Array(readFileSync(new URL(`../../fixtures/${name}`, import.meta.url)));

function checkText(index: TextIndex) {
  expect(extract(index, 0, index.length)).toEqual(TEXT);
  for (const pattern of ["e", "words. E", "ana", "a  ", "   ", " Every"].map(utf8)) {
    expect([...offsetsOf(index, pattern)]).toEqual(scan(TEXT, pattern));
  }
}

function checkSequences(index: SequenceIndex, circular: boolean) {
  expect(index.circular).toBe(circular);
  expect([...new StringList(index.names)]).toEqual(NAMES);
  expect(Array.from(index.lengths(), (length, record) => extract(index, record, 0, length))).toEqual(RECORDS);
  for (const pattern of ["a", "ag", "tnac"]) {
    const expected = RECORDS.flatMap((record) => scan(record, utf8(pattern.toUpperCase()), circular));
    expect([...locate(index, utf8(pattern)).offsets]).toEqual(expected);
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
  checkText(TextIndex.open(join(indexText(TEXT).serialize())));
  for (const circular of [false, true]) {
    checkSequences(SequenceIndex.open(join(buildSequences(circular).serialize())), circular);
  }
});

test("files of version 1 can be read", () => {
  checkText(TextIndex.open(fixture("text-index-v1.bin")));
  checkSequences(SequenceIndex.open(fixture("linear-index-v1.bin")), false);
  checkSequences(SequenceIndex.open(fixture("circular-index-v1.bin")), true);
});

test.each([
  ["tree-index-v2.bin", false, false],
  ["linear-runs-index-v2.bin", false, true],
  ["circular-runs-index-v2.bin", true, true],
])("%s can be read, and is saved as it was", (name, circular, hasRuns) => {
  const index = SequenceIndex.open(fixture(name));
  checkSequences(index, circular);
  expect(index.runIndex !== undefined).toBe(hasRuns);
  expect(index.samples).toEqual(SAMPLES);
  expect(index.runs).toBe(
    SequenceIndex.open(fixture(`${circular ? "circular" : "linear"}-index-v1.bin`)).runs,
  );
  expect(fileOf(index)).toEqual(fixture(name));
});

test("ends past 4 GiB are told from their low 32 bits", () => {
  const ends = [5, 2 ** 32 - 1, 2 ** 32 - 1, 2 ** 32 + 7, 2 ** 33 + 5, 2 ** 33 + 6];
  expect([...unwrapEnds(Uint32Array.from(ends))]).toEqual(ends);
});

test("empty indexes are saved too", () => {
  expect(count(TextIndex.open(fileOf(indexText(utf8("")))), utf8("a"))).toBe(0);
  const empty = indexRecords([], false);
  expect(SequenceIndex.open(join(empty.serialize())).lengths()).toHaveLength(0);
});

test("neither opening nor saving copies the arrays", () => {
  const file = fixture("text-index-v1.bin");
  const index = TextIndex.open(file);
  const chunks = index.serialize();
  expect(join(chunks)).toEqual(file);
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
  ["linear-runs-index-v2.bin", SequenceIndex, TextIndex],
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
    expect(codeOf(() => kind.open(withWord(file, 8, 3)))).toBe("unsupported");
  });
});

describe("wrong content under a right checksum", () => {
  const FILES = [
    ["text-index-v1.bin", TextIndex],
    ["linear-index-v1.bin", SequenceIndex],
    ["circular-index-v1.bin", SequenceIndex],
  ] as const;

  /** Asks all that an index can answer, and checks that the answers lie within it. */
  function use(index: TextIndex | SequenceIndex) {
    const lengths = index instanceof TextIndex ? [index.length] : [...index.lengths()];
    expect(Math.max(...lengths)).toBeLessThan(1000);
    const queries = queriesOf(["e", "A", "  ", "TAC"], { mismatches: 1, ignoreCase: true, limit: 30 });
    const { offsets, sequences } = finish(index.locate(queries));
    expect(offsets.every((offset, hit) => offset <= lengths[sequences?.[hit] ?? 0])).toBe(true);
    finish(index.extract(lengths.map((length, record) => [record, length >> 1, length])));
  }

  test.each(["linear-runs-index-v2.bin", "circular-runs-index-v2.bin"])(
    "%s is refused or answers, whichever byte is changed",
    (name) => {
      const file = fixture(name);
      const codes = new Set();
      for (let at = 16; at < file.length - 4; at++) {
        for (const byte of [0, 255, file[at] + 1, file[at] - 1, file[at] ^ 128]) {
          const changed = file.with(at, byte);
          const mended = withWord(changed, 8, 2);
          codes.add(codeOf(() => use(SequenceIndex.open(mended, undefined, at % 2 === 0 ? -1 : undefined))));
        }
      }
      expect(codes).toEqual(new Set([undefined, "invalid-input"]));
    },
  );

  test.each([...FILES, ["tree-index-v2.bin", SequenceIndex] as const])(
    "%s is refused or answers, whichever words are changed",
    (name, kind) => {
      const file = fixture(name);
      const words = new Uint32Array(file.buffer);
      const random = seeded(file.length);
      const wrongWord = (old: number) => [
        0,
        259,
        old + 1,
        old - 1,
        old ^ (1 << random(32)),
        2 ** 32 - 1 - random(3),
      ];
      const codes = new Set();
      for (let at = 3; at < words.length - 1; at++) {
        for (const word of wrongWord(words[at])) {
          let changed = withWord(file, 4 * at, word);
          const other = 3 + random(words.length - 4);
          if (random(4) === 0) changed = withWord(changed, 4 * other, wrongWord(words[other])[random(6)]);
          codes.add(codeOf(() => use(kind.open(changed))));
        }
      }
      expect(codes).toEqual(new Set([undefined, "invalid-input"]));
    },
  );

  test.each(FILES.slice(1))("any wrong terminator, end or row in %s is refused on opening", (name) => {
    const file = fixture(name);
    const words = new Uint32Array(file.buffer);
    // From the back: the checksum, the names, and three sections with a word for each record.
    const nameWords = 1 + Math.ceil(pack(NAMES.map(utf8)).bytes.length / 4);
    const rows = words.length - 1 - nameWords - 5 - 4;
    const ends = rows - 5;
    const terminator = ends - 3;
    expect([words[terminator - 1], words[ends - 1], words[rows - 1]]).toEqual([2, 4, 4]);
    const codes = new Set();
    for (const at of [terminator, ...[0, 1, 2, 3].flatMap((record) => [ends + record, rows + record])]) {
      for (const word of [0, 1, 65, 256, 300, words[at] + 1, words[at] + 2, 2 ** 31, 2 ** 32 - 2]) {
        if (word >>> 0 !== words[at])
          codes.add(codeOf(() => SequenceIndex.open(withWord(file, 4 * at, word))));
      }
    }
    expect([...codes]).toEqual(["invalid-input"]);
  });
});
