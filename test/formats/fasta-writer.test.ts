import { execFileSync, spawnSync } from "node:child_process";
import fc from "fast-check";
import { expect, test } from "vitest";
import { toFasta } from "../../lib/client/sources/collection-files.ts";
import { BytesList, StringList } from "../../lib/contract/lists.ts";
import { seeded } from "../support/random.ts";
import { outcome, readPieces } from "./reading.ts";

const hasSeqkit = spawnSync("seqkit", ["version"]).status === 0;

test("lines hold 60 letters, or lineWidth, or with 0 all", async () => {
  const letters = "ACGT".repeat(30);
  const text = (options) => toFasta([letters, "", Buffer.from("n")], ["a", "b c", ""], options).text();
  expect(await text()).toBe(`>a\n${letters.slice(60)}\n${letters.slice(60)}\n>b c\n\n>\nn\n`);
  expect(await text({ lineWidth: 100 })).toContain(`>a\n${letters.slice(20)}\n${letters.slice(100)}\n>b`);
  expect(await text({ lineWidth: 0 })).toContain(`>a\n${letters}\n>b`);
});

test("records with no names are numbered", async () => {
  expect(await toFasta(["A", "C"]).text()).toBe(">0\nA\n>1\nC\n");
  expect(
    await toFasta(["A"], new StringList({ bytes: new Uint8Array(), ends: new Uint32Array() })).text(),
  ).toBe(">0\nA\n");
  expect(toFasta([]).size).toBe(0);
});

test("a name cannot forge a header or a line", async () => {
  const text = await toFasta(["AC"], ["a\n>b\r\nTT\rGG\0"]).text();
  expect(text).toBe(">a >b  TT GG \nAC\n");
});

test.each(["A\n>b", "A>b", "A@", "A C", "é", ";A", "#A", "+A"])("the sequence %j is refused", (letters) => {
  expect(() => toFasta(["A", letters])).toThrow(
    expect.objectContaining({ code: "invalid-input", message: expect.stringMatching(/^Sequence 1 has/) }),
  );
});

test("wrong arguments are named", () => {
  expect(() => toFasta("ACGT")).toThrow(/^sequences must be/);
  expect(() => toFasta(["A", 5])).toThrow(/^sequences\[1\] must be/);
  expect(() => toFasta(["A"], ["a", "b"])).toThrow(RangeError);
  expect(() => toFasta(["A"], ["a"], { lineWidth: -1 })).toThrow(/options.lineWidth/);
});

test("a name that is not UTF-8 keeps its bytes", async () => {
  const file = Buffer.from(">gr\xf6\xdfe\nAC\n", "latin1");
  const { sequences, names } = await readPieces([file]);
  expect(Buffer.from(await toFasta(sequences, new StringList(names)).arrayBuffer())).toEqual(file);
});

test("what is written reads back, also with signs that must not start a line", async () => {
  const record = fc.record({
    name: fc.stringMatching(/^([a>@é]([a>@é \t]*[a>@é])?)?$/),
    letters: fc.stringMatching(/^(A[Ac;#+*-]*)?$/),
  });
  const property = fc.asyncProperty(fc.array(record), fc.nat(5), async (list, lineWidth) => {
    const expected = { names: list.map(({ name }) => name), sequences: list.map(({ letters }) => letters) };
    const text = await toFasta(expected.sequences, expected.names, { lineWidth }).text();
    expect(await outcome(text, { keepCase: true, wholeHeaders: true })).toEqual(expected);
  });
  await fc.assert(property, { seed: 1, numRuns: 100 });
});

test.skipIf(!hasSeqkit)("megabytes come out as `seqkit seq -u -i` gives them (needs seqkit)", async () => {
  const random = seeded(3);
  const lines = Array.from({ length: 500 }, (_, index) => {
    const letters = "acgtNACGT-".repeat(1 + random(2000)).slice(random(10));
    return `>r${index}|x=größe some words\n${letters}\n`;
  });
  const input = Buffer.from(lines.join(""));
  const { sequences, names } = await readPieces([input]);
  const ours = await toFasta(new BytesList(sequences), new StringList(names)).text();
  const theirs = execFileSync("seqkit", ["seq", "-u", "-i"], { input, maxBuffer: 2 ** 26, encoding: "utf8" });
  expect(ours.trimEnd() === theirs.trimEnd()).toBe(true);
});
