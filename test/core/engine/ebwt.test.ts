import { describe, expect, test } from "vitest";
import { conjugateArray, ebwt, inverseEbwt } from "../../../lib/core/transforms/ebwt.ts";
import { naiveEbwt } from "../../support/naive.ts";
import { allStrings, seeded, shapes } from "../../support/random.ts";
import { strategies } from "./strategies.ts";

function pack(strings, type = Uint8Array) {
  let end = 0;
  const ends = Uint32Array.from(strings, ({ length }) => (end += length));
  return { bytes: type.from(strings.flatMap((string) => [...string])), ends };
}

function check(strings, workspaces, type = Uint8Array) {
  const packed = pack(strings, type);
  const expected = naiveEbwt(strings);
  const lengths = strings.map(({ length }) => length);
  for (const workspace of workspaces) {
    const result = ebwt(packed, workspace);
    const back = inverseEbwt(result, strategies.default);
    const actual = [
      result.bytes,
      result.rows,
      result.lengths,
      conjugateArray(packed, workspace),
      back.bytes,
      back.ends,
    ];
    const wanted = [expected.bytes, expected.rows, lengths, expected.order, packed.bytes, packed.ends];
    expect(actual.join("\n"), strings.join(" | ")).toBe(wanted.join("\n"));
  }
}

/** Duplicates, rotations of each other, powers, single letters and empty strings, mixed. */
function awkwardStrings(random, count, longest, letters) {
  const strings = [];
  while (strings.length < count) {
    const fresh = Array.from({ length: random(longest) }, () => letters[random(letters.length)]);
    const word = strings.length > 0 && random(2) === 0 ? strings[random(strings.length)] : fresh;
    const turn = random(word.length);
    const rotated = [...word.slice(turn), ...word.slice(0, turn)];
    strings.push(
      word.length < longest && random(4) === 0
        ? Array(2 + random(3))
            .fill(rotated)
            .flat()
        : rotated,
    );
  }
  return strings;
}

describe("ebwt", { timeout: 60_000 }, () => {
  test("of every pair of binary strings to length 4", () => {
    const strings = [...allStrings([0, 255], 4)];
    for (const a of strings)
      for (const b of strings) check([a, b], [strategies.default, strategies.dictionary]);
  });

  test.each(Object.entries(strategies))("of awkward collections: %s", (_, workspace) => {
    for (let seed = 0; seed < 30; seed++) {
      const random = seeded(seed);
      check(awkwardStrings(random, random(20), 2 + random(40), [0, 1, 255, 7].slice(0, 2 + (seed % 3))), [
        workspace,
      ]);
    }
  });

  test("of wide symbols", () => {
    for (let seed = 0; seed < 30; seed++) {
      check(awkwardStrings(seeded(seed), 12, 20, [0, 256, 65535]), [strategies.default], Uint16Array);
    }
  });

  test("of thousands of reads, and of a few long strings", () => {
    check(awkwardStrings(seeded(1), 3000, 50, [65, 67, 71, 84]), [strategies.default]);
    check(
      [40_000, 1, 30_000].map((length) => shapes["four letters"](length, seeded(length))),
      [strategies.default],
    );
  });
});

describe("inverseEbwt", () => {
  test("takes only rows and lengths whose strings have these bytes as their eBWT", () => {
    const outcomes = { accepted: 0, refused: 0 };
    for (const bytes of allStrings([97, 98], 5)) {
      for (let first = 0; first <= bytes.length; first++) {
        for (const rows of allStrings([0, 1, 2, 3, 4, 5], 2)) {
          if (rows.length !== 2) continue;
          const lengths = Uint32Array.of(first, bytes.length - first);
          let back = null;
          try {
            back = inverseEbwt({ bytes, rows: Uint32Array.from(rows), lengths }, strategies.default).bytes;
          } catch (error) {
            expect(error.code).toBe("invalid-input");
          }
          outcomes[back ? "accepted" : "refused"]++;
          if (back)
            expect(naiveEbwt([back.subarray(0, first), back.subarray(first)]).bytes).toEqual([...bytes]);
        }
      }
    }
    expect(outcomes.accepted).toBeGreaterThan(500);
    expect(outcomes.refused).toBeGreaterThan(500);
  });

  test.each([
    [[0], [2, 2], /1 rows and 2 lengths/],
    [[0, 1], [2, 3], /add up to 5/],
    [[0, 1], [2 ** 32 - 1, 5], /add up to 4294967300/],
    [[0, 4], [2, 2], /string 1 has row 4/],
    [[1, 1], [2, 2], /string 1 has the same row/],
    [[0, 2], [2, 2], /string 0/],
  ])("names what is wrong with rows %j and lengths %j", (rows, lengths, cause) => {
    const input = {
      bytes: Buffer.from("bbaa"),
      rows: Uint32Array.from(rows),
      lengths: Uint32Array.from(lengths),
    };
    expect(() => inverseEbwt(input, strategies.default)).toThrow(cause);
  });
});
