import { describe, expect, test } from "vitest";
import { asFraction } from "../../../lib/contract/report.ts";
import { bbwtByParsing } from "../../../lib/core/external/pfp/bbwt.ts";
import { Workspace } from "../../../lib/core/runtime/workspace.ts";
import { bbwt } from "../../../lib/core/transforms/bbwt.ts";
import { memoryFile } from "../../../lib/memory/files.ts";
import { planBlocks } from "../../../lib/plans/blocks.ts";
import { naiveBbwt } from "../../support/naive.ts";
import { allStrings, seeded, shapes } from "../../support/random.ts";
import { inBlocks, languages, tinyPlan } from "../external/plans.ts";

const ROOMY = { memoryBytes: 2 ** 23, topNames: 20, longPhraseBytes: 100 };

const planWith = (sizes, spanSize = 2000) => ({
  ...tinyPlan(50, { spanSize }),
  parsing: { ...ROOMY, ...sizes },
});

/** What the file holds afterwards, and whether that is the BBWT. */
async function parsed(text, plan, outer) {
  const bytes = text.slice();
  const workspace = outer.openHeap(outer === languages.JavaScript ? 0 : plan.memoryBytes);
  const isDone = await bbwtByParsing(memoryFile(bytes), plan, 0.1, workspace);
  workspace.closeHeap();
  return { isDone, bytes: bytes.join() };
}

const done = (text) => ({ isDone: true, bytes: naiveBbwt(text).bytes.join() });

describe.each(Object.entries(languages))("in %s", (_, workspace) => {
  test("every short string, with a trigger nearly everywhere, here and there, or nowhere", async () => {
    for (const text of allStrings([97, 98], 6)) {
      for (const phraseLength of [1, 3, 1e6]) {
        const plan = planWith({ phraseLength });
        expect(await parsed(text, plan, workspace)).toEqual(done(text));
      }
    }
  });

  test.each(Object.keys(shapes))("%s, against the definition", async (shape) => {
    const random = seeded(shape.length);
    for (const phraseLength of [1, 2, 5, 12]) {
      const text = shapes[shape](50 + random(900), random);
      if (random(2) === 0) text[0] = 0;
      expect(await parsed(text, planWith({ phraseLength }, 20_000), workspace)).toEqual(done(text));
    }
  });

  test("versions and equal factors, over many spans", async () => {
    const random = seeded(1);
    for (let round = 0; round < 20; round++) {
      const root = shapes[round % 2 ? "two letters" : "four letters"](20 + random(200), random);
      const text = Uint8Array.from({ length: 1000 }, (_, i) => root[i % root.length]);
      for (let edit = 0; edit < round; edit++) text[random(1000)] = root[random(20)];
      expect(await parsed(text, planWith({ phraseLength: 4 }, 90), workspace)).toEqual(done(text));
    }
  });

  test.each([
    ["it is too varied", shapes["four letters"](20_000, seeded(2)), { memoryBytes: 2 ** 18 }],
    ["its factors are too many", shapes["many factors"](8000), {}],
  ])("a text goes to the blocks untouched if %s", async (_, text, sizes) => {
    const plan = { ...planWith({ phraseLength: 4, ...sizes }, 200), blockSize: 5000 };
    expect(await parsed(text, plan, workspace)).toEqual({ isDone: false, bytes: text.join() });
    expect([...(await inBlocks(text, plan, workspace))]).toEqual(naiveBbwt(text).bytes);
  });
});

const LINE = new TextEncoder().encode("GET /index.html ok\n");
const repeated = (unit, length) =>
  Uint8Array.from({ length }, (_, at) => (at === 0 ? 1 : unit[at % unit.length]));

test.each([
  ["Fibonacci text", () => shapes.fibonacci(3e6)],
  ["Thue-Morse text", () => shapes["thue-morse"](3e6)],
  ["a line of a log", () => repeated(LINE, 3e6)],
  [
    "a line of a log with edits",
    () => repeated(LINE, 3e6).map((byte, at) => (at % 100_003 === 7 ? 33 : byte)),
  ],
  ["two letters in turn", () => repeated([97, 98], 3e6)],
  ["one letter", () => repeated([97], 3e6)],
])("%s is parsed under the least plan", async (_, make) => {
  const text = make();
  const bytes = text.slice();
  const plan = planBlocks(text.length, 2 ** 24);
  const workspace = new Workspace().openHeap(plan.memoryBytes);
  expect(await bbwtByParsing(memoryFile(bytes), plan, 0.1, workspace)).toBe(true);
  expect(Buffer.compare(bytes, bbwt(text, new Workspace()))).toBe(0);
});

test("versions keep to the least plan with no merge, and progress only rises", async () => {
  const random = seeded(3);
  const text = shapes["all byte values"](50_000, random).map((byte) => byte & 63);
  const versions = Uint8Array.from({ length: 6_000_000 }, (_, at) => {
    if (random(20_000) === 0) text[at % text.length] = random(64);
    return text[at % text.length];
  });
  const plan = planBlocks(versions.length, 2 ** 24);
  const reports = [];
  const workspace = new Workspace({
    report: asFraction((fraction, phase) => reports.push({ fraction, phase })),
  });
  const column = await inBlocks(versions, plan, workspace);
  expect(Buffer.compare(column, bbwt(versions, new Workspace()))).toBe(0);
  expect(reports.filter(({ phase }) => phase === "merging")).toEqual([]);
  expect(reports.findIndex(({ fraction }, at) => fraction < reports[at - 1]?.fraction)).toBe(-1);
  expect(reports.at(-1).fraction).toBeCloseTo(1);
}, 30_000);
