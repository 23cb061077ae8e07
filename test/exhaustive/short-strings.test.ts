// `npm run exhaustive`: every short string under every strategy. It takes too long for CI.
import { describe, expect, test } from "vitest";
import { bbwt, inverseBbwt } from "../../lib/core/transforms/bbwt.ts";
import { strategies } from "../core/engine/strategies.ts";
import { naiveBbwt } from "../support/naive.ts";
import { allStrings } from "../support/random.ts";

function check(text, expected) {
  for (const [name, workspace] of Object.entries(strategies)) {
    const last = bbwt(text, workspace);
    if (Buffer.compare(last, expected) !== 0) expect(last, `${name}: [${text}]`).toEqual(expected);
  }
  const back = inverseBbwt(expected, strategies["dictionary, in WebAssembly"]);
  if (Buffer.compare(back, text) !== 0) expect(back, `inverse: [${text}]`).toEqual(text);
}

/**
 * Setting up a sort costs far more than a short string does, so many strings share one. Each gets letters of
 * its own, below those of the string before it. Then no factor spans two strings, and the text's BBWT is
 * theirs in reverse order.
 */
function checkTogether(strings, letters) {
  const raise = (string, i) => Array.from(string, (letter) => 256 - letters * (i + 1) + letter);
  const columns = strings.map((string, i) => raise(naiveBbwt(string).bytes, i));
  check(Uint8Array.from(strings.flatMap(raise)), Uint8Array.from(columns.reverse().flat()));
}

describe.each([
  ["binary", [0, 1], 21, 12],
  ["ternary", [0, 1, 2], 13, 7],
])("every %s string", (_, alphabet, maxLength, maxLengthAlone) => {
  const countUpTo = (length) => (alphabet.length ** (length + 1) - 1) / (alphabet.length - 1);

  test(`to length ${maxLengthAlone}, each in a sort of its own`, () => {
    let count = 0;
    for (const text of allStrings(alphabet, maxLengthAlone)) {
      check(text, Uint8Array.from(naiveBbwt(text).bytes));
      count++;
    }
    expect(count).toBe(countUpTo(maxLengthAlone));
  });

  test(`to length ${maxLength}, many to a sort`, () => {
    let count = 0;
    const batch = [];
    const flush = () => {
      count += batch.length;
      checkTogether(batch.splice(0), alphabet.length);
    };
    for (const text of allStrings(alphabet, maxLength)) {
      if (batch.push(text) === Math.floor(256 / alphabet.length)) flush();
    }
    flush();
    expect(count).toBe(countUpTo(maxLength));
  });
});
