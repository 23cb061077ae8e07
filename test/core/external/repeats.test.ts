import { describe, expect, test } from "vitest";
import { bbwtByParsing } from "../../../lib/core/external/pfp/bbwt.ts";
import { Workspace } from "../../../lib/core/runtime/workspace.ts";
import { bbwt } from "../../../lib/core/transforms/bbwt.ts";
import { memoryFile } from "../../../lib/memory/files.ts";
import { planBlocks } from "../../../lib/plans/blocks.ts";
import { naiveBbwt } from "../../support/naive.ts";
import { allStrings, seeded, shapes } from "../../support/random.ts";
import { inBlocks, languages, tinyPlan } from "./plans.ts";

const ROOMY = { dictionaryBytes: 20_000, entries: 1100, names: 1100, factors: 1100 };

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
    for (const text of allStrings([97, 98], 7)) {
      for (const phraseLength of [1, 3, 1e6]) {
        const plan = planWith({ phraseLength, dictionaryBytes: 200, entries: 16, names: 16 });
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

  test("a long run, whose tails would take quadratic time to compare, goes to the blocks", async () => {
    const text = shapes["four letters"](1000, seeded(4)).fill(200, 100, 900);
    const plan = planWith({ phraseLength: 2 });
    expect(await parsed(text, plan, workspace)).toEqual({ isDone: false, bytes: text.join() });
  });

  test.each([
    ["its dictionary is too long", { dictionaryBytes: 500 }],
    ["its phrases are too many", { entries: 20 }],
    ["its parse is too long", { names: 100 }],
    ["its factors are too many", { factors: 2 }],
    ["a phrase is too long", { phraseLength: 400 }],
    ["a factor with no trigger is too long", { phraseLength: 1e6 }],
  ])("a text goes to the blocks untouched if %s", async (_, sizes) => {
    const text = shapes["four letters"](900, seeded(2));
    const plan = planWith({ phraseLength: 4, ...sizes }, 200);
    expect(await parsed(text, plan, workspace)).toEqual({ isDone: false, bytes: text.join() });
    expect([...(await inBlocks(text, plan, workspace))]).toEqual(naiveBbwt(text).bytes);
  });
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
  const workspace = new Workspace({ report: (fraction, phase) => reports.push({ fraction, phase }) });
  const column = await inBlocks(versions, plan, workspace);
  expect(Buffer.compare(column, bbwt(versions, new Workspace()))).toBe(0);
  expect(reports.filter(({ phase }) => phase === "merging")).toEqual([]);
  expect(reports.findIndex(({ fraction }, at) => fraction < reports[at - 1]?.fraction)).toBe(-1);
  expect(reports.at(-1).fraction).toBeCloseTo(1);
}, 30_000);
