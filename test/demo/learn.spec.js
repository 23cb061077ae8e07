import { naiveBbwt, naiveBwt, naiveFactors } from "../support/naive.ts";
import { expect, file, HOSTILE, test } from "./fixtures.js";

const words = (text) => text.split(" ");
const output = (app, name) => app.page.getByRole("status", { name, exact: true });
const column = (app, table, number) =>
  app.page.getByRole("figure", { name: table }).locator(`td:nth-child(${number})`);
const factorsOf = (app) =>
  app.page
    .locator(".factors li")
    .evaluateAll((items) =>
      items.map((item) => Array.from(item.querySelectorAll("b"), (b) => b.textContent).join("")),
    );

/** WCAG's ratio between a link that has not been followed and its card. */
async function contrastOfLinks(page) {
  const colours = await page
    .locator(".links path")
    .first()
    .evaluate((path) => [
      getComputedStyle(path).stroke,
      getComputedStyle(path.closest(".card")).backgroundColor,
    ]);
  const [link, card] = colours.map((colour) => {
    const [red, green, blue] = colour.match(/\d+/g).map((value) => ((value / 255 + 0.055) / 1.055) ** 2.4);
    return 0.2126 * red + 0.7152 * green + 0.0722 * blue + 0.05;
  });
  return Math.max(link / card, card / link);
}

test("opens on the paper's example, and steps through its inverse", async ({ app }) => {
  await app.open("Learn");
  expect(await factorsOf(app)).toEqual(words("c bbc acbbcad acbad acb a"));
  await expect(app.page.locator(".type")).toHaveText(
    words("S* S* S L S* L S* S L S* L S* L L S* L S* L L S*"),
  );
  await expect(column(app, "ω-order", 2)).toHaveText(
    words("20 17 12 5 15 10 19 14 7 2 8 3 9 18 13 6 4 1 16 11"),
  );
  await expect(column(app, "ω-order", 4).nth(8)).toHaveText("bbcadacbbcadacbbca…");
  await expect(column(app, "ω-order", 5).locator("mark")).toHaveText([..."abddbcccccbbbaaabcaa"]);
  await expect(column(app, "whole text", 2)).toHaveText(
    words("21 20 17 12 5 15 10 19 14 2 7 3 8 4 9 18 13 1 6 16 11"),
  );

  const rebuilt = output(app, "Text so far");
  const clicks = [
    ["Step", "a"],
    ["Step", "aa"],
    ["Finish the cycle", "acba"],
    ["Back", "aca"],
    ["Step", "acba"],
    ...words("acbadacba acbbcadacbadacba bbcacbbcadacbadacba cbbcacbbcadacbadacba").map((text) => [
      "Finish the cycle",
      text,
    ]),
  ];
  for (const [name, text] of clicks) {
    await app.button(name).click();
    await expect(rebuilt).toHaveText(text);
  }
  await expect(app.page.locator(".narration")).toContainText("the text is back");
});

test("follows what is typed, with escapes for bytes that are not printable", async ({ app }) => {
  await app.open("Learn");
  const shown = (bytes) =>
    Array.from(bytes, (byte) =>
      byte > 126 ? `\\x${byte.toString(16)}` : String.fromCharCode(byte).replace(" ", "␣"),
    ).join("");
  const field = app.page.getByLabel("Your text");
  for (const text of ["abaababaabaab", "aaaa", "é $", HOSTILE, "ba".repeat(500)]) {
    await field.fill(text);
    const bytes = Buffer.from(text).subarray(0, 64);
    const ordinary = naiveBwt(bytes);
    await expect(output(app, "BBWT")).toHaveText(shown(naiveBbwt(bytes).bytes));
    await expect(output(app, "BWT")).toHaveText(
      shown(ordinary.bytes.toSpliced(ordinary.primaryIndex, 0, 36)),
    );
    expect(await factorsOf(app)).toEqual(naiveFactors(bytes).map(shown));
  }
  await expect(app.page.getByRole("alert")).toContainText("first 64 bytes");
  await field.fill("");
  await expect(app.page.getByText("The empty text has no factors")).toBeVisible();
});

test("counts runs as See it does, and explains its bytes and colours", async ({ app }) => {
  const { page } = app;
  await app.open("See it");
  await app.pick(file("word", "banana"));
  await expect(app.figure("Runs in the BWT")).toHaveText("4");
  await expect(app.region("Statistics")).toContainText("Its $ is not counted");
  await app.open("Learn");
  await app.button("banana").click();
  await expect(app.region("Beside it: the ordinary BWT")).toContainText(
    "5 runs with its $, and 4 without it",
  );

  // The factors are b, an, an and a.
  const huesOf = (selector) =>
    page.locator(selector).evaluateAll((all) => all.map(({ className }) => className.at(-1)).join(""));
  expect(await huesOf(".factors li")).toBe("0112");
  expect(await huesOf(".rebuilt b")).toBe("0112");
  expect(await huesOf(".rotations tr[class]")).toBe("211011");

  expect(await contrastOfLinks(page)).toBeGreaterThan(3);

  await app.button("déjà vu").click();
  await expect(app.region("Choose a text")).toContainText("works on bytes");
  await expect(page.locator(".spelling")).toHaveText(["é = \\xc3\\xa9", "à = \\xc3\\xa0"]);
  while (!(await page.locator(".as-text").count())) await app.button("Finish the cycle").click();
  await expect(page.locator(".as-text bdi")).toHaveText("déjà vu");
  await page.getByLabel("Your text").fill("\u200de\u0301\ufe0f\u00a0");
  await expect(page.locator(".spelling .name")).toHaveText(["U+200D", "◌\u0301", "U+FE0F", "U+00A0"]);
});

test("on a phone, the paper's example fits, and every row of a longer text can be reached", async ({
  app,
}) => {
  const { page } = app;
  await page.setViewportSize({ width: 360, height: 740 });
  await app.open("Learn");
  /** The row numbers that are in sight, with the figure scrolled to `left`. */
  const inSight = (left) =>
    page.locator(".links").evaluate((figure, left) => {
      const box = figure.parentElement;
      box.scrollTo({ left, behavior: "instant" });
      const edges = box.getBoundingClientRect();
      return [...figure.querySelectorAll(".row-number")].flatMap((number) => {
        const { left, right, height } = number.getBoundingClientRect();
        return left >= edges.left - 1 && right <= edges.right + 1 && height >= 12 ? number.textContent : [];
      });
    }, left);
  const stepNineTimes = () =>
    app.button("Step").evaluate(async (button) => {
      for (let step = 0; step < 9; step++)
        await new Promise((resolve) => setTimeout(resolve, 0, button.click()));
    });
  await stepNineTimes();
  expect(await inSight(0)).toHaveLength(40);

  await page.getByLabel("Your text").fill("the quick brown fox jumps over a lazy dog, and it runs far away!");
  await stepNineTimes();
  const twice = (row) => (numbers) => numbers.filter((number) => number === row).length === 2;
  expect([twice("1")(await inSight(0)), twice("64")(await inSight(9999))]).toEqual([true, true]);

  const narration = await page.locator(".narration").textContent();
  await app.open("Files");
  await app.open("Learn");
  await expect(page.locator(".narration")).toHaveText(narration);
  await expect(page.locator(".links")).toHaveAccessibleName("9 of 64 links followed");
});
