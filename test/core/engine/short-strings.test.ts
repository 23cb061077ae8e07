import { describe, expect, test } from "vitest";
import { allStrings } from "../../support/random.ts";
import { checkBijective, checkOrdinary } from "./checks.ts";
import { strategies } from "./strategies.ts";

const [usual, ...others] = Object.entries(strategies);

describe("every short string", { timeout: 240_000 }, () => {
  test.each([
    ["binary", [97, 98], 11],
    ["ternary", [0, 1, 255], 7],
  ])("%s, bijective", (_, alphabet, maxLength) => {
    let count = 0;
    for (const text of allStrings(alphabet, maxLength)) {
      // Every fifth string also goes through one of the other strategies, in turn.
      checkBijective(text, count % 5 === 0 ? [usual, others[(count / 5) % others.length]] : [usual], [usual]);
      count++;
    }
    expect(count).toBe((alphabet.length ** (maxLength + 1) - 1) / (alphabet.length - 1));
  });

  test("ternary with zeros, ordinary", () => {
    for (const text of allStrings([0, 1, 255], 6))
      checkOrdinary(text, [usual, ["dictionary", strategies.dictionary]]);
  });
});
